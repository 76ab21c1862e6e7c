package storage

import (
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	// stretchRows is about how many rows one thread reads at a time.
	stretchRows = 1 << 16
	// handOverRows is how many it places before it adds them to the table's.
	handOverRows = 1 << 12
	// bytesAWord is about what a coordinate or an id takes while its tree is built.
	bytesAWord = 13
	// progressInterval is how often a long opening reports how far it has come.
	progressInterval = time.Second
)

// A replanting builds a table's trees from its stored rows, and fills the row cache
// on the way. Threads read stretches of ids, so entries arrive in no fixed order.
// That can change a tree's shape, and never an answer.
type replanting struct {
	store *Store
	state *tableState

	// beds has one for each of the table's Pkd indexes.
	beds []*seedbed

	mu       sync.Mutex
	garbage  *pacer
	rows     int64
	reported time.Time
}

func (s *Store) replant(state *tableState, ids idSpan) error {
	def, started := state.def, time.Now()
	r := &replanting{store: s, state: state, reported: started}
	// The tally has yet to be checked, and must not be able to exhaust memory.
	expected := int(min(uint64(state.rows), ids.last-ids.first+1, 1<<27))
	var growth uint64
	for _, ix := range def.trees {
		bed, err := newSeedbed(def.Dims(ix), s.opts.Tree)
		if err != nil {
			return fmt.Errorf("building index %s of %s: %w", ix.Name, def, err)
		}
		r.beds, growth = append(r.beds, bed), growth+uint64(expected)*uint64(def.Dims(ix)+1)*bytesAWord
	}
	r.garbage = startPacer(growth)
	defer r.garbage.stop()
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for _, stretch := range ids.split(expected/stretchRows + 1) {
		readers.Go(func() error { return r.read(stretch) })
	}
	if err := readers.Wait(); err != nil {
		return err
	}
	r.garbage.hold()
	if r.rows != state.rows {
		return damaged("table %s has %d rows, and its tally says %d", def, r.rows, state.rows)
	}
	for i, ix := range def.trees {
		put(&state.trees, ix.id, r.beds[i].build())
	}
	if took := time.Since(started); took >= progressInterval/2 {
		s.opts.Logger.Info("built spatial indexes", "table", def.String(), "rows", state.rows, "took", took.Round(time.Millisecond))
	}
	return nil
}

func (r *replanting) read(stretch idSpan) error {
	def := r.state.def
	cached, placed, rows := primer{cache: r.store.rows, table: def.id}, make([]placement, len(def.trees)), 0
	err := scanSpan(r.store.db, def.id, stretch, func(id uint64, data []byte) error {
		cached.add(id, data)
		for i, ix := range def.trees {
			if err := placed[i].add(def, ix, id, data); err != nil {
				return err
			}
		}
		if rows++; rows%handOverRows == 0 {
			return r.gather(placed, handOverRows)
		}
		return nil
	})
	if err != nil {
		return err
	}
	cached.flush()
	return r.gather(placed, rows%handOverRows)
}

// gather takes the entries of some rows, and leaves their placements empty.
func (r *replanting) gather(placed []placement, rows int) error {
	def := r.state.def
	for i, ix := range def.trees {
		if err := r.beds[i].take(&placed[i]); err != nil {
			return fmt.Errorf("building index %s of %s: %w", ix.Name, def, err)
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.garbage.pace()
	if r.rows += int64(rows); time.Since(r.reported) >= progressInterval {
		r.reported = time.Now()
		r.store.opts.Logger.Info("reading rows", "table", def.String(), "done", r.rows, "of", r.state.rows)
	}
	return nil
}

// split cuts the span into at most n, between the pages of the row cache.
func (s idSpan) split(n int) (parts []idSpan) {
	for step := (s.last - s.first) / uint64(n); ; {
		last := (s.first + min(step, s.last-s.first)) | (pageRows - 1)
		if last >= s.last {
			return append(parts, s)
		}
		parts, s.first = append(parts, idSpan{s.first, last}), last+1
	}
}
