package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A query is a SELECT, a set operation or VALUES, bound.
type query struct {
	columns []*column
	// rows is a guess at their number, and keys are sets of columns that tell them apart.
	rows float64
	keys [][]int
	// build is the second pass.
	build func(use) exec.Node
	// narrow, if set, offers it a condition that its reader will test. The columns start
	// at the given place there.
	narrow func(condition sql.Expression, first int)
	// scope is set if it is one SELECT.
	scope *scope
}

// A use says how a query is run.
type use struct {
	// repeats says that it runs many times in one statement.
	repeats bool
}

// like returns an expression of each column's type and collation.
func (q *query) like() []sql.Expression { return expressions(q.columns) }

func expressions(columns []*column) []sql.Expression {
	list := make([]sql.Expression, len(columns))
	for i, c := range columns {
		list[i] = c.expr
	}
	return list
}

func (q *query) schema(ctx *sql.Context) sql.Schema { return schemaOf(ctx, q.columns) }

// declaredAs returns results as the columns of a table or a view that is made of them.
func declaredAs(ctx *sql.Context, results []*column) sql.Schema {
	schema := schemaOf(ctx, results)
	for i, c := range results {
		schema[i].Type = scalar.ColumnTypeOf(ctx, c.expr)
	}
	return schema
}

func schemaOf(ctx *sql.Context, columns []*column) sql.Schema {
	schema, backing := make(sql.Schema, len(columns)), make([]sql.Column, len(columns))
	for i, c := range columns {
		described := &backing[i]
		described.Name, described.Type, described.Nullable = c.name, scalar.TypeOf(ctx, c.expr), c.expr.IsNullable(ctx)
		if c.table != nil {
			described.Source = c.table.name
		}
		if o := c.origin; o != nil {
			described.DatabaseSource, described.PrimaryKey, described.AutoIncrement = o.DatabaseSource, o.PrimaryKey, o.AutoIncrement
			described.Default = o.Default
		}
		schema[i] = described
	}
	return schema
}

// bare returns a query without its parentheses.
func bare(tree sqlparser.SelectStatement) sqlparser.SelectStatement {
	if inner, ok := tree.(*sqlparser.ParenSelect); ok {
		return bare(inner.Select)
	}
	return tree
}

// query binds a query in the scope of its plan, which has no block yet.
func (b *binder) query(s *scope, tree sqlparser.SelectStatement) *query {
	b.check(b.ctx.Err())
	if s.depth > 0 && tree.GetInto() != nil {
		b.refuse(3954, "HY000", "Misplaced INTO clause, INTO is not allowed inside subqueries, and must be placed at end of UNION clauses")
	}
	if op, ok := bare(tree).(*sqlparser.SetOp); ok {
		s = b.with(s, op.With)
		return b.arranged(s, b.setOperation(s, op), op.OrderBy, op.Limit)
	}
	one := bare(tree).(*sqlparser.Select)
	return b.selection(b.with(s, one.With), one)
}

// result binds a query whose rows go to the client, or INTO something.
func (b *binder) result(tree sqlparser.SelectStatement) (func() exec.Node, sql.Schema) {
	sql.IncrementStatusVariable(b.ctx, "Com_select", 1)
	q := b.query(&scope{sees: -1}, tree)
	if into := bare(tree).GetInto(); into != nil {
		return b.into(q, into)
	}
	b.origins = originsOf(b.ctx, q.columns)
	return func() exec.Node {
		root := q.build(use{})
		top := root
		if project, ok := top.(*exec.Project); ok {
			top = project.Input
		}
		if b.page, _ = top.(*exec.Limit); b.page != nil {
			return root
		}
		if unlimited, count := sql.HasDefaultValue(b.ctx, b.ctx.Session, "sql_select_limit"); !unlimited {
			return &exec.Limit{Unary: exec.Unary{Input: root}, Page: &exec.Page{Count: expression.NewLiteral(count, types.Uint64)}}
		}
		return root
	}, q.schema(b.ctx)
}

// into stores a query's rows in variables or a file.
func (b *binder) into(q *query, clause *sqlparser.Into) (func() exec.Node, sql.Schema) {
	one := sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: new(sqlparser.NullVal)}}
	bound, _, err := b.builtin.BindOnly(&sqlparser.Select{SelectExprs: one, Into: clause}, "", nil)
	b.check(err)
	spelled := make([]*column, len(q.columns))
	for i, c := range q.columns {
		spelled[i] = &column{name: c.name, expr: scalar.AsText(b.ctx, exec.Operand(i, c.expr))}
	}
	return func() exec.Node {
		rows := &exec.Project{Unary: exec.Unary{Input: q.build(use{})}, Columns: expressions(spelled)}
		return &exec.Into{Unary: exec.Unary{Input: rows}, Clause: bound.(*plan.Into), Columns: schemaOf(b.ctx, spelled), Builder: b.Analyzer.ExecBuilder}
	}, types.OkResultSchema
}

// arranged returns a query with an ORDER BY and a LIMIT after it, which name only its results.
func (b *binder) arranged(outside *scope, q *query, order sqlparser.OrderBy, limit *sqlparser.Limit) *query {
	if order == nil && limit == nil {
		return q
	}
	s := *outside
	s.block = &block{width: len(q.columns)}
	for i, c := range q.schema(b.ctx) {
		s.results = append(s.results, &column{name: c.Name, expr: expression.NewGetField(i, c.Type, c.Name, c.Nullable)})
	}
	for _, key := range order {
		if name, ok := key.Expr.(*sqlparser.ColName); ok && !name.Qualifier.IsEmpty() {
			b.check(planbuilder.ErrQualifiedOrderBy.New(name.Qualifier.Name.String()))
		}
	}
	s.aliases = s.results
	keys, page := b.orderBy(&s, order), b.limit(&s, limit)
	arranged := &query{columns: q.columns, rows: q.rows, keys: q.keys}
	if limit == nil {
		arranged.narrow = q.narrow
	}
	arranged.build = func(u use) exec.Node {
		countsAll := b.countsAll && s.depth == 0
		return paged(sorted(q.build(u), keys, page, countsAll), page, countsAll)
	}
	return arranged
}

// sorted sorts n by any keys. Only a page of the rows is wanted, unless all is set.
func sorted(n exec.Node, keys scalar.Keys, page *exec.Page, all bool) exec.Node {
	if keys == nil {
		return n
	}
	if all {
		page = nil
	}
	return &exec.Sort{Unary: exec.Unary{Input: n}, Keys: keys, Page: page}
}

func paged(n exec.Node, page *exec.Page, countsAll bool) exec.Node {
	if page == nil {
		return n
	}
	return &exec.Limit{Unary: exec.Unary{Input: n}, Page: page, CountsAll: countsAll}
}
