package storage

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// A lockScript makes requests one at a time, in a bubble that tells when each blocks.
type lockScript struct {
	*testing.T
	table   lockTable
	lockers [3]locker
}

func runLockScript(t *testing.T, script func(*lockScript)) {
	synctest.Test(t, func(t *testing.T) { script(&lockScript{T: t, table: lockTable{locks: map[lockKey]*lock{}}}) })
}

var errWaiting = errors.New("still waiting")

func (s *lockScript) ask(who int, key uint64, mode LockMode) chan error {
	outcome := make(chan error, 1)
	go func() { outcome <- s.table.acquire(s.Context(), &s.lockers[who], lockKey{1, key}, mode, time.Minute) }()
	synctest.Wait()
	return outcome
}

func (s *lockScript) expect(outcome chan error, want error) chan error {
	s.Helper()
	synctest.Wait()
	got := errWaiting
	if len(outcome) > 0 {
		got = <-outcome
	}
	if !errors.Is(got, want) {
		s.Fatalf("got %v, want %v", got, want)
	}
	return outcome
}

func (s *lockScript) release(who int) { s.table.releaseFrom(&s.lockers[who], 0) }

func TestReadersDoNotStarveAWriter(t *testing.T) {
	runLockScript(t, func(s *lockScript) {
		s.expect(s.ask(0, 1, Shared), nil)
		writer := s.expect(s.ask(1, 1, Exclusive), errWaiting)
		reader := s.expect(s.ask(2, 1, Shared), errWaiting)
		s.release(0)
		s.expect(writer, nil)
		s.expect(reader, errWaiting)
		s.release(1)
		s.expect(reader, nil)
	})
}

func TestTimeoutLetsThoseBehindThrough(t *testing.T) {
	runLockScript(t, func(s *lockScript) {
		s.expect(s.ask(0, 1, Shared), nil)
		writer := s.ask(1, 1, Exclusive)
		time.Sleep(time.Second)
		reader := s.ask(2, 1, Shared)
		time.Sleep(time.Minute - time.Second)
		s.expect(writer, ErrLockTimeout)
		s.expect(reader, nil)
	})
}

func TestTwoUpgradesDeadlock(t *testing.T) {
	runLockScript(t, func(s *lockScript) {
		s.expect(s.ask(0, 1, Shared), nil)
		s.expect(s.ask(1, 1, Shared), nil)
		first := s.expect(s.ask(0, 1, Exclusive), errWaiting)
		s.expect(s.ask(1, 1, Exclusive), ErrDeadlock)
		s.release(1)
		s.expect(first, nil)
	})
}

func TestDeadlockThroughAQueueIsFound(t *testing.T) {
	runLockScript(t, func(s *lockScript) {
		s.expect(s.ask(0, 1, Shared), nil)
		s.expect(s.ask(2, 2, Exclusive), nil)
		s.expect(s.ask(1, 1, Exclusive), errWaiting)
		s.expect(s.ask(2, 1, Shared), errWaiting)
		s.expect(s.ask(0, 2, Shared), ErrDeadlock)
	})
}

// A cycle that went unnoticed would end in a timeout, which the bubble makes instant.
func TestRandomLockingExcludesAndNeverHangs(t *testing.T) {
	seed := newRand(t, 0).Uint64()
	synctest.Test(t, func(t *testing.T) {
		table := lockTable{locks: map[lockKey]*lock{}}
		var weights [5]atomic.Int32
		weight := map[LockMode]int32{Shared: 1, Exclusive: 100}
		var wg sync.WaitGroup
		for worker := range uint64(8) {
			wg.Go(func() {
				r, me := rand.New(rand.NewPCG(seed, worker)), new(locker)
				for range 300 {
					held := map[uint64]LockMode{}
					for range 4 {
						key, mode := r.Uint64N(5), LockMode(1+r.IntN(2))
						err := table.acquire(context.Background(), me, lockKey{1, key}, mode, time.Hour)
						if errors.Is(err, ErrDeadlock) {
							break
						}
						mode = max(mode, held[key])
						total := weights[key].Add(weight[mode] - weight[held[key]])
						if held[key] = mode; err != nil || total > 100 {
							t.Errorf("lock %d: error %v, with holders of weight %d", key, err, total)
						}
						time.Sleep(time.Duration(r.IntN(3)))
					}
					for key, mode := range held {
						weights[key].Add(-weight[mode])
					}
					table.releaseFrom(me, 0)
				}
			})
		}
		wg.Wait()
		if locks, waiters := table.count(); locks != 0 || waiters != 0 {
			t.Errorf("%d locks and %d waiters are left", locks, waiters)
		}
	})
}
