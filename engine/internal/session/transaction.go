package session

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// characteristics are what SET TRANSACTION sets.
type characteristics struct{ repeatable, serializable, readOnly bool }

// A transaction is a session's open transaction, or zero.
type transaction struct {
	*storage.Txn
	characteristics
	// explicit is set by BEGIN. durable transactions outlast their statement,
	// which they also do when autocommit is off.
	explicit, durable bool
	// autocommit is the setting as the transaction last saw it.
	autocommit bool
	savepoints []savepoint
}

// InTransaction reports whether a transaction is open between statements.
func (s *Session) InTransaction() bool { return s.txn.Txn != nil }

func (s *Session) begin(durable bool) (err error) {
	txn := transaction{characteristics: s.settings.defaults, durable: durable, autocommit: s.settings.autocommit}
	if s.next != nil {
		txn.characteristics = *s.next
	}
	// A transaction of one statement reads one version either way.
	repeatable := txn.repeatable && durable
	if s.tableLocks != nil {
		txn.Txn = s.tableLocks.Begin(repeatable)
	} else if txn.Txn, err = s.server.store.Begin(repeatable); err != nil {
		return err
	}
	s.txn = txn
	return nil
}

// detach takes the open transaction, if any, out of the session.
func (s *Session) detach() *storage.Txn {
	txn := s.txn.Txn
	if txn != nil && (s.txn.explicit || !txn.Untouched()) {
		s.next = nil
	}
	s.txn = transaction{}
	return txn
}

func (s *Session) commit(ctx *sql.Context) error {
	txn := s.detach()
	if txn == nil {
		return nil
	}
	if txn.Lasts() {
		if err := s.admitCommit(ctx); err != nil {
			txn.Rollback()
			return err
		}
		defer s.server.gate.endCommit()
	}
	return txn.Commit()
}

func (s *Session) rollback() {
	if txn := s.detach(); txn != nil {
		txn.Rollback()
	}
}

// transact runs a statement's work in a transaction, again and again for as
// long as it comes out stale. Each such run ends with more locks held, or
// because another transaction got on with its own, so this ends.
func (s *Session) transact(ctx *sql.Context, stmt *Statement, out Sink, work func() error) error {
	defer s.routines.push(enclosure{stmt: stmt})()
	if s.Statement.Txn != nil {
		return s.within(ctx, stmt, work)
	}
	if stmt.class.defines() {
		if err := s.commit(ctx); err != nil {
			return err
		}
	}
	if err := s.admitWrite(ctx, stmt); err != nil {
		return err
	}
	for {
		if err := s.beginStatement(stmt); err != nil {
			return err
		}
		err := s.guarded(ctx, stmt, work)
		changedAccounts := stmt.class == classAccounts && s.Statement.Defining
		if err != nil && changedAccounts {
			s.restoreAccounts(ctx)
		}
		succeeded := err == nil
		if err = s.endStatement(ctx, err); changedAccounts && succeeded && err != nil { // in its commit
			s.restoreAccounts(ctx)
		}
		if !errors.Is(err, storage.ErrStale) {
			return err
		}
		if ctx.Err() != nil || out.Sent() {
			if s.finished() {
				s.rollback()
			}
			return storage.ErrDefinitionChanged
		}
	}
}

func (s *Session) restoreAccounts(ctx *sql.Context) {
	if err := s.identity.Restore(ctx); err != nil {
		s.server.opts.Logger.Error("cannot restore the accounts after a failed statement", "error", err)
	}
}

func (s *Session) beginStatement(stmt *Statement) error {
	if s.txn.Txn == nil {
		if err := s.begin(!s.settings.autocommit && !stmt.class.defines()); err != nil {
			return err
		}
	}
	// As in InnoDB, a query that is a transaction by itself needs no locks to be serializable.
	serializable := s.txn.serializable && (s.txn.durable || stmt.class == classWrite)
	options := storage.Statement{Current: stmt.current() || serializable, RowWait: s.settings.rowWait, TableWait: s.settings.tableWait}
	options.NoShapeCache = !s.settings.reuseShapes
	if stmt.impatient {
		options.RowWait = 0
	}
	s.txn.BeginStatement(options)
	s.Statement = backend.Statement{Txn: s.txn.Txn, Durable: s.txn.durable, Serializable: serializable, Temporary: stmt.isTemporary(), Locks: stmt.locks}
	s.routines.wrote = false
	return nil
}

// guarded runs work, and turns a panic or a late interruption into an error.
func (s *Session) guarded(ctx *sql.Context, stmt *Statement, work func() error) (err error) {
	defer s.containPanic(stmt, &err)
	if s.txn.readOnly && stmt.current() {
		return sql.ErrReadOnlyTransaction.New()
	}
	if stmt.class.defines() {
		if err := s.txn.LockCatalog(ctx); err != nil {
			return err
		}
		s.Statement.Defining, s.Statement.Altering = true, stmt.class == classAlter
	}
	before := s.Catalog()
	if err := work(); err != nil {
		return unwrapRowError(err)
	}
	if stmt.class.defines() {
		if err := s.checkFollowed(before, s.Catalog()); err != nil {
			return err
		}
	}
	if stmt.class == classAlter {
		if err := s.CheckNeeds(ctx); err != nil {
			return err
		}
	}
	// An iterator may have taken the interruption for the end of its rows.
	return context.Cause(ctx)
}

// containPanic is to be deferred.
func (s *Session) containPanic(stmt *Statement, err *error) {
	if p := recover(); p != nil {
		s.server.opts.Logger.Error("a statement panicked", "panic", fmt.Sprint(p), "query", stmt.loggable(), "stack", string(debug.Stack()))
		*err = errInternal
	}
}

// endStatement keeps or undoes the statement. Unless it is stale, it then ends
// the transaction if that is due.
func (s *Session) endStatement(ctx *sql.Context, err error) error {
	s.Statement = backend.Statement{}
	switch err = s.txn.EndStatement(err); {
	case errors.Is(err, storage.ErrStale):
	case errors.Is(err, storage.ErrDeadlock):
		s.rollback()
	case !s.finished():
		s.txn.autocommit = s.settings.autocommit
	case err != nil:
		s.rollback()
	default:
		return s.commit(ctx)
	}
	return err
}

// finished reports whether the transaction is to end with the statement.
// As in MySQL, one begins in earnest only when it uses a table, and turning
// autocommit on ends it.
func (s *Session) finished() bool {
	t := &s.txn
	return !t.durable || s.settings.autocommit && !t.autocommit || !t.explicit && t.Untouched() && len(t.savepoints) == 0
}
