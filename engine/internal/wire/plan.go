package wire

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/rowexec"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/mend"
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
	if create := indexesExpressions(stmt.ast); create != nil {
		return s.createInSteps(ctx, stmt, create, out)
	}
	earlier := len(s.Warnings())
	bound, flags, err := s.bind(ctx, stmt, params)
	if err != nil {
		return err
	}
	s.retireWarnings(ctx, bound, earlier)
	analyzed, err := s.analyze(ctx, stmt, bound, flags)
	if err != nil {
		return err
	}
	if describe, ok := analyzed.(*plan.DescribeQuery); ok && !describe.Format.Plan && !describe.Format.Analyze {
		return explain(ctx, describe.Query(), out)
	}
	var searches []string
	if stmt.class != classOther && !stmt.class.defines() {
		searches = searchesIn(ctx, analyzed)
	}
	return s.runPlan(ctx, stmt, analyzed, flags, searches, out)
}

func (s *Session) runPlan(ctx *sql.Context, stmt *Statement, analyzed sql.Node, flags *sql.QueryFlags, searches []string, out Sink) error {
	for _, node := range searches {
		s.server.opts.Observer.Search(node)
	}
	s.Statement.Live = s.Statement.Live || flags.IsSet(sql.QFlagTrigger)
	return s.drain(ctx, analyzed, flags, out, !stmt.current())
}

func (s *Session) bind(ctx *sql.Context, stmt *Statement, params Params) (sql.Node, *sql.QueryFlags, error) {
	if err := s.checkGeometryDefaults(stmt.ast); err != nil {
		return nil, nil, err
	}
	binder := planbuilder.New(ctx, s.server.analyzer.Catalog, nil)
	if params != nil {
		mend.Params(params)
		binder.SetBindings(params)
	}
	return binder.BindOnly(stmt.ast, stmt.text, &sql.QueryFlags{})
}

// retireWarnings drops the warnings of earlier statements, unless this one is
// there to show them, or is the SET that clients send in between.
func (s *Session) retireWarnings(ctx *sql.Context, bound sql.Node, earlier int) {
	switch n := bound.(type) {
	case *plan.Offset, *plan.Limit:
		s.retireWarnings(ctx, n.Children()[0], earlier)
	case *plan.Set:
	case plan.ShowWarnings:
		s.ClearWarningCount()
	default:
		newestFirst := s.Warnings()
		own := newestFirst[:max(len(newestFirst)-earlier, 0)]
		s.ClearWarnings()
		for _, w := range slices.Backward(own) {
			s.Warn(w)
		}
	}
}

func (s *Session) analyze(ctx *sql.Context, stmt *Statement, bound sql.Node, flags *sql.QueryFlags) (sql.Node, error) {
	planning := &s.Statement
	planning.Planning, planning.CountsOnce = plansAccess(bound), stmt.class == classQuery
	analyzed, err := bound, error(nil)
	if planning.Planning {
		analyzed, err = mend.Filters(ctx, bound)
	}
	if err == nil {
		analyzed, err = s.server.analyzer.Analyze(ctx, analyzed, nil, flags)
	}
	if err == nil && planning.Planning {
		analyzed, err = mend.Plan(ctx, analyzed)
	}
	if err == nil && planning.Planning {
		analyzed, err = pushdown.Plan(ctx, analyzed)
	}
	planning.Planning = false
	if err != nil || !stmt.current() && stmt.class != classCall {
		return analyzed, err
	}
	if analyzed, err = backend.DecodeIncoming(ctx, analyzed); err != nil {
		return nil, err
	}
	return backend.PlanLocks(ctx, analyzed)
}

// plansAccess reports whether analyzing a plan means choosing how to read rows,
// as opposed to describing or changing a table.
func plansAccess(bound sql.Node) bool { return !plan.IsDDLNode(bound) && !plan.IsShowNode(bound) }

func (s *Session) drain(ctx *sql.Context, analyzed sql.Node, flags *sql.QueryFlags, out Sink, stream bool) error {
	rows, err := s.server.analyzer.ExecBuilder.Build(ctx, analyzed, nil)
	if err != nil {
		return err
	}
	rows, schema, err := rowexec.FinalizeIters(ctx, analyzed, flags, rows)
	if err != nil {
		return err
	}
	if schema == nil {
		schema = analyzed.Schema(ctx)
	}
	out.Start(ctx, schema, stream)
	for err == nil {
		var row sql.Row
		if row, err = rows.Next(ctx); err == nil {
			err = cmp.Or(out.Row(ctx, row), ctx.Err())
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	if closeErr := rows.Close(ctx); err == nil {
		return closeErr
	}
	return err
}
