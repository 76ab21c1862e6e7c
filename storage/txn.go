package storage

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"
)

// A Txn is a transaction. Its isolation follows InnoDB's:
//
//   - Plain reads see a snapshot, which is the transaction's if it is
//     repeatable, and otherwise the statement's. They take no row locks.
//   - Statements that write or lock read the version that was newest when they
//     began, and lock each row and unique key that they touch.
//   - If a row turns out, once locked, to differ from what the statement read,
//     the statement is stale. It runs on, to collect the rest of its locks, and
//     is then undone: see [Txn.EndStatement].
//
// Locks are released only after the commit is published. So whoever holds a
// row's lock finds its latest value in the newest version, and the buffered
// writes stay valid over every later version.
type Txn struct {
	store *Store
	// locker is shared with the parent, if there is one, whose locks come first.
	locker      *locker
	parent      *Txn
	parentLocks int
	// repeatable transactions keep snapshot from their first plain read on.
	repeatable bool
	snapshot   *version
	// doomed is set by a deadlock, after which the transaction cannot commit.
	doomed bool
	done   bool

	// writes is keyed by table id. An entry is shared with savepoints and views
	// unless it is in statement.private.
	writes map[uint32]*edits
	// rebased and overlays cache work that lets plain reads see those writes.
	rebased  map[uint32]*rebased
	overlays map[overlayKey]*overlay
	// usedTables remembers which table locks are held.
	usedTables map[tableName]tableModes
	draft      *draft
	mark       *[]byte

	statement statement
}

// tableModes are those in which a table's two locks are held.
type tableModes struct{ definition, contents LockMode }

// A statement is the part of a Txn that lasts for one statement.
type statement struct {
	Statement
	version *version
	start   Savepoint
	private map[uint32]bool
	stale   bool
	// wroteWithin is set once a statement inside this one may have written.
	wroteWithin bool
	// locksBefore is the number of locks held when the statement began.
	locksBefore int
	views       map[viewKey]*View
	// held and open are released when the statement ends, because the SQL layer
	// does not close its iterators after every error.
	held  []*version
	open  map[*keyIter]struct{}
	spare spareIters
}

// A Statement says how one statement reads and waits.
type Statement struct {
	// Current makes reads see the newest version and not the snapshot. It must
	// be set on statements that write or lock.
	Current bool
	// RowWait and TableWait limit each wait for a row lock, and for a table or
	// the catalog. Zero means failing with [ErrLocked] at once.
	RowWait, TableWait time.Duration
	// NoShapeCache makes it decode every geometry afresh.
	NoShapeCache bool
}

// A Savepoint marks a state of a transaction's writes.
type Savepoint struct{ writes map[uint32]*edits }

// Begin starts a transaction, which must end in Commit or Rollback. It is cheap.
// A repeatable transaction's plain reads all see one snapshot.
func (s *Store) Begin(repeatable bool) (*Txn, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	return &Txn{store: s, locker: new(locker), repeatable: repeatable}, nil
}

// Begin starts a transaction that shares t's locks. It commits by itself, and
// t must not be used until it has ended.
func (t *Txn) Begin(repeatable bool) *Txn {
	t.store.users.Add(1)
	return &Txn{store: t.store, locker: t.locker, parent: t, parentLocks: len(t.locker.held), repeatable: repeatable}
}

// Untouched reports whether the transaction has yet to use any table.
func (t *Txn) Untouched() bool {
	return t.snapshot == nil && len(t.usedTables) == 0 && len(t.writes) == 0 && len(t.locker.held) == t.parentLocks
}

// Aside runs change in a transaction of its own, which may change definitions,
// and commits that. The present statement then sees the result. It is for what
// a rollback does not undo.
func (t *Txn) Aside(ctx context.Context, change func(*Txn) error) error {
	return t.aside(ctx, false, change)
}

// AsideTemporary is [Txn.Aside] for a change such as [Store.DefineTemporary] takes.
func (t *Txn) AsideTemporary(ctx context.Context, change func(*Txn) error) error {
	return t.aside(ctx, true, change)
}

