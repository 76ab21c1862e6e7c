package storage

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func TestCommitsGatherBehindASyncAndAreHiddenUntilIt(t *testing.T) {
	var gate sync.RWMutex
	files := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData {
			gate.RLock()
			defer gate.RUnlock()
		}
		return nil
	}))
	s, def := openStore(t, files), placesTable("t", "integer")
	must(t, createTables(s, def))
	var groups []int
	s.opts.OnCommit = func(transactions, _ int) { groups = append(groups, transactions) }

	gate.Lock()
	var wg sync.WaitGroup
	for i := range 6 {
		wg.Go(func() {
			err := autocommit(s, writing, func(txn *Txn) error {
				return txn.Insert(t.Context(), def, sql.Row{int64(i), nil, "", types.Point{X: float64(i)}})
			})
			if err != nil {
				t.Error(err)
			}
		})
		for queued := false; !queued; runtime.Gosched() {
			s.queue.mu.Lock()
			queued = s.queue.led && len(s.queue.waiting) == i
			s.queue.mu.Unlock()
		}
	}
	during, err := readWorld(s)
	gate.Unlock()
	wg.Wait()
	if err != nil || len(during["t"]) != 1 {
		t.Errorf("before the sync, a reader got %q and the error %v", during, err)
	}
	if after, err := readWorld(s); err != nil || len(after["t"]) != 7 || !slices.Equal(groups, []int{1, 5}) {
		t.Errorf("groups of %v left %q, with the error %v", groups, after, err)
	}
}
