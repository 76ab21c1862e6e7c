package family

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// group aggregates, by groups or over all rows.
func group(g *generator) *tree.Statement {
	f := g.joined(pick(g, 1, 1, 2, 2, 3), nil, g.table)
	if g.chance(8) {
		f.where = append(f.where, g.word("1 = 0", "NULL"))
	}
	q := g.grouping(f)
	switch choice := g.IntN(20); {
	case choice < 3:
		g.show(q, g.concatenation(f.scope.columns))
	case choice < 5:
		if e := g.preferring(f.scope.columns, schema.Integer, schema.Decimal, schema.Double); e.kind().Numeric() {
			g.show(q, expr{Node: tree.Format("AVG({}{})", g.sometimes(20, "DISTINCT "), e), domain: inexact})
		}
	case choice < 7:
		g.showTwins(q, g.preferring(f.scope.columns, schema.Text))
	case choice < 9:
		q.dedupe()
	case choice < 14:
		g.addSubquery(q)
	}
	return g.finish(q)
}

// grouping returns a query whose terms are its aggregates, and the columns that its first key decides.
// Pruning never takes that key, so whatever uses those columns stays valid.
func (g *generator) grouping(f from) *query {
	q, columns := newQuery(f), f.scope.columns
	q.where = append(q.where, g.conditions(q.scope, 0, 1)...)
	q.terms, q.key = nil, nil
	switch s, choice := pick(g, f.sources...), g.IntN(10); {
	case choice < 2:
	case choice < 4 && s.table != nil && s.table.Primary != nil:
		q.groupBy, q.key, q.terms = slices.Clone(s.key), slices.Clone(s.key), some(g, 3, s.columns)
		for _, dependent := range q.terms {
			g.show(q, dependent)
		}
	default:
		key := g.value(columns).representative()
		if g.groupBy(q, g.insist(q, key)); key.name != "" {
			q.terms = append(q.terms, key)
		}
	}
	for len(q.groupBy) > 0 && g.chance(25) {
		g.groupBy(q, g.show(q, g.value(columns).representative()))
	}

	// HAVING sees a column only if it is selected or grouped by, so it goes by aliases.
	var tested []expr
	for _, o := range q.outputs {
		tested = append(tested, expr{Node: tree.Text(o.alias), domain: o.domain, loose: o.loose})
	}
	// Without a key, one aggregate must stay for the query to be grouped at all.
	for _, add := range []func(*query, expr) output{g.insist, g.show, g.show}[:g.between(1, 3)] {
		o := add(q, g.aggregate(columns))
		q.terms = append(q.terms, o.expr)
		tested = append(tested, o.expr, g.aggregate(columns), expr{Node: tree.Text(o.alias), domain: o.domain, loose: o.loose})
	}
	if g.chance(40) {
		q.having = append(q.having, g.logic(1, func() tree.Node { return g.predicate(tested) }))
	}
	return q
}

// groupBy makes an output a key, by its expression, its alias or its position.
func (g *generator) groupBy(q *query, o output) {
	q.groupBy = append(q.groupBy, pick(g, o.joint.With(o), g.reference(q, o)))
	q.key = append(q.key, o.joint.With(pick[tree.Node](g, o, tree.Text(o.alias))))
}

// addSubquery puts a subquery in the select list or in HAVING, correlated where there is a column for it.
func (g *generator) addSubquery(q *query) {
	g.nesting = 1
	columns := only(q.terms, func(e expr) bool { return e.name != "" })
	if len(columns) == 0 {
		inner := newQuery(alone(g.table(maxWork), nil))
		inner.where = g.conditions(inner.scope, 0, 1)
		count := g.scalar(inner, g.preferring(inner.scope.columns, schema.Integer))
		g.show(q, count)
		return
	}
	groups := &scope{columns: columns, rows: q.rows}
	if g.chance(60) {
		g.show(q, g.subqueryValue(groups))
		return
	}
	for _, c := range columns {
		g.insist(q, c)
	}
	q.having = append(q.having, g.subqueryTest(groups))
}

func (g *generator) aggregate(columns []expr) expr {
	switch choice := g.IntN(20); {
	case choice < 4:
		return expr{Node: tree.Text("COUNT(*)"), domain: schema.Counts}
	case choice < 5:
		return expr{Node: tree.Format("COUNT(DISTINCT {})", tree.List(tree.Optionals(some(g, 2, columns)...)...)), domain: schema.Counts}
	case choice < 7:
		layout := pick(g, "SUM({})", "SUM(CASE WHEN {} THEN 1 ELSE 0 END)", "COUNT(IF({}, 1, NULL))")
		return expr{Node: tree.Format(layout, tree.Spelled(g.test(pick(g, columns...)))), domain: schema.Counts}
	}
	return g.aggregateOf(g.value(columns))
}

// aggregateOf returns an aggregate whose result is exact.
func (g *generator) aggregateOf(e expr) expr {
	distinct := g.sometimes(25, "DISTINCT ")
	switch choice := g.IntN(10); {
	case choice < 3 || e.kind() == schema.Enum:
		return expr{Node: tree.Format("COUNT({}{})", distinct, e), domain: schema.Counts}
	case choice < 6 && e.kind().Numeric():
		return expr{Node: tree.Format("SUM({}{})", distinct, e), domain: e.domain}
	}
	return g.extreme(e)
}

func (g *generator) extreme(e expr) expr {
	return expr{Node: tree.Format("{}({})", g.word("MIN", "MAX"), e), domain: e.domain}.representative()
}

// concatenation returns a GROUP_CONCAT whose order ties only where the values are equal.
func (g *generator) concatenation(columns []expr) expr {
	e := g.preferring(columns, schema.Integer, schema.Text, schema.Enum)
	if e.kind() != schema.Integer && e.kind() != schema.Text && e.kind() != schema.Enum {
		return g.aggregateOf(e)
	}
	var distinct tree.Node = nothing
	var keys []expr
	for _, c := range ofKind(columns, schema.Integer) {
		keys = append(keys, expr{Node: tree.Format("COALESCE({}, 0)", c)})
	}
	if g.chance(30) {
		distinct, keys = tree.Text("DISTINCT "), nil
	}
	return expr{
		Node:   tree.Format("GROUP_CONCAT({}{}{}{})", distinct, e, g.totalOrder(keys, []tree.Node{e}), g.sometimes(40, " SEPARATOR '|'")),
		domain: inexact, loose: e.kind() == schema.Text,
	}
}

// showTwins shows two aggregates that differ only in the case of a string.
func (g *generator) showTwins(q *query, e expr) {
	layout, text := "MAX(ASCII(IF({} IS NULL, '-', {})))", "x"
	if e.kind() == schema.Text && !e.loose {
		layout, text = pick(g, "SUM({} LIKE BINARY {})", "SUM(BINARY {} = {})"), e.domain.Draw(g.Rand).Text
	}
	for _, twin := range []string{strings.ToLower(text), strings.ToUpper(text)} {
		literal := tree.Text(schema.Text.Literal(schema.Value{Text: twin, Valid: true}))
		g.show(q, expr{Node: tree.Format(layout, e, literal), domain: schema.Counts})
	}
}
