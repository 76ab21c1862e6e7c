package storage

import (
	"errors"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

func TestALackOfDescriptorsIsWaitedOut(t *testing.T) {
	var scarce atomic.Bool
	var asked atomic.Int64
	files, w := vfs.NewMem(), newWorkload(0)
	s, err := openOn(errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
		opens := op.Kind == errorfs.OpCreate || op.Kind == errorfs.OpOpenDir || op.Kind == errorfs.OpReuseForWrite
		if opens && scarce.Load() && asked.Add(1)%3 != 0 {
			return syscall.EMFILE
		}
		return nil
	})), "data", smallOptions)
	must(t, err)
	scarce.Store(true)
	for range 5 {
		must(t, w.step(s))
		must(t, s.db.Flush()) // which needs a new log and a new table
	}
	scarce.Store(false)
	must(t, errors.Join(s.Err(), s.Close()))
	must(t, recovers(files, w.allowed()))
	if asked.Load() < 10 {
		t.Errorf("only %d files were asked for", asked.Load())
	}
}

func TestAFailedDiskKeepsOnlyFlushesInMemory(t *testing.T) {
	s, err := openOn(vfs.NewMem(), "data", smallOptions)
	must(t, err)
	_ = s.disk.fail(syscall.ENOSPC)
	s.disk.giveUp() // or else each attempt pauses
	const flushes = 6
	for range flushes { // which overlap, and so call for a compaction
		must(t, errors.Join(s.db.Set([]byte{0xF0}, nil, nil), s.db.Set([]byte{0xF1}, nil, nil), s.db.Flush()))
	}
	for m := s.db.Metrics(); m.Compact.FailedCount == 0 && m.Compact.DefaultCount == 0; m = s.db.Metrics() {
		time.Sleep(time.Millisecond)
	}
	if tables := strings.Count(s.disk.spill.String(), ".sst"); tables != flushes {
		t.Errorf("memory holds %d tables after %d flushes", tables, flushes)
	}
	_ = s.Close() // reports the failure again
}

func TestKeysThatReadersStepOverAreCompactedAway(t *testing.T) {
	s := openStore(t, vfs.NewMem())
	const space, deleted = 1 << 20, 2000
	b := s.db.NewBatch()
	for id := range uint64(deleted) {
		must(t, b.Delete(appendRowKey(nil, space, id), nil))
	}
	must(t, errors.Join(b.Set(appendRowKey(nil, space, deleted), nil, nil), b.Commit(nil)))
	head := func() int {
		txn, err := s.Begin(false)
		must(t, err)
		defer txn.Rollback()
		lo, hi := spaceBounds(space)
		it, err := txn.newKeyIter(s.db, nil, lo, hi, false)
		if must(t, err); !it.next() {
			t.Fatal("the key that is left has gone")
		}
		defer func() { must(t, it.close()) }()
		return wastedSteps(it.stored)
	}
	if wasted := head(); wasted < deleted {
		t.Fatalf("%d steps were wasted at first", wasted)
	}
	s.publish(s.Catalog(), s.current.Load().tables) // the old snapshot would keep nothing alive, but Pebble cannot tell
	for range manySteps / deleted {
		head()
	}
	s.tidier.running.Wait()
	if wasted := head(); wasted > fewSteps {
		t.Errorf("%d steps are still wasted", wasted)
	}
}
