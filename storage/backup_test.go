package storage

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// exported returns a stream during whose reading the store went on changing, and
// the world at its start.
func exported(t testing.TB) ([]byte, world) {
	s, w := openStore(t, vfs.NewMem()), newWorkload(1)
	for range 15 {
		must(t, w.step(s))
	}
	want := w.acknowledged
	var stream bytes.Buffer
	must(t, autocommit(s, reading, func(txn *Txn) error {
		export, err := txn.Export()
		for err == nil {
			must(t, w.step(s))
			_, err = io.CopyN(&stream, export, 4096)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	}))
	return stream.Bytes(), want
}

func TestBackupHoldsOneVersion(t *testing.T) {
	stream, want := exported(t)
	files := vfs.NewCrashableMem()
	must(t, restoreOn(files, "data", bytes.NewReader(stream)))
	must(t, recovers(files.CrashClone(vfs.CrashCloneCfg{}), []world{want}))
	if err := restoreOn(files, "data", bytes.NewReader(stream)); err == nil {
		t.Error("a backup was written over another")
	}
	must(t, recovers(files, []world{want}))
}

func TestSpoiledBackupStreamLeavesNoStore(t *testing.T) {
	stream, _ := exported(t)
	r := newRand(t, 0)
	for trial := range 40 {
		spoiled, at := slices.Clone(stream), r.IntN(len(stream))
		if spoiled[at]++; trial%2 == 0 {
			spoiled = stream[:at]
		}
		files := vfs.NewMem()
		err := restoreOn(files, "data", bytes.NewReader(spoiled))
		if left, _ := files.List("data"); err == nil || len(left) > 0 {
			t.Fatalf("spoiled at byte %d: the error is %v, and %v is left", at, err, left)
		}
	}
}

func FuzzRestore(f *testing.F) {
	f.Add([]byte(currentFormat.line() + "\x01a\x01b\x00"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		files := vfs.NewMem()
		err := restoreOn(files, "data", bytes.NewReader(stream))
		if exists, _ := inspect(files, "data"); exists != (err == nil) {
			t.Fatalf("the error is %v, and that there is a store is %v", err, exists)
		}
	})
}
