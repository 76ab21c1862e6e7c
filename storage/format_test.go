package storage

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestABackupOfFormat1OpensInTheCurrentOne(t *testing.T) {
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
	expect(oldestFormat)
	must(t, recovers(files, []world{want}))
	expect(currentFormat)
}
