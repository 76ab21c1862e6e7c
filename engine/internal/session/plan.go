package session

import (
	"cmp"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/storage"
)

// evaluate plans and executes a statement inside its bracket.
func (s *Session) evaluate(ctx *sql.Context, stmt *Statement, params Params, out Sink) error {
	if params == nil {
		params = Params{}
	}
	s.dropGeometryPrefixes(stmt.ast)
	switch ast := stmt.ast.(type) {
	case *sqlparser.Explain:
		return s.explain(ctx, stmt, ast, params, out)
	case *sqlparser.DDL:
		if ast.Action == sqlparser.RenameStr {
			return cmp.Or(s.rename(ctx, stmt, ast), succeed(ctx, out, 0))
		} else if indexesExpressions(ast) != nil {
			return s.createInSteps(ctx, stmt, ast, out)
		} else if ast.OptSelect != nil {
			return s.createFromQuery(ctx, stmt, ast, params, out)
		} else if ast.OptLike != nil {
			return s.createLike(ctx, stmt, ast, out)
		}
	case *sqlparser.Show:
		if view := viewShownBy(ctx, ast); view != nil {
			s.ClearWarnings()
			result, err := inspect.ShowView(view)
			return show(ctx, out, result, err)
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
	return s.runPlan(ctx, stmt, planned, planned.Columns, inspect.Searches(planned.Root), out)
}

// plan returns nil for a statement that is go-mysql-server's to run.
func (s *Session) plan(ctx *sql.Context, stmt planner.Statement) (*planner.Plan, error) {
	switch stmt.Tree.(type) {
	case *sqlparser.Update, *sqlparser.Delete:
		stmt.Keyed = s.settings.safeUpdates && !stmt.Explained
	}
	planned, err := s.planner.Plan(ctx, stmt)
	if planned == nil {
		return nil, err
	}
	if err = pushdown.Plan(ctx, &planned.Root); err == nil && stmt.Keyed && inspect.ScansToChange(planned.Root) {
		err = code{1175, "HY000"}.errorf("You are using safe update mode and you tried to update a table without a WHERE that uses a KEY column.")
	}
	return planned, err
}

// planQuery plans a query that is part of a statement.
func (s *Session) planQuery(ctx *sql.Context, stmt *Statement, query sqlparser.SelectStatement, params Params) (*planner.Plan, error) {
	planned, err := s.planner.Query(ctx, planner.Statement{Tree: query, Text: stmt.text, Params: params})
	if err == nil {
		err = pushdown.Plan(ctx, &planned.Root)
	}
	if err == nil {
		s.observeSearches(inspect.Searches(planned.Root))
	}
	return planned, err
}

func (s *Session) observeSearches(searches []string) {
	for _, node := range searches {
		s.server.opts.Observer.Search(node)
	}
}

func (s *Session) runPlan(ctx *sql.Context, stmt *Statement, planned *planner.Plan, columns sql.Schema, searches []string, out Sink) error {
	s.observeSearches(searches)
	s.lastPlan = planned.Root
	out.Start(ctx, Head{columns, planned.Origins, !stmt.current() && !s.Statement.Serializable})
	if s.server.opts.Shard {
		return planned.Run(ctx, func(row sql.Row) error { return out.Row(ctx, withUnsignedZeros(row)) })
	}
	return planned.Run(ctx, func(row sql.Row) error { return out.Row(ctx, row) })
}

// withUnsignedZeros gives 0 for -0, which are one group here. A proxy that merges groups by their
// bits would split that one, such as the cell at ROUND(x) = 0, by what each shard happened to show.
func withUnsignedZeros(row sql.Row) sql.Row {
	for i, v := range row {
		if x, ok := v.(float64); ok && x == 0 && math.Signbit(x) {
			row = row.Copy()
			row[i] = 0.0
		} else if x, ok := v.(float32); ok && x == 0 && math.Signbit(float64(x)) {
			row = row.Copy()
			row[i] = float32(0)
		}
	}
	return row
}

// retireWarnings drops the given number of warnings, which are those of earlier statements.
func (s *Session) retireWarnings(earlier int) {
	all := s.Warnings()
	s.ClearWarnings()
	for _, w := range all[min(earlier, len(all)):] {
		s.Warn(w)
	}
}

func (s *Session) explain(ctx *sql.Context, stmt *Statement, ast *sqlparser.Explain, params Params, out Sink) error {
	format, err := inspect.FormatOf(ast)
	if err != nil {
		return err
	}
	s.ClearWarnings()
	planned, err := s.plan(ctx, planner.Statement{Tree: ast.Statement, Text: stmt.text, Params: params, Explained: true})
	if planned == nil || err != nil {
		return cmp.Or(err, backend.Unsupported("EXPLAIN of this statement"))
	}
	if ast.Analyze {
		exec.Count(&planned.Root)
		if err := planned.Run(ctx, func(sql.Row) error { return nil }); err != nil {
			return err
		}
	}
	result, err := format.Explain(planned.Root)
	return show(ctx, out, result, err)
}

func viewShownBy(ctx *sql.Context, ast *sqlparser.Show) *storage.Object {
	database, name := ast.Table.DbQualifier.String(), ast.Table.Name.String()
	if kind := strings.ToLower(ast.Type); kind == sqlparser.CreateViewStr || kind == sqlparser.CreateTableStr && !backend.IsTemporary(ctx, database, name) {
		return backend.FindView(ctx, database, name)
	}
	return nil
}
