package family

import (
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// subquery puts subqueries, up to two deep, in WHERE, ON, the select list, ORDER BY and aggregates.
func subquery(g *generator) *tree.Statement {
	g.nesting = pick(g, 1, 1, 2)
	// The outer query leaves room for the inner ones.
	f := g.joined(pick(g, 1, 1, 1, 2, 2, 3), nil, func(room int) source { return g.table(room / 20) })
	q := g.selection(f, 0, pick(g, 0, 0, 1))
	switch choice := g.IntN(20); {
	case choice < 11:
		q.where = append(q.where, g.logic(1, func() tree.Node { return g.subqueryTest(q.scope) }))
	case choice < 13:
		q.where = append(q.where, combine(g.subqueryTest(q.scope), "OR", g.predicate(q.scope.columns)))
	case choice < 17:
		for range g.between(1, 2) {
			g.show(q, g.subqueryValue(q.scope))
		}
	case choice < 18:
		q.terms = []expr{g.subqueryValue(q.scope)}
		g.sort(q, g.limit())
		return q.statement()
	default:
		q.outputs, q.key = nil, nil
		g.show(q, g.aggregateOf(g.subqueryValue(q.scope)))
	}
	return g.finish(q)
}

// nested starts a subquery of s, most often a correlated one. Its own conditions may open one level less.
func (g *generator) nested(s *scope) *query {
	defer func(nesting int) { g.nesting = nesting }(g.nesting)
	g.nesting--
	q := newQuery(g.joined(pick(g, 1, 1, 1, 1, 2), s, g.table))
	if g.chance(70) {
		link, _ := g.link(s.columns, q.scope.columns)
		q.where = append(q.where, link)
	}
	if s.outer != nil && s.outer.columns != nil && g.chance(50) {
		link, _ := g.link(s.outer.columns, q.scope.columns)
		q.where = append(q.where, link)
	}
	if g.chance(10) {
		q.where = append(q.where, g.predicate(s.columns))
	}
	if g.nesting > 0 && g.chance(60) {
		q.where = append(q.where, g.subqueryTest(q.scope))
	}
	q.where = shuffled(g, append(q.where, g.conditions(q.scope, 0, 1)...))
	return q
}

// subqueryValue returns a scalar subquery, or the truth of a test with a subquery.
func (g *generator) subqueryValue(s *scope) expr {
	if g.chance(25) {
		return expr{Node: tree.Format("({})", g.subqueryTest(s)), domain: truths}
	}
	q := g.nested(s)
	return g.scalar(q, pick(g, q.scope.columns...))
}

// scalar makes q return at most one value, which has to do with e.
func (g *generator) scalar(q *query, e expr) expr {
	if q.key == nil || g.chance(70) {
		e = g.insist(q, g.aggregateOf(e)).expr
	} else {
		g.insist(q, e)
		q.order = tree.Either(tree.Format("{} LIMIT 1{}", g.totalOrder(q.terms, q.key), g.sometimes(15, " OFFSET 1")))
	}
	return expr{Node: tree.Format("({})", q.node()), domain: e.domain, loose: e.loose}
}

// subqueryTest returns a condition on s that has a subquery.
func (g *generator) subqueryTest(s *scope) tree.Node {
	q := g.nested(s)
	outer, inner, comparable := g.pair(s.columns, q.scope.columns)
	not := g.sometimes(40, "NOT ")
	switch choice := g.IntN(100); {
	case choice < 32 || !comparable:
		return tree.Format("{}EXISTS ({})", not, g.existence(q))
	case choice < 58:
		return tree.Format("{} {}IN ({})", outer, not, g.members(q, inner))
	case choice < 62:
		return tree.Format("{} {}IN ({})", g.literalOrNull(inner.domain), not, g.members(q, inner))
	case choice < 68:
		outer2, inner2, _ := g.pair(s.columns, q.scope.columns)
		g.insist(q, inner)
		g.insist(q, inner2)
		return veiled(tree.Format("({}, {}) {}IN ({})", outer, outer2, not, q.node()))
	case choice < 76:
		comparator, quantifier := g.word("=", "<>", "<", "<=", ">", ">="), g.word("ALL", "ALL", "ANY", "SOME")
		return veiled(tree.Format("{} {} {} ({})", outer, comparator, quantifier, g.members(q, inner)))
	case choice < 79 && inner.kind() == schema.Integer:
		g.insist(q, expr{Node: tree.Format("AVG({})", inner), domain: inexact})
		return tree.Format("{} {} ({})", outer, g.word("<", ">", ">="), q.node())
	}
	value := g.scalar(q, inner)
	if value.kind() == outer.kind() && g.chance(60) {
		return tree.Format("{} {} {}", outer, g.comparator(), value)
	}
	return g.test(value)
}

// existence completes q for EXISTS. An aggregate, HAVING and LIMIT each change whether it has a row.
func (g *generator) existence(q *query) tree.Node {
	e := pick(g, q.scope.columns...)
	switch choice := g.IntN(20); {
	case choice < 2:
		g.insist(q, g.aggregateOf(e))
		q.having = several(g.IntN(2), func() tree.Node { return g.test(g.aggregate(q.scope.columns)) })
	case choice < 4:
		g.insist(q, e)
		q.groupBy, q.having = []tree.Node{e}, []tree.Node{g.test(g.aggregate(q.scope.columns))}
	default:
		q.outputs = []output{{joint: tree.Either(pick[tree.Node](g, tree.Text("1"), tree.Text("1"), tree.Text("*"), tree.Text("NULL"), e))}}
		if choice < 8 {
			q.order = tree.Optional(g.word(" LIMIT 1", " LIMIT 1", " LIMIT 0", " LIMIT 1 OFFSET 1"))
		}
	}
	return q.node()
}

// members completes q as a list of values of e's kind.
func (g *generator) members(q *query, e expr) tree.Node {
	groupable := !e.kind().Temporal() // MariaDB would overlook a NULL
	switch choice := g.IntN(20); {
	case choice < 2 && groupable && e.kind() != schema.Enum:
		g.insist(q, g.extreme(e))
		q.groupBy = several(g.IntN(2), func() tree.Node { return pick(g, q.scope.columns...) })
	case choice < 4 && groupable:
		g.insist(q, e)
		q.groupBy, q.having = []tree.Node{e}, []tree.Node{g.test(g.aggregate(q.scope.columns))}
	case choice < 6 && len(q.sources) == 1:
		return g.page(q.sources[0], e)
	case choice < 7:
		g.insist(q, e)
		q.dedupe()
	default:
		g.insist(q, e)
	}
	return q.node()
}

// page returns the first few values of a column. IN allows a LIMIT only in a derived table.
func (g *generator) page(s source, e expr) tree.Node {
	page := newQuery(alone(s, nil))
	o := g.insist(page, e)
	g.sort(page, g.limit())
	return tree.Format("SELECT {} FROM {}", tree.Text(o.alias), page.relation().as(g.name("d")))
}
