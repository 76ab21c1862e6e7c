package storage

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/cespare/xxhash/v2"
)

// Locks are held until the transaction ends, and granted in order of arrival.
//
//   - A row is locked under its id, and a unique key under its hash. Keys that
//     collide share a lock, which can only cause a needless wait.
//   - A table is locked under its name: shared by those who use it, exclusively
//     by those who change its definition.
//   - Its contents have a second lock, which writers share with writers, and
//     serializable readers with serializable readers.
//   - The catalog has one lock, so lasting definitions change one statement at a time.
//
// A cycle of waits can only be closed by a new request, so each request that
// must wait looks for one, and fails if it finds one.

// A LockMode says whether a lock can be shared.
type LockMode uint8

// The modes, weakest first.
const (
	Shared LockMode = iota + 1
	Exclusive
)

// byWriters is the mode in which writers share a table's contents.
const byWriters = Exclusive + 1

func (m LockMode) conflicts(other LockMode) bool { return m == Exclusive || m != other }

// with returns the mode that allows what both do. m may be zero.
func (m LockMode) with(other LockMode) LockMode {
	if m == 0 || m == other {
		return other
	}
	return Exclusive
}

type lockKey struct {
	space uint32 // 0 for the catalog and for tables
	id    uint64
}

var catalogLock = lockKey{}

func tableLock(name tableName) lockKey {
	return lockKey{0, xxhash.Sum64String(name.database+"\x00"+name.table) | 1}
}

func contentsLock(name tableName) lockKey { return lockKey{0, tableLock(name).id&^1 | 2} }

func keyLock(ix *Index, key []byte) lockKey { return lockKey{ix.id, xxhash.Sum64(key)} }

// A locker is a transaction as the lock table sees it. The table's mutex guards
// its fields.
type locker struct {
	held    []*lock
	waiting *request
}

type lock struct {
	key     lockKey
	mode    LockMode
	holders []*locker
	queue   []*request
	first   [1]*locker // backs holders, as most locks only ever have one
}

type request struct {
	by      *locker
	lock    *lock
	mode    LockMode
	granted chan struct{}
}

type lockTable struct {
	mu      sync.Mutex
	locks   map[lockKey]*lock
	waiters int
}

// acquire takes a lock, waiting for at most patience.
func (lt *lockTable) acquire(ctx context.Context, by *locker, key lockKey, mode LockMode, patience time.Duration) error {
	r, err := lt.enqueue(by, key, mode, patience > 0)
	if r == nil {
		return err
	}
	timer := time.NewTimer(patience)
	defer timer.Stop()
	select {
	case <-r.granted:
		return nil
	case <-timer.C:
		err = ErrLockTimeout
	case <-ctx.Done():
		err = context.Cause(ctx)
	}
	lt.mu.Lock()
	defer lt.mu.Unlock()
	if by.waiting == nil {
		return nil // granted after all
	}
	lt.withdraw(r)
	return err
}

// enqueue grants the lock, refuses it, or returns a request to wait on.
func (lt *lockTable) enqueue(by *locker, key lockKey, mode LockMode, wait bool) (*request, error) {
	lt.mu.Lock()
	defer lt.mu.Unlock()
	l := lt.locks[key]
	if l == nil {
		l = &lock{key: key}
		l.holders = l.first[:0]
		lt.locks[key] = l
	}
	holds := slices.Contains(l.holders, by)
	if holds {
		if mode = l.mode.with(mode); mode == l.mode {
			return nil, nil
		}
	}
	if l.admits(by, mode) && (holds || len(l.queue) == 0) {
		l.grant(by, mode)
		return nil, nil
	}
	if !wait {
		return nil, ErrLocked
	}
	r := &request{by, l, mode, make(chan struct{})}
	by.waiting = r
	lt.waiters++
	if holds {
		// Those already queued wait for this holder, so an upgrade goes first.
		l.queue = slices.Insert(l.queue, 0, r)
	} else {
		l.queue = append(l.queue, r)
	}
	if r.waitsFor(by, map[*locker]bool{}) {
		lt.withdraw(r)
		return nil, ErrDeadlock
	}
	return r, nil
}

// admits reports whether the present holders allow by to hold the lock in mode.
func (l *lock) admits(by *locker, mode LockMode) bool {
	return len(l.holders) == 0 || len(l.holders) == 1 && l.holders[0] == by || !mode.conflicts(l.mode)
}

func (l *lock) grant(by *locker, mode LockMode) {
	if !slices.Contains(l.holders, by) {
		l.holders, by.held = append(l.holders, by), append(by.held, l)
	}
	l.mode = mode
}

// waitsFor reports whether r cannot be granted until target moves.
func (r *request) waitsFor(target *locker, seen map[*locker]bool) bool {
	leadsToTarget := func(other *locker) bool {
		if other == r.by || seen[other] {
			return false
		}
		seen[other] = true
		return other == target || other.waiting != nil && other.waiting.waitsFor(target, seen)
	}
	l := r.lock
	if r.mode.conflicts(l.mode) && slices.ContainsFunc(l.holders, leadsToTarget) {
		return true
	}
	// Each request waits for the one ahead of it, and through it for the rest.
	i := slices.Index(l.queue, r)
	return i > 0 && leadsToTarget(l.queue[i-1].by)
}

func (lt *lockTable) withdraw(r *request) {
	r.by.waiting = nil
	lt.waiters--
	r.lock.queue = slices.DeleteFunc(r.lock.queue, func(other *request) bool { return other == r })
	lt.settle(r.lock)
}

// settle grants what has become grantable, and forgets a lock that is unused.
func (lt *lockTable) settle(l *lock) {
	for len(l.queue) > 0 && l.admits(l.queue[0].by, l.queue[0].mode) {
		r := l.queue[0]
		l.queue = l.queue[1:]
		l.grant(r.by, r.mode)
		r.by.waiting = nil
		lt.waiters--
		close(r.granted)
	}
	if len(l.holders) == 0 {
		delete(lt.locks, l.key)
	}
}

// releaseFrom releases all but the first keep locks that by took.
func (lt *lockTable) releaseFrom(by *locker, keep int) {
	// Only by's own goroutine changes the length of held while by is not waiting.
	if len(by.held) <= keep {
		return
	}
	lt.mu.Lock()
	defer lt.mu.Unlock()
	for _, l := range by.held[keep:] {
		l.holders = slices.DeleteFunc(l.holders, func(other *locker) bool { return other == by })
		lt.settle(l)
	}
	by.held = by.held[:keep]
}

// contended reports whether a request would have to wait.
func (lt *lockTable) contended(by *locker, key lockKey, mode LockMode) bool {
	lt.mu.Lock()
	defer lt.mu.Unlock()
	l := lt.locks[key]
	return l != nil && (!l.admits(by, mode) || len(l.queue) > 0 && !slices.Contains(l.holders, by))
}

func (lt *lockTable) count() (locks, waiters int) {
	lt.mu.Lock()
	defer lt.mu.Unlock()
	return len(lt.locks), lt.waiters
}
