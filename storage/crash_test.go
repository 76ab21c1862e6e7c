package storage

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

var crashPoints = flag.Int("crash-points", 60, "how many crashes, and how many I/O errors, to try")

// A world is what a store holds: for each table, its indexes and then its rows.
type world map[string][]string

func readWorld(s *Store) (world, error) {
	w := world{}
	return w, autocommit(s, reading, func(txn *Txn) error {
		for def := range txn.Catalog().AllTables() {
			rows, err := contents(txn, def)
			if err != nil {
				return err
			}
			w[def.Name] = append([]string{indexNames(def)}, rows...)
		}
		return nil
	})
}

func indexNames(def *Table) (names string) {
	for _, ix := range def.Indexes {
		names += ix.Name + " "
	}
	return names
}

// A workload commits random writes and changes of definition, and keeps the
// worlds that they lead to.
type workload struct {
	r      *rand.Rand
	models map[string]model
	defs   map[string]*Table

	mu sync.Mutex
	// acknowledged is the world of the last commit that returned, and attempted
	// that of the last one begun.
	acknowledged, attempted world
}

func (w *workload) allowed() []world {
	w.mu.Lock()
	defer w.mu.Unlock()
	return []world{w.acknowledged, w.attempted}
}

// run returns the store, if it opened, and the first error.
func (w *workload) run(files vfs.FS) (*Store, error) {
	s, err := openOn(files, "data", smallOptions)
	for step := 0; step < 40 && err == nil; step++ {
		s.runBytes = 2 << 10
		if step == 25 {
			if err = s.Close(); err == nil {
				s, err = openOn(files, "data", smallOptions)
				continue
			}
			return nil, err
		}
		err = w.step(s)
	}
	return s, err
}

func (w *workload) step(s *Store) error {
	txn, err := s.Begin(false)
	if err != nil {
		return err
	}
	defer txn.Rollback()
	err = inStatement(txn, writing, func() error {
		name := fmt.Sprint("t", w.r.IntN(3))
		if def := txn.Catalog().Table("db", name); def != nil && w.r.IntN(4) > 0 {
			return w.write(txn)
		}
		if err := txn.LockCatalog(context.Background()); err != nil {
			return err
		}
		return w.define(txn, name)
	})
	if err != nil {
		return err
	}
	next := world{}
	for name, m := range w.models {
		next[name] = append([]string{indexNames(w.defs[name])}, m.lines()...)
	}
	w.mu.Lock()
	w.attempted = next
	w.mu.Unlock()
	if err := txn.Commit(); err != nil {
		return err
	}
	w.mu.Lock()
	w.acknowledged = next
	w.mu.Unlock()
	return nil
}

// write changes every table, with enough bytes to fill memtables.
func (w *workload) write(txn *Txn) error {
	for _, name := range slices.Sorted(maps.Keys(w.models)) {
		def, m := txn.Catalog().Table("db", name), w.models[name]
		for range 6 {
			if err := mutate(w.r, txn, def, m, 200); err != nil {
				return err
			}
		}
		if row := randomPlace(w.r, def, 200); !m.collides(def, row) {
			row[2] = strings.Repeat("long", 900)
			m.add(row, 1)
			if err := txn.Insert(context.Background(), def, row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *workload) define(txn *Txn, name string) error {
	ctx, old := context.Background(), txn.Catalog().Table("db", name)
	if old == nil {
		w.defs[name], w.models[name] = placesTable(name, keyings[w.r.IntN(len(keyings))]), model{}
		return errors.Join(txn.PutDatabase(&Database{Name: "db"}), txn.CreateTable(ctx, w.defs[name]))
	}
	def := old.Clone()
	w.defs[name] = def
	switch w.r.IntN(6) {
	case 0:
		delete(w.models, name)
		return txn.DropTable(ctx, old)
	case 1, 2:
		loader, err := txn.Rewrite(ctx, old, def)
		for _, text := range w.models[name].lines() {
			if err == nil {
				err = loader.Add(ctx, w.models[name][text].Row)
			}
		}
		if err != nil {
			return err
		}
		return loader.Finish(ctx)
	}
	if def.Index("extra") != nil {
		def.Indexes = def.Indexes[:len(def.Indexes)-2]
	} else {
		def.Indexes = append(def.Indexes, &Index{Name: "extra", Columns: []int{2, 1}}, &Index{Name: "line", Columns: []int{1}, Tree: true})
	}
	return txn.AlterTable(ctx, old, def)
}

func newWorkload(stream int) *workload {
	return &workload{
		r: rand.New(rand.NewPCG(*seedFlag, uint64(stream))), models: map[string]model{}, defs: map[string]*Table{},
		acknowledged: world{}, attempted: world{},
	}
}

// recovers checks that what a crash left opens as one of the allowed worlds.
func recovers(files vfs.FS, allowed []world) error {
	s, err := openOn(files, "data", smallOptions)
	if err != nil {
		return err
	}
	got, err := readWorld(s)
	if err := errors.Join(err, s.Check(context.Background(), nil), s.Close()); err != nil {
		return err
	}
	if !slices.ContainsFunc(allowed, func(w world) bool { return reflect.DeepEqual(w, got) }) {
		return fmt.Errorf("it holds neither the last commit that was acknowledged nor the next: %.300q", got)
	}
	return nil
}

func crash(files *vfs.MemFS, r *rand.Rand) *vfs.MemFS {
	return files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50 * r.IntN(3), RNG: r})
}

// lockedFS keeps Link and ReuseForWrite from running during CrashClone. They take
// its lock twice, and would deadlock.
type lockedFS struct {
	*vfs.MemFS
	mu *sync.Mutex
}

func (l lockedFS) Link(oldName, newName string) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.MemFS.Link(oldName, newName)
}

