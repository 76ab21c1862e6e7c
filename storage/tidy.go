package storage

import (
	"bytes"
	"context"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
)

// A reader steps over each deleted key until a compaction drops it, and Pebble starts those for
// the sake of writers only. So the head of a queue would slow with every job that has left it.
//
// A tidier adds up such steps. When they have cost about as much as a compaction would, it
// starts one, of the keys where the last were taken.
type tidier struct {
	mu    sync.Mutex
	steps int
	// stop is set while one runs, or rests after it.
	stop    context.CancelFunc
	closed  bool
	running sync.WaitGroup
}

const (
	fewSteps  = 64
	manySteps = 1 << 20
)

// wastedSteps returns how many more keys an iterator has passed than it has shown.
func wastedSteps(it *pebble.Iterator) int {
	s := it.Stats()
	const shown, passed = pebble.InterfaceCall, pebble.InternalIterCall
	// Each step back takes two.
	return s.ForwardStepCount[passed] - s.ForwardStepCount[shown] + s.ReverseStepCount[passed] - 2*s.ReverseStepCount[shown]
}

// noteWaste is told of steps that were wasted between two keys.
func (s *Store) noteWaste(steps int, lo, hi []byte) {
	t := &s.tidier
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.steps += steps; t.steps < manySteps || t.stop != nil || t.closed || s.disk.failure() != nil || bytes.Compare(lo, hi) >= 0 {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	t.stop, lo, hi = stop, bytes.Clone(lo), bytes.Clone(hi)
	t.running.Go(func() {
		defer stop()
		started := time.Now()
		_ = s.db.Compact(ctx, lo, hi, false) // the disk knows of any failure
		// It takes at most a fifth of one core's time.
		select {
		case <-time.After(4 * time.Since(started)):
		case <-ctx.Done():
		}
		t.mu.Lock()
		defer t.mu.Unlock()
		t.steps, t.stop = 0, nil
	})
}

func (t *tidier) close() {
	t.mu.Lock()
	if t.closed = true; t.stop != nil {
		t.stop()
	}
	t.mu.Unlock()
	t.running.Wait()
}
