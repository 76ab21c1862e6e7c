package storage

import (
	"errors"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

func TestACrashWhileKeysAreMovedLosesNoEntry(t *testing.T) {
	files, r := vfs.NewCrashableMem(), newRand(t, 0)
	_, err := vfs.Clone(vfs.Default, files, "../testdata/format1-texts/data", "data", vfs.CloneSync)
	must(t, errors.Join(err, syncDirectory(files, "")))
	var mu sync.Mutex
	var crashed []*vfs.MemFS
	s, err := openOn(errorfs.Wrap(lockedFS{files, &mu}, errorfs.InjectorFunc(func(op errorfs.Op) error {
		mu.Lock()
		defer mu.Unlock()
		if op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			crashed = append(crashed, crash(files, r))
		}
		return nil
	})), "data", smallOptions)
	must(t, err)
	must(t, s.Close())
	for i, left := range crashed {
		s, err := openOn(left, "data", smallOptions)
		must(t, err)
		var rows int64
		err = s.Check(t.Context(), func(_ *Table, n int64, _ error) { rows += n })
		if err := errors.Join(err, s.Close()); err != nil || rows != 8 {
			t.Fatalf("after a crash before write %d, there are %d rows: %v", i, rows, err)
		}
	}
}
