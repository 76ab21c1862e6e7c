package planner

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A cte is a common table expression, and the head of a list of those before it.
type cte struct {
	name string
	definition
	earlier *cte

	// shared is its plan, once it has one that takes no arguments.
	shared *exec.Derived
	query  *query
	// lastRound is set while its recursive part is bound, at this depth. query is then its first part.
	lastRound *exec.LastRound
	depth     int
}

func (c *cte) find(name sqlparser.TableName) *cte {
	for c != nil && (!name.DbQualifier.IsEmpty() || !strings.EqualFold(c.name, name.Name.String())) {
		c = c.earlier
	}
	return c
}

// with returns s with a clause's common table expressions added.
func (b *binder) with(s *scope, clause *sqlparser.With) *scope {
	if clause == nil {
		return s
	}
	wider := *s
	for i, e := range clause.Ctes {
		if slices.ContainsFunc(clause.Ctes[:i], func(other *sqlparser.CommonTableExpr) bool {
			return strings.EqualFold(other.As.String(), e.As.String())
		}) {
			b.check(sql.ErrDuplicateAliasOrTable.New(e.As.String()))
		}
		c := &cte{name: e.As.String(), definition: b.definitionOf(&wider, e.Expr), earlier: wider.ctes}
		c.columns = e.Columns
		if wider.ctes = c; clause.Recursive && c.tree != nil && mentions(c.tree, c.name) {
			c.bind = func(s *scope) *query { return b.recursion(s, c) }
		}
	}
	return &wider
}

func mentions(tree sqlparser.SQLNode, table string) (found bool) {
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		if e, ok := node.(*sqlparser.AliasedTableExpr); ok {
			name, _ := e.Expr.(sqlparser.TableName)
			found = found || name.DbQualifier.IsEmpty() && strings.EqualFold(name.Name.String(), table)
		}
		return !found, nil
	}, tree)
	return found
}

// common binds one mention of a common table expression.
func (b *binder) common(s *scope, t *table, c *cte, optional bool) *from {
	switch {
	case c.lastRound != nil && s.depth != c.depth:
		b.refuse(3577, "HY000", "In recursive query block of Recursive Common Table Expression '%s', the recursive table must be referenced only once, and not in any subquery", c.name)
	case c.lastRound != nil:
		s.repeats = true
		return b.read(s, t, c.lastRound, c.query, optional)
	case c.shared != nil:
		c.shared.Keep()
		return b.read(s, t, c.shared, c.query, optional)
	}
	if simple := b.mergeable(s, &c.definition, optional); simple != nil {
		return b.merge(s, t, &c.definition, simple, optional)
	}
	node, q := b.subtable(s, c.name, &c.definition)
	if node.Args == nil {
		c.shared, c.query = node, q
	}
	f := b.read(s, t, node, q, optional)
	if q.narrow != nil {
		// Only when all is bound is it known that no other mention wants other rows.
		t.sources[0].query = &query{narrow: func(condition sql.Expression, first int) {
			b.afterBinding = append(b.afterBinding, func() {
				if !node.Kept() {
					q.narrow(condition, first)
				}
			})
		}}
	}
	return f
}

// recursion binds the query of a common table expression that names itself.
func (b *binder) recursion(s *scope, c *cte) *query {
	whole, ok := bare(c.tree).(*sqlparser.SetOp)
	if !ok {
		b.check(sql.ErrRecursiveCTEMissingUnion.New(c.name))
	}
	s = b.with(s, whole.With)
	var steps []sqlparser.SelectStatement
	first, distinct := sqlparser.SelectStatement(whole), false
	for mentions(first, c.name) {
		union, ok := first.(*sqlparser.SetOp)
		if !ok {
			b.refuse(3574, "HY000", "Recursive Common Table Expression '%s' should have one or more non-recursive query blocks followed by one or more recursive ones", c.name)
		}
		if _, nested := union.Right.(*sqlparser.SetOp); nested || !strings.HasPrefix(union.Type, sqlparser.UnionStr) {
			b.check(sql.ErrRecursiveCTENotUnion.New())
		}
		first, steps, distinct = union.Left, append(steps, union.Right), distinct || union.Type != sqlparser.UnionAllStr
	}

	// The first part decides the types, and the others can give it NULLs.
	start := b.query(s, first)
	start.columns = b.rename(start.columns, c.columns)
	q := &query{rows: guessedRows}
	for i, result := range start.columns {
		typ := scalar.TypeOf(b.ctx, result.expr)
		if types.IsInteger(typ) {
			typ = types.Int64
		} else if text, ok := typ.(types.StringType); ok && types.IsTextOnly(typ) {
			typ = types.CreateLongText(text.Collation())
		}
		q.columns = append(q.columns, &column{name: result.name, expr: expression.NewGetField(i, typ, result.name, true)})
	}
	inner := *s
	self := &cte{name: c.name, earlier: s.ctes, lastRound: new(exec.LastRound), depth: s.depth, query: &query{columns: q.columns, rows: 1}}
	inner.ctes = self
	parts := []func(use) exec.Node{b.converted(start, q)}
	for _, step := range slices.Backward(steps) {
		parts = append(parts, b.converted(b.query(&inner, step), q))
	}

	setting, err := b.ctx.GetSessionVariable(b.ctx, "cte_max_recursion_depth")
	b.check(err)
	rounds, _, _ := types.Int64.Convert(b.ctx, setting)
	like := q.like()
	q.build = func(u use) exec.Node {
		n := &exec.Recursion{Binary: exec.Binary{Left: parts[0](u), Right: parts[1](u)}, Last: self.lastRound, MaxRounds: rounds.(int64)}
		for _, part := range parts[2:] {
			n.Right = &exec.Union{Binary: exec.Binary{Left: n.Right, Right: part(u)}}
		}
		if distinct {
			n.Distinct = scalar.OrdersOf(b.ctx, like)
		}
		return n
	}
	return b.arranged(s, q, whole.OrderBy, whole.Limit)
}
