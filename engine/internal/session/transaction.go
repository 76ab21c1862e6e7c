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
type characteristics struct{ repeatable, readOnly bool }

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

func (s *Session) commit() error {
	if txn := s.detach(); txn != nil {
		return txn.Commit()
	}
	return nil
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
		return s.within(stmt, work)
	}
	if stmt.class.defines() {
		if err := s.commit(); err != nil {
			return err
		}
	}
	for {
		if err := s.beginStatement(stmt); err != nil {
			return err
		}
		err := s.guarded(ctx, stmt, work)
		if err != nil && stmt.class == classAccounts && s.Statement.Defining {
			s.server.restoreAccounts(ctx)
		}
		if err = s.endStatement(err); !errors.Is(err, storage.ErrStale) {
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

func (s *Session) beginStatement(stmt *Statement) error {
	if s.txn.Txn == nil {
		if err := s.begin(!s.settings.autocommit && !stmt.class.defines()); err != nil {
			return err
		}
	}
	options := storage.Statement{Current: stmt.current(), RowWait: s.settings.rowWait, TableWait: s.settings.tableWait}
	if stmt.impatient {
		options.RowWait = 0
	}
	s.txn.BeginStatement(options)
	s.Statement = backend.Statement{Txn: s.txn.Txn, Durable: s.txn.durable, Locks: stmt.locks}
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
	if err := work(); err != nil {
		return unwrapRowError(err)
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
func (s *Session) endStatement(err error) error {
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
		return s.commit()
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
