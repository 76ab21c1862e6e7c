package follow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/storage"
)

const (
	// batchBytes is how much of the log shares a commit, at most, unless it is one transaction.
	batchBytes = 2 << 20
	// aheadBytes is how much may be read before it is applied.
	aheadBytes = 4 * batchBytes
	// leastBytes is what a transaction counts for without any rows.
	leastBytes = 128
)

// An applier changes the copy, for as long as one link lasts.
type applier struct {
	*Follower
	link    *link
	session *session.Applier
}

func weight(t *transaction) int64 { return min(t.size+leastBytes, batchBytes) }

// keepUp reads and applies the log until either fails.
func (a *applier) keepUp(ctx context.Context) error {
	s := a.state.Load()
	syncer, events, err := a.link.read(s.Position)
	if err != nil {
		return err
	}
	defer syncer.Close()
	if err := a.session.Set(ctx, plainSettings); err != nil {
		return stop{err}
	}
	a.enter(following, nil)
	a.log.Info("following", "source", a.source.config.Addr, "position", s.Position)

	queue, room := make(chan *transaction, aheadBytes/leastBytes), semaphore.NewWeighted(aheadBytes)
	reading, cancel := context.WithCancel(ctx)
	var reader errgroup.Group
	reader.Go(func() (err error) {
		defer close(queue)
		defer containPanic(&err)
		for g := (gatherer{state: s, limit: a.limit}); ; {
			t, err := g.next(reading, events)
			if err == nil {
				err = room.Acquire(reading, weight(t))
			}
			if err != nil {
				return err
			}
			queue <- t
		}
	})
	err = a.drain(ctx, queue, room)
	cancel()
	return cmp.Or(err, reader.Wait())
}

// drain applies together the transactions that have come while the last were being applied.
func (a *applier) drain(ctx context.Context, queue <-chan *transaction, room *semaphore.Weighted) error {
	var batch []*transaction
	var size int64
	flush := func() error {
		err := a.applyRows(ctx, batch)
		room.Release(size)
		batch, size = nil, 0
		return err
	}
	defer a.waiting.Store(0)
	for t := range queue {
		var err error
		if batch == nil {
			a.waiting.Store(int64(t.time))
		}
		if size += weight(t); t.failure != nil || t.definition != nil {
			if err = flush(); err == nil {
				err = a.applyDefinition(ctx, t)
			}
		} else if batch = append(batch, t); size >= batchBytes || len(queue) == 0 {
			err = flush()
		}
		if err != nil {
			return err
		}
		if len(queue) == 0 && batch == nil {
			a.waiting.Store(0)
		}
	}
	return flush()
}

func (a *applier) applyRows(ctx context.Context, batch []*transaction) error {
	if len(batch) == 0 {
		return nil
	}
	err := a.commit(ctx, batch, *a.state.Load(), session.Change{})
	switch {
	case err == nil || ctx.Err() != nil:
		return err
	case len(batch) == 1:
		return a.cannotApply(batch[0], err)
	}
	// Those before the one that fails can be applied, and it may be that only all together are too large.
	if err := a.applyRows(ctx, batch[:len(batch)/2]); err != nil {
		return err
	}
	return a.applyRows(ctx, batch[len(batch)/2:])
}

func (a *applier) cannotApply(t *transaction, cause error) error {
	return stopf("the source's transaction %s cannot be applied: %w; if the cause is here, remove it and run START REPLICA, and otherwise %s", t.gtid, cause, afresh)
}

func (a *applier) applyDefinition(ctx context.Context, t *transaction) error {
	if t.failure != nil {
		return t.failure
	}
	return a.define(ctx, t.definition, *a.state.Load(), func(next state, c session.Change) error {
		if err := a.commit(ctx, []*transaction{t}, next, c); err != nil {
			return a.cannotApply(t, fmt.Errorf("%.200s: %w", c.Definitions, err))
		}
		return nil
	})
}

// define translates one of the source's statements, and has it committed under that one's settings.
func (a *applier) define(ctx context.Context, q *query, s state, commit func(state, session.Change) error) error {
	s.Databases = slices.Clone(s.Databases)
	tr := &translation{query: q, ctx: ctx, link: a.link, state: &s, catalog: a.store.Catalog()}
	if err := tr.statement(); err != nil {
		return err
	}
	for _, note := range tr.notes {
		a.log.Info("left out of the copy", "what", note)
	}
	change := session.Change{Definitions: tr.statements, Database: q.database}
	if tr.statements == nil {
		return commit(s, change)
	}
	settings, err := tr.settings()
	if err != nil {
		return err
	}
	if err := a.session.Set(ctx, settings); err != nil {
		return stop{err}
	}
	if err = commit(s, change); err != nil && tr.otherwise != nil && ctx.Err() == nil {
		a.log.Warn("left out of the copy", "what", "a view that pkdb cannot make", "error", errors.Unwrap(err))
		change.Definitions = tr.otherwise
		err = commit(s, change)
	}
	return cmp.Or(err, a.session.Set(ctx, plainSettings))
}

// commit is F1.
func (a *applier) commit(ctx context.Context, batch []*transaction, next state, c session.Change) error {
	position, err := next.parse(next.Position)
	for i := 0; i < len(batch) && err == nil; i++ {
		err = position.Update(batch[i].gtid)
	}
	if err != nil {
		return err
	}
	if next.Position = position.String(); next.isMariaDB() {
		next.End = batch[len(batch)-1].end
	}
	c.Rows = func(ctx *sql.Context, txn *storage.Txn) error {
		w := &writer{ctx: ctx, txn: txn, session: a.session, state: &next}
		for _, t := range batch {
			for _, e := range t.rows {
				if err := w.apply(e); err != nil {
					return fmt.Errorf("table %s.%s: %w", e.Table.Schema, e.Table.Table, err)
				}
			}
		}
		return nil
	}
	if err = a.save(ctx, &next, c); err == nil {
		a.applied.Add(int64(len(batch)))
	}
	return err
}

// save commits a change with a state, and publishes that.
func (a *applier) save(ctx context.Context, s *state, c session.Change) error {
	c.Mark = s.mark()
	if before := a.state.Load(); len(s.Databases) > len(before.Databases) {
		early := *before // a new database must be read-only from its first moment
		early.Databases = s.Databases
		a.publish(&early)
		defer func() { a.state.CompareAndSwap(&early, before) }()
	}
	for {
		switch err := a.session.Commit(ctx, c); {
		case err == nil:
			a.publish(s)
			return nil
		case ctx.Err() != nil || !errors.Is(err, storage.ErrDeadlock) && !errors.Is(err, storage.ErrLockTimeout):
			return err
		}
		a.log.Warn("following is held up by a client's locks")
	}
}
