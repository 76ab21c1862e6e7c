package session

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
)

// The statements of a function or a trigger run within the statement that calls or
// fires it. They share its transaction and its fate: if it fails or is run again,
// what they wrote is undone.

// An enclosure is a statement that is running, or else the table of a trigger that is.
type enclosure struct {
	stmt   *Statement
	firing routine.Name
}

func (r *routines) push(e enclosure) (pop func()) {
	r.enclosures = append(r.enclosures, e)
	return func() { r.enclosures = slices.Delete(r.enclosures, len(r.enclosures)-1, len(r.enclosures)) }
}

// checkWithin fails for a statement that cannot be part of another. A function or
// trigger cannot be created with one, but can call a procedure that has one.
func (stmt *Statement) checkWithin() error {
	switch ast := stmt.ast.(type) {
	case *sqlparser.Savepoint, *sqlparser.RollbackSavepoint, *sqlparser.ReleaseSavepoint:
		return backend.Unsupported("savepoints in a stored function or trigger")
	case *sqlparser.Set:
		if routine.SetsAutocommit(ast) {
			return code{1445, "HY000"}.errorf("Not allowed to set autocommit from a stored function or trigger")
		}
	}
	switch {
	case stmt.class == classPrepared:
		return code{1336, "0A000"}.errorf("Dynamic SQL is not allowed in stored function or trigger")
	case stmt.class == classTransaction, stmt.class.defines():
		return errInTrigger
	}
	return nil
}

// within is transact for a statement that is part of another.
func (s *Session) within(ctx *sql.Context, stmt *Statement, work func() error) error {
	if len(s.routines.enclosures) > maxStatementDepth {
		return code{1436, "HY000"}.errorf("Functions and triggers are nested too deep")
	}
	if stmt.current() {
		if s.txn.readOnly {
			return sql.ErrReadOnlyTransaction.New()
		}
		if err := cmp.Or(s.checkTargets(stmt), s.admitWrite(ctx, stmt)); err != nil {
			return err
		}
		s.routines.wrote = true
	}
	outer := s.Statement
	defer func() { s.Statement = outer }()
	s.Statement = backend.Statement{Txn: outer.Txn, Durable: outer.Durable, Serializable: outer.Serializable, Temporary: stmt.isTemporary(), Locks: stmt.locks}
	return unwrapRowError(outer.Txn.Within(stmt.current() || outer.Serializable, work))
}

// MayRunAgain reports whether a query has called a function that writes or locks.
// It can then turn out stale, and so must hold back its rows.
func (s *Session) MayRunAgain() bool { return s.routines.wrote }

// checkTargets keeps the innermost statement from the tables that those around it write.
func (s *Session) checkTargets(stmt *Statement) error {
	enclosures := s.routines.enclosures
	for _, target := range s.targetsOf(stmt) {
		isTarget := func(n routine.Name) bool {
			return strings.EqualFold(n.Name, target.Name) && strings.EqualFold(n.Database, target.Database)
		}
		for _, e := range enclosures[:len(enclosures)-1] {
			if isTarget(e.firing) || e.stmt != nil && slices.ContainsFunc(s.targetsOf(e.stmt), isTarget) {
				return sql.ErrTriggerTableInUse.New(target.Name)
			}
		}
	}
	return nil
}

// targetsOf returns the tables that a statement writes.
func (s *Session) targetsOf(stmt *Statement) (targets []routine.Name) {
	name := func(table sqlparser.TableName) routine.Name {
		return routine.Name{Database: cmp.Or(table.DbQualifier.String(), stmt.database), Name: table.Name.String()}
	}
	among := func(from sqlparser.TableExprs, written func(table routine.Name, alias string) bool) {
		eachTable(from, func(table sqlparser.TableName, alias sqlparser.TableIdent) {
			if written(name(table), cmp.Or(alias.String(), table.Name.String())) {
				targets = append(targets, name(table))
			}
		})
	}
	switch ast := stmt.ast.(type) {
	case *sqlparser.Insert:
		return []routine.Name{name(ast.Table)}
	case *sqlparser.Load:
		return []routine.Name{name(ast.Table)}
	case *sqlparser.Delete:
		among(ast.TableExprs, func(_ routine.Name, alias string) bool {
			return len(ast.Targets) == 0 || slices.ContainsFunc(ast.Targets, func(t sqlparser.TableName) bool { return strings.EqualFold(t.Name.String(), alias) })
		})
	case *sqlparser.Update:
		among(ast.TableExprs, func(table routine.Name, alias string) bool {
			def := s.Catalog().Table(table.Database, table.Name)
			return slices.ContainsFunc(ast.Exprs, func(e *sqlparser.AssignmentExpr) bool {
				if e.Name.Qualifier.IsEmpty() {
					return def == nil || def.Column(e.Name.Name.String()) >= 0
				}
				return strings.EqualFold(e.Name.Qualifier.Name.String(), alias)
			})
		})
	}
	return targets
}

// eachTable visits the tables of a FROM, and not those of its subqueries.
func eachTable(from sqlparser.TableExprs, visit func(table sqlparser.TableName, alias sqlparser.TableIdent)) {
	for _, e := range from {
		switch e := e.(type) {
		case *sqlparser.AliasedTableExpr:
			if table, ok := e.Expr.(sqlparser.TableName); ok {
				visit(table, e.As)
			}
		case *sqlparser.JoinTableExpr:
			eachTable(sqlparser.TableExprs{e.LeftExpr, e.RightExpr}, visit)
		case *sqlparser.ParenTableExpr:
			eachTable(e.Exprs, visit)
		}
	}
}
