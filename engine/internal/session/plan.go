package session

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
)

// A Sink receives a statement's result.
type Sink interface {
	// Start begins a result, in place of any that has not been sent. A statement
	// with no rows has a nil schema, or one row that holds a types.OkResult. The
	// rows must be held back until the statement has ended, unless stream is set.
	Start(ctx *sql.Context, schema sql.Schema, stream bool)
	Row(ctx *sql.Context, row sql.Row) error
	// Sent reports whether any of the result has reached the client.
	Sent() bool
}

// A Buffer is a Sink that keeps the result.
type Buffer struct {
	Schema sql.Schema
	Rows   []sql.Row
}

// Start implements Sink.
func (b *Buffer) Start(_ *sql.Context, schema sql.Schema, _ bool) { *b = Buffer{Schema: schema} }

// Row implements Sink.
func (b *Buffer) Row(_ *sql.Context, row sql.Row) error {
	b.Rows = append(b.Rows, row)
	return nil
}

// Sent implements Sink.
func (*Buffer) Sent() bool { return false }

// evaluate plans and executes a statement inside its bracket.
func (s *Session) evaluate(ctx *sql.Context, stmt *Statement, params Params, out Sink) error {
	if params == nil {
		params = Params{}
	}
	switch ast := stmt.ast.(type) {
	case *sqlparser.Explain:
		return s.explain(ctx, stmt, ast, params, out)
	case *sqlparser.DDL:
		if indexesExpressions(ast) != nil {
			return s.createInSteps(ctx, stmt, ast, out)
		} else if ast.OptSelect != nil {
			return s.createFromQuery(ctx, stmt, ast, params, out)
		} else if ast.OptLike != nil {
			return s.createLike(ctx, stmt, ast, out)
		}
	case *sqlparser.AlterTable:
		return s.alter(ctx, stmt, ast, params, out)
	}
	earlier := len(s.Warnings())
	planned, err := s.plan(ctx, planner.Statement{Tree: stmt.ast, Text: stmt.text, Params: params})
	if err != nil {
		return err
	}
	if planned == nil {
		return s.delegate(ctx, stmt, params, out)
	}
	s.retireWarnings(earlier)
	return s.runPlan(ctx, stmt, planned, searchesIn(planned.Root), out)
}

// plan returns nil for a statement that is go-mysql-server's to run.
func (s *Session) plan(ctx *sql.Context, stmt planner.Statement) (*planner.Plan, error) {
	planned, err := s.planner.Plan(ctx, stmt)
	if planned == nil {
		return nil, err
	}
	return planned, pushdown.Plan(ctx, &planned.Root)
}

// planQuery plans a query that is part of a statement.
func (s *Session) planQuery(ctx *sql.Context, stmt *Statement, query sqlparser.SelectStatement, params Params) (*planner.Plan, error) {
	planned, err := s.planner.Query(ctx, planner.Statement{Tree: query, Text: stmt.text, Params: params})
	if err == nil {
		err = pushdown.Plan(ctx, &planned.Root)
	}
	if err == nil {
		s.observeSearches(searchesIn(planned.Root))
	}
	return planned, err
}

func (s *Session) observeSearches(searches []string) {
	for _, node := range searches {
		s.server.opts.Observer.Search(node)
	}
}

func (s *Session) runPlan(ctx *sql.Context, stmt *Statement, planned *planner.Plan, searches []string, out Sink) error {
	s.observeSearches(searches)
	out.Start(ctx, planned.Columns, !stmt.current())
	return planned.Run(ctx, func(row sql.Row) error { return out.Row(ctx, row) })
}

// retireWarnings drops the given number of warnings, which are those of earlier statements.
func (s *Session) retireWarnings(earlier int) {
	all := s.Warnings()
	s.ClearWarnings()
	for _, w := range all[min(earlier, len(all)):] {
		s.Warn(w)
	}
}