func (t *Txn) aside(ctx context.Context, temporary bool, change func(*Txn) error) error {
	if err := t.Begin(false).define(ctx, t.statement.Statement, temporary, change); err != nil {
		return err
	}
	t.statement.held = append(t.statement.held, t.statement.version)
	t.statement.version = t.store.acquire()
	return nil
}

// TakeSnapshot fixes a repeatable transaction's snapshot now, and not at its
// first read.
func (t *Txn) TakeSnapshot() {
	if t.repeatable && t.snapshot == nil {
		t.snapshot = t.store.acquire()
	}
}

// BeginStatement starts a statement. All reads and writes happen within one.
func (t *Txn) BeginStatement(s Statement) {
	t.statement = statement{
		Statement: s, version: t.store.acquire(), start: t.Savepoint(), locksBefore: len(t.locker.held),
	}
}

// EndStatement ends the statement with the error that running it gave, and
// returns its outcome. Unless that is nil, the statement's writes are undone.
// If it is [ErrStale], the caller should run the statement again. If it is
// [ErrDeadlock], or if the statement changed definitions, a failure leaves the
// transaction fit only for Rollback.
func (t *Txn) EndStatement(err error) error {
	s := &t.statement
	if t.draft != nil {
		t.draft.writers.Wait()
		t.draft.garbage.stop()
		t.draft.garbage = nil
	}
	t.endReads()
	switch {
	case t.doomed:
		err = ErrDeadlock
	case s.stale:
		// Any error may be an artefact of the stale rows.
		err = ErrStale
	}
	if err != nil {
		t.RollbackTo(s.start)
	}
	*s = statement{}
	return err
}

// endReads releases what the statement has been reading from.
func (t *Txn) endReads() {
	s := &t.statement
	for it := range s.open {
		_ = it.close() // its reader has been given any error
	}
	s.spare.close()
	for _, v := range s.held {
		t.store.release(v)
	}
	t.store.release(s.version)
}

// Catalog returns the definitions that the statement works with.
func (t *Txn) Catalog() *Catalog {
	if t.draft != nil {
		return t.draft.catalog
	}
	return t.statement.version.catalog
}

// Savepoint marks the present state of the writes.
func (t *Txn) Savepoint() Savepoint {
	clear(t.statement.private)
	return Savepoint{maps.Clone(t.writes)}
}

// RollbackTo undoes the writes made since sp, and makes later savepoints
// invalid. Locks are kept.
func (t *Txn) RollbackTo(sp Savepoint) {
	if maps.Equal(t.writes, sp.writes) {
		return
	}
	t.writes = maps.Clone(sp.writes)
	clear(t.statement.private)
	for id, r := range t.rebased {
		if r.replayed > logLen(t.writes[id]) {
			delete(t.rebased, id)
		}
	}
	for key, o := range t.overlays {
		if key.rebased && t.rebased[key.table] == nil || !key.rebased && o.applied > logLen(t.writes[key.table]) {
			delete(t.overlays, key)
		}
	}
}

func logLen(e *edits) int {
	if e == nil {
		return 0
	}
	return len(e.log)
}

// editsFor returns the table's edits, ready to be written to.
func (t *Txn) editsFor(def *Table) *edits {
	e := t.writes[def.id]
	if t.statement.private[def.id] {
		return e
	}
	if e == nil {
		e = newEdits(def)
	} else {
		e = e.fork()
	}
	put(&t.writes, def.id, e)
	put(&t.statement.private, def.id, true)
	return e
}

// put adds to a map that is made on first use, as most transactions need none.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = make(map[K]V)
	}
	(*m)[key] = value
}

// Lasts reports whether a commit would change anything but temporary tables.
func (t *Txn) Lasts() bool {
	for _, e := range t.writes {
		if !e.def.Temporary {
			return true
		}
	}
	return t.draft != nil && !t.draft.temporary
}

// Size returns the memory that the changes take, in bytes.
func (t *Txn) Size() (bytes int64) {
	for _, e := range t.writes {
		bytes += e.bytes
	}
	return bytes
}

