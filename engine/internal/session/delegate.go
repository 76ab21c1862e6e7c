package session

import (
	"cmp"
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// delegate has go-mysql-server run a statement: a definition, a SHOW, a SET and the like.
// It is given none of the queries within them.
func (s *Session) delegate(ctx *sql.Context, stmt *Statement, params Params, out Sink) error {
	earlier := len(s.Warnings())
	bound, flags, err := s.bind(ctx, stmt, params)
	if err != nil {
		return err
	}
	// Clients send a SET between a statement and their SHOW WARNINGS.
	if _, sets := bound.(*plan.Set); showsWarnings(bound) {
		s.ClearWarningCount()
	} else if !sets {
		s.retireWarnings(earlier)
	}
	run := func() error { return s.runBound(ctx, stmt, bound, flags, out) }
	switch ast := stmt.ast.(type) {
	case *sqlparser.Set:
		return s.set(ctx, stmt, bound, flags, out)
	case *sqlparser.DDL:
		if ast.ViewSpec != nil {
			if err := s.declareView(ctx, ast.ViewSpec); err != nil {
				return err
			}
		}
	}
	if stmt.class == classAccounts {
		return s.identity.Around(ctx, stmt.ast, stmt.says("IDENTIFIED"), stmt.options, run)
	}
	return run()
}

func showsWarnings(bound sql.Node) bool {
	switch n := bound.(type) {
	case *plan.Offset, *plan.Limit:
		return showsWarnings(n.Children()[0])
	}
	_, shows := bound.(plan.ShowWarnings)
	return shows
}

// bind only describes the placeholders if params is nil.
func (s *Session) bind(ctx *sql.Context, stmt *Statement, params Params) (_ sql.Node, _ *sql.QueryFlags, err error) {
	tree := stmt.ast
	switch ast := tree.(type) {
	case *sqlparser.Set:
		tree, err = s.withPlannedValues(ctx, stmt, ast, params)
	case *sqlparser.DDL:
		tree, err = s.withoutQuery(ctx, ast, stmt.text, s.GetCurrentDatabase())
	}
	if err = cmp.Or(err, s.checkGeometryDefaults(stmt.ast)); err != nil {
		return nil, nil, err
	}
	binder := planbuilder.New(ctx, s.server.analyzer.Catalog, nil)
	if len(params) > 0 {
		binder.SetBindings(params)
	}
	return binder.BindOnly(tree, stmt.text, new(sql.QueryFlags))
}

// withOwnLike replaces the LIKE of a filter, such as a SHOW's. The analyzer would compare
// with the pattern's prefix as it is written, escapes and all.
func withOwnLike(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
	if _, filters := n.(*plan.Filter); !filters {
		return n, transform.SameTree, nil
	}
	return transform.OneNodeExpressions(ctx, n, func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if like, ok := e.(*expression.Like); ok {
			own, err := scalar.NewLike(ctx, like.LeftChild, like.RightChild, like.Escape)
			return own, transform.NewTree, err
		}
		return e, transform.SameTree, nil
	})
}

func (s *Session) runBound(ctx *sql.Context, stmt *Statement, bound sql.Node, flags *sql.QueryFlags, out Sink) error {
	s.Statement.Keys, s.Statement.Unsigned = declaredKeys(stmt.ast), declaredSigns(stmt.ast)
	analyzed, _, err := backend.RevealConstraints(ctx, bound)
	if err == nil {
		analyzed, _, err = transform.Node(ctx, analyzed, withOwnLike)
	}
	if err == nil {
		analyzed, err = s.server.analyzer.Analyze(ctx, analyzed, nil, flags)
	}
	if err != nil {
		return err
	}
	backend.DecodeIncoming(ctx, analyzed)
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
	out.Start(ctx, Head{Columns: schema, Streams: !stmt.current() && !s.Statement.Serializable})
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