func (l lockedFS) ReuseForWrite(oldName, newName string, category vfs.DiskWriteCategory) (vfs.File, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.MemFS.ReuseForWrite(oldName, newName, category)
}

func TestCrashKeepsEachAcknowledgedCommitWhole(t *testing.T) {
	type point struct {
		op      errorfs.Op
		files   *vfs.MemFS
		allowed []world
	}
	r, tried := newRand(t, 0), 0
	for stream := 0; tried < *crashPoints; stream++ {
		files, w := vfs.NewCrashableMem(), newWorkload(stream)
		var mu sync.Mutex
		var points []point
		s, err := w.run(errorfs.Wrap(lockedFS{files, &mu}, errorfs.InjectorFunc(func(op errorfs.Op) error {
			mu.Lock()
			defer mu.Unlock()
			// A short run samples the operations, and a long one takes each in turn.
			if op.Kind.ReadOrWrite() == errorfs.OpIsWrite && r.IntN(1000) < *crashPoints {
				// Commits go on while a background operation is held up here.
				before := w.allowed()
				clone := crash(files, r)
				points = append(points, point{op, clone, append(before, w.allowed()...)})
			}
			return nil
		})))
		must(t, err)
		must(t, s.Close())
		for _, p := range points {
			if err := recovers(p.files, p.allowed); err != nil {
				t.Fatalf("workload %d, after a crash before %+v: %v", stream, p.op, err)
			}
		}
		tried += len(points)
	}
	t.Logf("%d crash points", tried)
}

func TestFailedWriteIsAnErrorAndLosesNothing(t *testing.T) {
	r, tried := newRand(t, 0), 0
	stride := max(1000 / *crashPoints, 1)
	for stream, nth := 0, 0; tried < *crashPoints; nth += 1 + r.IntN(2*stride-1) {
		files, w := vfs.NewCrashableMem(), newWorkload(stream)
		var ops atomic.Int64
		staysFull := r.IntN(2) == 0
		s, err := w.run(errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
			if op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
				if n := int(ops.Add(1)) - 1; n == nth || n > nth && staysFull {
					return syscall.ENOSPC
				}
			}
			return nil
		})))
		describe := fmt.Sprintf("workload %d, with write %d failing", stream, nth)
		if err != nil && !errors.Is(err, syscall.ENOSPC) && !strings.Contains(err.Error(), syscall.ENOSPC.Error()) {
			t.Fatalf("%s: the error does not name the cause: %v", describe, err)
		}
		if s != nil {
			if got, err := readWorld(s); err != nil || !reflect.DeepEqual(got, w.acknowledged) {
				t.Fatalf("%s: readers do not see the last acknowledged commit: %v", describe, err)
			}
			_ = s.Close() // reports the failure again
		}
		for _, left := range []*vfs.MemFS{crash(files, r), files} {
			if err := recovers(left, w.allowed()); err != nil {
				t.Fatalf("%s: %v", describe, err)
			}
		}
		if int(ops.Load()) <= nth {
			stream, nth = stream+1, -1
		} else {
			tried++
		}
	}
	t.Logf("%d failed writes", tried)
}