func (t *Txn) checkSize() error {
	if limit := t.store.opts.MaxTransactionBytes; t.Size() > limit {
		return fmt.Errorf("%w: its changes take more than %d bytes; commit in smaller parts, or raise max-transaction-size",
			ErrTooLarge, limit)
	}
	return nil
}

func (t *Txn) lock(ctx context.Context, key lockKey, mode LockMode, patience time.Duration) error {
	err := t.store.locks.acquire(ctx, t.locker, key, mode, patience)
	if errors.Is(err, ErrDeadlock) {
		for victim := t; victim != nil; victim = victim.parent {
			victim.doomed = true
		}
	}
	return err
}

// lockTable locks a table's definition, and makes sure that the statement was
// planned against it.
func (t *Txn) lockTable(ctx context.Context, def *Table, mode LockMode) error {
	name := def.name()
	if def.Temporary || t.usedTables[name].definition >= mode {
		return nil
	}
	if err := t.lock(ctx, tableLock(name), mode, t.statement.TableWait); err != nil {
		return err
	}
	put(&t.usedTables, name, tableModes{mode, t.usedTables[name].contents})
	// Triggers and other tables' foreign keys shape the plan of a write, so for
	// those any change to a lasting definition counts.
	planned, newest := t.statement.version.catalog, t.store.current.Load().catalog
	if newest.generation != planned.generation && (t.statement.Current || newest.tables[name] != planned.tables[name]) {
		t.statement.stale = true
		return ErrStale
	}
	return nil
}

// UseTable keeps the table's definition from changing until the transaction
// ends. Writes do this themselves.
func (t *Txn) UseTable(ctx context.Context, def *Table) error {
	return t.lockTable(ctx, def, Shared)
}

func (t *Txn) lockContents(ctx context.Context, def *Table, mode LockMode) (newly bool, _ error) {
	held := t.usedTables[def.name()].contents
	if mode = held.with(mode); def.Temporary || mode == held {
		return false, nil
	}
	err := t.UseTable(ctx, def)
	if err == nil {
		err = t.lock(ctx, contentsLock(def.name()), mode, t.statement.RowWait)
	}
	if err == nil {
		t.usedTables[def.name()] = tableModes{t.usedTables[def.name()].definition, mode}
	}
	return true, err
}

// HoldContents waits for the transactions that have written to a table, and keeps others from
// writing to it until this one ends. A transaction is serializable if it holds all that it reads,
// in statements that are [Statement.Current]. One that is going to write should ask for
// [Exclusive], since two that share the table would deadlock.
func (t *Txn) HoldContents(ctx context.Context, def *Table, mode LockMode) error {
	newly, err := t.lockContents(ctx, def, mode)
	if newly && err == nil && t.tableMoved(def) {
		t.statement.stale, err = true, ErrStale
	}
	return err
}

// ReserveTable keeps every other transaction from using the table, apart from
// those made by [Txn.Begin].
func (t *Txn) ReserveTable(ctx context.Context, def *Table) error {
	return t.lockTable(ctx, def, Exclusive)
}

// Commit makes the writes durable and visible, and ends the transaction. After
// an error that wraps [ErrDisk], they may or may not be there on reopening.
func (t *Txn) Commit() error {
	if t.done {
		return errors.New("the transaction has already ended")
	}
	defer t.Rollback()
	if t.doomed {
		return ErrDeadlock
	}
	if len(t.writes) == 0 && t.draft == nil && t.mark == nil {
		return nil
	}
	err := t.store.commit(&record{writes: t.writes, draft: t.draft, mark: t.mark, bytes: t.Size()})
	if err == nil {
		t.draft = nil
	}
	return err
}

// Rollback ends the transaction, if it has not ended, and discards its writes.
func (t *Txn) Rollback() {
	if t.done {
		return
	}
	t.done = true
	if t.statement.version != nil {
		_ = t.EndStatement(nil)
	}
	if t.draft != nil {
		t.store.abandon(t.draft.spaces)
	}
	t.store.release(t.snapshot)
	t.store.locks.releaseFrom(t.locker, t.parentLocks)
	t.store.leave()
}
