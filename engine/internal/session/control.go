package session

import (
	"errors"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// control runs a statement of classTransaction.
func (s *Session) control(ctx *sql.Context, stmt *Statement) error {
	switch ast := stmt.ast.(type) {
	case *sqlparser.Begin:
		return s.start(ctx, stmt, ast.TransactionCharacteristic)
	case *sqlparser.Commit:
		return s.end(ctx, stmt, func() error { return s.commit(ctx) })
	case *sqlparser.Rollback:
		return s.end(ctx, stmt, func() error { s.rollback(); return nil })
	case *sqlparser.Savepoint:
		return s.setSavepoint(ast.Identifier)
	case *sqlparser.RollbackSavepoint:
		return s.leaveSavepoint(ast.Identifier, true)
	case *sqlparser.ReleaseSavepoint:
		return s.leaveSavepoint(ast.Identifier, false)
	case *sqlparser.Set:
		return s.setNextTransaction(ast)
	case *sqlparser.LockTables:
		return s.lockTables(ctx, stmt)
	case *sqlparser.Flush:
		return s.flushTables(ctx, stmt, ast)
	}
	s.thaw()
	if s.tableLocks == nil {
		return nil
	}
	defer s.unlockTables()
	return s.commit(ctx)
}

func (s *Session) start(ctx *sql.Context, stmt *Statement, access string) error {
	if err := s.commit(ctx); err != nil {
		return err
	}
	s.unlockTables()
	if err := s.begin(true); err != nil {
		return err
	}
	s.txn.explicit = true
	if access != "" {
		s.txn.readOnly = access == sqlparser.TxReadOnly
	}
	if stmt.says("CONSISTENT", "SNAPSHOT") {
		s.txn.TakeSnapshot()
	}
	return nil
}

func (s *Session) end(ctx *sql.Context, stmt *Statement, finish func() error) error {
	if stmt.says("RELEASE") && !stmt.says("NO", "RELEASE") {
		return backend.Unsupported("COMMIT or ROLLBACK with RELEASE; close the connection afterwards")
	}
	ended, wasOpen := s.txn.characteristics, s.InTransaction()
	if err := finish(); err != nil || !stmt.says("AND", "CHAIN") {
		return err
	}
	if wasOpen {
		s.next = &ended
	}
	return s.start(ctx, stmt, "")
}

// setsNextTransaction recognises SET TRANSACTION with no scope, which
// go-mysql-server would apply to the whole session.
func setsNextTransaction(set *sqlparser.Set) bool {
	return len(set.Exprs) > 0 && set.Exprs[0].Scope == sqlparser.SetScope_None &&
		set.Exprs[0].Name.EqualString(sqlparser.TransactionStr)
}

func (s *Session) setNextTransaction(set *sqlparser.Set) error {
	if s.InTransaction() {
		return errInTransaction
	}
	next := s.settings.defaults
	if s.next != nil {
		next = *s.next
	}
	for _, assignment := range set.Exprs {
		var choice string
		if value, ok := assignment.Expr.(*sqlparser.SQLVal); ok {
			choice = string(value.Val)
		}
		switch choice {
		case sqlparser.TxReadOnly, sqlparser.TxReadWrite:
			next.readOnly = choice == sqlparser.TxReadOnly
		case sqlparser.IsolationLevelRepeatableRead, sqlparser.IsolationLevelReadCommitted, sqlparser.IsolationLevelReadUncommitted, sqlparser.IsolationLevelSerializable:
			next.repeatable, next.serializable = choice == sqlparser.IsolationLevelRepeatableRead, choice == sqlparser.IsolationLevelSerializable
		default:
			return sql.ErrUnknownSystemVariable.New(sqlparser.TransactionStr)
		}
	}
	s.next = &next
	return nil
}

type savepoint struct {
	name string
	storage.Savepoint
}

func (t *transaction) savepointIndex(name string) int {
	return slices.IndexFunc(t.savepoints, func(p savepoint) bool { return strings.EqualFold(p.name, name) })
}

func (s *Session) setSavepoint(name string) error {
	if !s.InTransaction() {
		if s.settings.autocommit {
			return nil // it would be gone with this statement's transaction
		}
		if err := s.begin(true); err != nil {
			return err
		}
	}
	t := &s.txn
	if i := t.savepointIndex(name); i >= 0 {
		t.savepoints = slices.Delete(t.savepoints, i, i+1)
	}
	t.savepoints = append(t.savepoints, savepoint{name, t.Savepoint()})
	return nil
}

// leaveSavepoint forgets the later savepoints, and either returns to the named
// one or forgets that too.
func (s *Session) leaveSavepoint(name string, rollBack bool) error {
	t := &s.txn
	i := t.savepointIndex(name)
	if i < 0 {
		return sql.ErrSavepointDoesNotExist.New(name)
	}
	if rollBack {
		t.RollbackTo(t.savepoints[i].Savepoint)
		i++
	}
	t.savepoints = slices.Delete(t.savepoints, i, len(t.savepoints))
	return nil
}

// lockTables keeps other transactions off the tables, for READ as for WRITE.
func (s *Session) lockTables(ctx *sql.Context, stmt *Statement) error {
	if err := s.commit(ctx); err != nil {
		return err
	}
	s.unlockTables()
	holder, err := s.server.store.Begin(false)
	if err != nil {
		return err
	}
	for err = storage.ErrStale; errors.Is(err, storage.ErrStale); {
		holder.BeginStatement(storage.Statement{TableWait: s.settings.tableWait})
		s.Statement = backend.Statement{Txn: holder}
		err = holder.EndStatement(s.guarded(ctx, stmt, func() error { return s.reserveTables(ctx, stmt) }))
		s.Statement = backend.Statement{}
	}
	if err != nil {
		holder.Rollback()
		return err
	}
	s.tableLocks = holder
	return nil
}

func (s *Session) reserveTables(ctx *sql.Context, stmt *Statement) error {
	if err := s.identity.Check(ctx, stmt.ast, stmt.text); err != nil {
		return err
	}
	bound, _, err := s.bind(ctx, stmt, nil)
	if err != nil {
		return err
	}
	transform.InspectWithOpaque(ctx, bound, func(_ *sql.Context, n sql.Node) bool {
		if resolved, ok := n.(*plan.ResolvedTable); ok && err == nil {
			if t, ok := sql.GetUnderlyingTable(resolved.Table).(*backend.Table); ok {
				err = s.Statement.Txn.ReserveTable(ctx, t.Definition())
			}
		}
		return err == nil
	})
	return err
}

func (s *Session) unlockTables() {
	if s.tableLocks != nil {
		s.tableLocks.Rollback()
		s.tableLocks = nil
	}
}
