package planner

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A definition is the query behind a derived table, a view or a common table expression.
type definition struct {
	tree sqlparser.SelectStatement
	// columns, if set, renames its results.
	columns sqlparser.Columns
	// ctes are those that it can name, and sees the depth of the deepest block.
	ctes    *cte
	sees    int
	lateral bool
	// updatable says that rows can be changed through it, if it is merged.
	updatable bool
	// bind, if set, takes the place of binding the tree.
	bind func(*scope) *query
}

// definitionOf returns that of a subquery or of VALUES, which stands in s.
func (b *binder) definitionOf(s *scope, e sqlparser.SimpleTableExpr) definition {
	d := definition{ctes: s.ctes, sees: s.depth - 1}
	if sub, ok := e.(*sqlparser.Subquery); ok {
		d.tree, d.columns = sub.Select, sub.Columns
	} else {
		list := e.(*sqlparser.ValuesStatement)
		d.bind, d.columns = func(s *scope) *query { return b.rowList(s, list.Rows) }, list.Columns
	}
	return d
}

func (b *binder) derived(s *scope, t *table, d *definition, optional bool) *from {
	if simple := b.mergeable(s, d, optional); simple != nil {
		return b.merge(s, t, d, simple, optional)
	}
	node, q := b.subtable(s, t.name, d)
	f := b.read(s, t, node, q, optional)
	t.sources[0].query = q
	return f
}

// subtable binds a definition as a plan of its own.
func (b *binder) subtable(s *scope, name string, d *definition) (*exec.Derived, *query) {
	inner := b.nested(s.in(false, false), true)
	if inner.ctes = d.ctes; !d.lateral {
		inner.sees = d.sees
	}
	var q *query
	if d.bind != nil {
		q = d.bind(inner)
	} else {
		q = b.query(inner, d.tree)
	}
	q.columns = b.rename(q.columns, d.columns)
	b.subplans = append(b.subplans, subplan{inner.call, q})
	return &exec.Derived{Subplan: inner.call, Name: name}, q
}

func (b *binder) read(s *scope, t *table, node exec.Node, q *query, optional bool) *from {
	f := b.source(s, t, q.schema(b.ctx), &joins.Source{Node: node, Rows: q.rows}, optional)
	t.sources[0].keys = q.keys
	return f
}

// rename returns copies of some results, under the names that they have as a table's columns.
func (b *binder) rename(results []*column, names sqlparser.Columns) []*column {
	if names != nil && len(names) != len(results) {
		b.check(sql.ErrColumnCountMismatch.New())
	}
	columns := make([]*column, len(results))
	for i, result := range results {
		c := *result
		if names != nil {
			c.name = names[i].String()
		}
		columns[i] = &c
	}
	return columns
}

// mergeable returns a definition's query if that only joins, filters and computes, so that
// its tables can be those of the block that reads it. On the optional side of an outer
// join, its results must be columns, since only those become NULL.
func (b *binder) mergeable(s *scope, d *definition, optional bool) *sqlparser.Select {
	q, ok := bare(d.tree).(*sqlparser.Select)
	if !ok || b.plain && !s.writes || d.lateral || d.bind != nil || len(s.sources) > joins.MaxTables/2 ||
		q.From == nil || q.With != nil || q.Into != nil || q.QueryOpts.Distinct ||
		q.GroupBy != nil || q.Having != nil || q.OrderBy != nil || q.Limit != nil {
		return nil
	}
	for _, result := range q.SelectExprs {
		e := argument(result)
		name, isName := e.(*sqlparser.ColName)
		if e != nil && optional && (!isName || d.sees >= 0 || strings.HasPrefix(sqlparser.String(name), "@")) || !isPlain(e) {
			return nil
		}
	}
	if s.computing >= maxComputing && hasComputedResult(q) && !s.writes {
		return nil
	}
	return q
}

// A merged result is computed at each mention, so results made of such results multiply
// the work. maxComputing is how many layers of them are merged.
const maxComputing = 3

func hasComputedResult(q *sqlparser.Select) bool {
	return slices.ContainsFunc(q.SelectExprs, func(result sqlparser.SelectExpr) bool {
		_, isName := argument(result).(*sqlparser.ColName)
		return !isName && argument(result) != nil
	})
}

