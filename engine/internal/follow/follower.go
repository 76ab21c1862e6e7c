package follow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/storage"
)

// A Follower is the [session.Replica] of an engine.
type Follower struct {
	server *session.Server
	store  *storage.Store
	// source is nil if the engine was opened without one. Its copy then stays as it is.
	source *Source
	// limit is the size of the largest transaction.
	limit int64
	log   *slog.Logger

	state atomic.Pointer[state]
	// waiting is when the source logged the oldest transaction that is here and not yet applied, or 0.
	waiting atomic.Int64
	applied atomic.Int64

	// control orders starting, stopping and resetting. halt ends the goroutine, and waits for it.
	control sync.Mutex
	halt    func()

	mu    sync.Mutex
	phase phase
	// failure is why it has stopped or is connecting again, if there is a reason.
	failure error
	// advanced is closed when the state is replaced.
	advanced chan struct{}
}

type phase uint8

const (
	stopped phase = iota
	connecting
	copying
	following
)

// New makes a server a replica, if there is a source or the store has a copy, and starts to follow the source.
func New(server *session.Server, store *storage.Store, source *Source, limit int64, log *slog.Logger) (*Follower, error) {
	s, err := loadState(store)
	if err != nil {
		return nil, err
	}
	f := &Follower{server: server, store: store, source: source, limit: limit, log: log, halt: func() {}, advanced: make(chan struct{})}
	if f.state.Store(s); source != nil || s.Flavor != "" {
		server.SetReplica(f)
	}
	if source == nil {
		return f, nil
	}
	return f, f.Start()
}

// Start implements session.Replica.
func (f *Follower) Start() error {
	f.control.Lock()
	defer f.control.Unlock()
	if f.source == nil {
		return mysql.NewSQLError(1200, mysql.SSUnknownSQLState, "The server is not configured as a replica; start it with --follow")
	}
	if phase, _ := f.condition(); phase != stopped {
		return nil
	}
	f.halt()
	f.enter(connecting, nil)
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { f.enter(stopped, f.persist(ctx)) })
	f.halt = func() {
		cancel()
		running.Wait()
	}
	return nil
}

// Stop implements session.Replica.
func (f *Follower) Stop() {
	f.control.Lock()
	defer f.control.Unlock()
	f.halt()
}

// Reset implements session.Replica.
func (f *Follower) Reset() error {
	f.control.Lock()
	defer f.control.Unlock()
	switch s := f.state.Load(); {
	case f.source != nil:
		return mysql.NewSQLError(3081, mysql.SSUnknownSQLState, "This operation cannot be performed with a source to follow; start pkdb without --follow first")
	case !s.Whole && s.Flavor != "":
		return mysql.NewSQLError(3081, mysql.SSUnknownSQLState, "The copy is not complete; start pkdb with --follow, or with an empty data directory")
	}
	txn, err := f.store.Begin(false)
	if err != nil {
		return err
	}
	txn.SetMark(nil)
	if err = txn.Commit(); err == nil {
		f.publish(new(state))
	}
	return err
}

// persist follows until it is told to stop, or must.
func (f *Follower) persist(ctx context.Context) error {
	const shortest, longest = 100 * time.Millisecond, 10 * time.Second
	for pause := shortest; ; pause = min(2*pause, longest) {
		started := time.Now()
		err := f.source.explain(f.follow(ctx))
		if ctx.Err() != nil {
			return nil
		}
		if _, must := errors.AsType[stop](err); must {
			f.log.Error("following has stopped", "error", err.Error())
			return err
		}
		if time.Since(started) > longest {
			pause = shortest
		}
		f.log.Warn("the source is out of reach", "error", err.Error(), "retry", pause)
		f.enter(connecting, err)
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
	}
}

// follow lasts as long as one connection does.
func (f *Follower) follow(ctx context.Context) (err error) {
	defer containPanic(&err)
	l, err := f.source.connect(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = l.db.Close() }() // nothing was written
	session, err := f.server.NewApplier()
	if err != nil {
		return stop{err}
	}
	defer session.Close()
	a := &applier{Follower: f, link: l, session: session}
	if s := f.state.Load(); s.Whole {
		err = l.recognize(ctx, s)
	} else {
		f.enter(copying, nil)
		err = a.copy(ctx)
	}
	if err != nil {
		return err
	}
	return a.keepUp(ctx)
}

func (f *Follower) enter(p phase, failure error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.phase, f.failure = p, failure
}

func (f *Follower) condition() (_ phase, failure error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.phase, f.failure
}

func (f *Follower) publish(s *state) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.state.Store(s)
	close(f.advanced)
	f.advanced = make(chan struct{})
}

// Follows implements session.Replica.
func (f *Follower) Follows(database string) (follows, whole bool) {
	s := f.state.Load()
	return s.has(database), s.Whole
}

// Await implements session.Replica.
func (f *Follower) Await(ctx context.Context, position string) error {
	for {
		f.mu.Lock()
		s, advanced := f.state.Load(), f.advanced
		if f.mu.Unlock(); s.Whole {
			reached, _ := s.parse(s.Position) // which it has printed
			wanted, err := s.parse(position)
			if err != nil {
				return mysql.NewSQLError(1772, mysql.SSUnknownSQLState, "Malformed GTID set specification '%.200s' for a %s source", position, s.Flavor)
			}
			if reached.Contain(wanted) {
				return nil
			}
		}
		select {
		case <-advanced:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Health fails while the copy is incomplete, or following has stopped.
func (f *Follower) Health() error {
	s := f.state.Load()
	switch phase, failure := f.condition(); {
	case f.source == nil && s.Flavor == "":
	case phase == stopped:
		return fmt.Errorf("following has stopped: %w", cmp.Or(failure, errors.New("by STOP REPLICA, or for want of --follow")))
	case !s.Whole:
		return errors.New("the copy of the source is not complete yet")
	}
	return nil
}
