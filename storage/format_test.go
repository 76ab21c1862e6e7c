package storage

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestFormat1IsKeptUntilADatabaseIsRevised(t *testing.T) {
	stream, want := exported(t)
	old := append([]byte(oldestFormat.line()), stream[len(currentFormat.line()):len(stream)-8]...)
	old = binary.BigEndian.AppendUint64(old, xxhash.Sum64(old))
	files := vfs.NewCrashableMem()
	must(t, restoreOn(files, "data", bytes.NewReader(old)))
	expect := func(want format) {
		t.Helper()
		if got, err := readFormat(files.CrashClone(vfs.CrashCloneCfg{}), "data"); got != want {
			t.Fatalf("the format is %d (%v), and not %d", got, err, want)
		}
	}
	must(t, recovers(files, []world{want}))
	s := openStore(t, files)
	expect(oldestFormat)
	must(t, s.Define(t.Context(), func(txn *Txn) error {
		defer expect(currentFormat) // before the record can be
		return txn.PutDatabase(&Database{Name: "new", Functions: []Object{{Name: "f"}}})
	}))
}