// isPlain reports whether an expression can be evaluated again wherever it is named.
func isPlain(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case *sqlparser.Subquery, *sqlparser.ExistsExpr, *sqlparser.GroupConcatExpr:
		return false
	case *sqlparser.FuncExpr:
		if name := e.Name.Lowered(); e.Over != nil || isAggregate(name) || name == dialect.Assign || !scalar.IsSteady(name) {
			return false
		}
	}
	return !slices.ContainsFunc(operandsOf(e), func(e sqlparser.Expr) bool { return !isPlain(e) })
}

// operandsOf returns nil for each that is left out.
func operandsOf(e sqlparser.Expr) (operands []sqlparser.Expr) {
	switch e := e.(type) {
	case *sqlparser.ParenExpr:
		operands = sqlparser.Exprs{e.Expr}
	case *sqlparser.AndExpr:
		operands = sqlparser.Exprs{e.Left, e.Right}
	case *sqlparser.OrExpr:
		operands = sqlparser.Exprs{e.Left, e.Right}
	case *sqlparser.ComparisonExpr:
		operands = sqlparser.Exprs{e.Left, e.Right, e.Escape}
	case sqlparser.ValTuple:
		operands = e
	}
	withOperands(e, func(operand sqlparser.Expr) sqlparser.Expr {
		operands = append(operands, operand)
		return operand
	})
	return operands
}

func (b *binder) merge(s *scope, t *table, d *definition, q *sqlparser.Select, optional bool) *from {
	inner := &scope{block: s.block, ctes: d.ctes, outer: s.outer, call: s.call, depth: s.depth, sees: min(s.sees, d.sees)}
	if inner.computing = s.computing; hasComputedResult(q) {
		inner.computing++
	}
	before := len(s.sources)
	f := b.from(inner, q.From, optional)
	t.sources, t.readOnly = slices.Clip(s.sources[before:]), !d.updatable
	if inner.names = f.names; q.Where != nil {
		f.Require(b.condition(inner, q.Where.Expr))
	}
	t.columns = b.rename(b.results(inner, q.SelectExprs), d.columns)
	for _, c := range t.columns {
		if c.table = t; position(c.expr) < 0 {
			c.expr = &computed{exec.Like{Expression: c.expr}, scalar.TypeOf(b.ctx, c.expr), t.name + "." + c.name}
		}
	}
	f.names = t.names()
	return f
}

// A computed is a column of a merged table. It compares as a column does, and shows as its
// name: with views on views, its text could double at each.
type computed struct {
	exec.Like
	typ  sql.Type
	name string
}

func (*computed) StandsForColumn()             {}
func (*computed) Transparent()                 {}
func (c *computed) String() string             { return c.name }
func (c *computed) Type(*sql.Context) sql.Type { return c.typ }
func (c *computed) Children() []sql.Expression { return []sql.Expression{c.Expression} }

func (c *computed) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return expression.NewGetField(0, c.typ, "", true).CollationCoercibility(ctx)
}

func (c *computed) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &computed{exec.Like{Expression: children[0]}, c.typ, c.name}, nil
}

// narrowSubtables gives each derived table a copy of the conditions that read only it.
func (b *binder) narrowSubtables(bl *block, conditions []sql.Expression) {
	for _, source := range bl.sources {
		for _, e := range conditions {
			if source.query != nil && source.query.narrow != nil && !source.optional && readsOnly(b.ctx, e, source.Places) {
				source.query.narrow(e, source.From)
			}
			if source.focus != nil && !source.optional {
				source.focus(e)
			}
		}
	}
}

// readsOnly reports whether a condition depends on some places, and on nothing else that changes.
func readsOnly(ctx *sql.Context, condition sql.Expression, places exec.Places) bool {
	return exec.ReadsRow(condition) && !scalar.Volatile(condition) && !transform.InspectExpr(ctx, condition, func(_ *sql.Context, e sql.Expression) bool {
		_, isQuery := e.(exec.Subquery)
		_, isOuter := e.(*exec.Outer)
		return isQuery || isOuter || position(e) >= 0 && !places.Has(position(e))
	})
}

// substitute returns a condition on a table's columns, which start at a place, as one on
// the expressions behind them.
func (b *binder) substitute(condition sql.Expression, first int, behind []sql.Expression) sql.Expression {
	inner, _, err := transform.Expr(b.ctx, condition, func(_ *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if position(e) < 0 {
			return e, transform.SameTree, nil
		}
		value := behind[position(e)-first]
		if position(value) < 0 {
			value = &computed{exec.Like{Expression: value}, scalar.TypeOf(b.ctx, value), value.String()}
		}
		return value, transform.NewTree, nil
	})
	b.check(err)
	return inner
}
