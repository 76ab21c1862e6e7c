package family

import (
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// window computes window functions over rows or groups, under DISTINCT, LIMIT or an outer filter.
func window(g *generator) *tree.Statement {
	// Two windows could number the twins of a keyless table in different ways.
	g.avoided = append(g.avoided, g.db.Table("visits"))
	// A frame can cost the square of the rows.
	f := g.joined(pick(g, 1, 1, 2), &scope{rows: 20}, g.table)
	var q *query
	if g.chance(25) {
		q = g.groupsToRank(f)
	} else {
		q = g.selection(f, 0, 1)
	}
	for range g.between(1, 2) {
		g.showWindow(q)
	}
	switch choice := g.IntN(10); {
	case choice < 1:
		q.dedupe()
	case choice < 3 && q.exact():
		q = g.selection(alone(q.relation().as(g.name("d")), nil), 1, 2)
	}
	return g.finish(q)
}

// groupsToRank returns a grouped query. MariaDB muddles the sorts of
// GROUP BY and of a window, so it reads the groups from a derived table.
func (g *generator) groupsToRank(f from) *query {
	groups := newQuery(f)
	key := pick(g, f.scope.columns...).representative()
	groups.groupBy = []tree.Node{key}
	if g.chance(25) {
		groups.having = []tree.Node{g.test(g.aggregate(f.scope.columns))}
	}
	q := &query{from: from{rows: f.rows}}
	for _, term := range []expr{key, g.aggregate(f.scope.columns), g.aggregate(f.scope.columns)} {
		term.Node = tree.Spellings{tree.Pkdb: term.Node, tree.MariaDB: tree.Text(g.insist(groups, term).alias)}
		q.terms = append(q.terms, term)
	}
	clauses := groups.clauses()
	q.tables = tree.Spellings{tree.Pkdb: clauses, tree.MariaDB: tree.Format("(SELECT {} FROM {}) grouped", tree.List(groups.selectList()...), clauses)}
	q.key = []tree.Node{q.terms[0]}
	for _, term := range q.terms[:g.between(1, 3)] {
		g.show(q, term)
	}
	return q
}

// showWindow shows one or two functions of one window, which sometimes has a name.
func (g *generator) showWindow(q *query) {
	partition := tree.Clause("PARTITION BY ", ", ", tree.Optionals(some(g, pick(g, 0, 1, 1, 2), q.terms)...)...)
	order, frame, function := g.windowKind(q)
	over := tree.Format("({}{}{})", partition, order, frame)
	if g.chance(25) {
		name := tree.Text(g.name("w"))
		if g.chance(30) {
			over, order, frame = tree.Format("({}{}{})", name, order, frame), nothing, nothing
		} else {
			over = name
		}
		q.windows = append(q.windows, tree.Optional(tree.Format("{} AS ({}{}{})", name, partition, order, frame)))
	}
	for range pick(g, 1, 1, 2) {
		e := function(pick(g, q.terms...))
		e.Node = tree.Format("{} OVER {}", e.Node, over)
		g.show(q, e)
	}
}

// windowKind returns an order and a frame, and the functions that they leave one answer.
func (g *generator) windowKind(q *query) (order, frame tree.Node, function func(expr) expr) {
	total := g.totalOrder(q.terms, q.key)
	tied := tree.Format(" ORDER BY {}{}", pick(g, q.terms...), g.direction())
	switch choice := g.IntN(10); {
	case choice < 3:
		return total, nothing, g.positional
	case choice < 5:
		return tied, nothing, g.ranking
	case choice < 7:
		return total, g.frame("ROWS"), pick(g, g.framed, g.windowAggregate)
	case choice < 8:
		// A count may be unsigned, and MariaDB refuses a bound below zero.
		if e := g.preferring(q.terms, schema.Integer); e.kind() == schema.Integer && e.domain != schema.Counts {
			return tree.Format(" ORDER BY {}{}", e, g.direction()), g.frame("RANGE"), g.windowAggregate
		}
	}
	return pick[tree.Node](g, nothing, tied), nothing, g.windowAggregate
}

func (g *generator) frame(unit tree.Text) tree.Node {
	if g.chance(15) {
		return tree.Optional(tree.Format(" {} {}", unit, g.word("UNBOUNDED PRECEDING", "2 PRECEDING", "CURRENT ROW")))
	}
	bounds := []tree.Text{"UNBOUNDED PRECEDING", "3 PRECEDING", "1 PRECEDING", "CURRENT ROW", "1 FOLLOWING", "2 FOLLOWING", "UNBOUNDED FOLLOWING"}
	start := g.IntN(len(bounds) - 1)
	return tree.Optional(tree.Format(" {} BETWEEN {} AND {}", unit, bounds[start], pick(g, bounds[max(1, start):]...)))
}

func (g *generator) positional(e expr) expr {
	if g.chance(55) {
		return expr{Node: g.word("ROW_NUMBER()", "ROW_NUMBER()", "ROW_NUMBER()", "NTILE(2)", "NTILE(3)"), domain: schema.Counts}
	}
	return expr{Node: tree.Format(pick(g, "LAG({})", "LEAD({})", "LAG({}, 2)", "LEAD({}, 3)"), e), domain: e.domain, loose: e.loose}
}

func (g *generator) ranking(expr) expr {
	if g.chance(25) {
		return expr{Node: g.word("PERCENT_RANK()", "CUME_DIST()"), domain: inexact}
	}
	return expr{Node: g.word("RANK()", "DENSE_RANK()"), domain: schema.Counts}
}

func (g *generator) framed(e expr) expr {
	return expr{Node: tree.Format(pick(g, "FIRST_VALUE({})", "LAST_VALUE({})", "NTH_VALUE({}, 2)"), e), domain: e.domain, loose: e.loose}
}

func (g *generator) windowAggregate(e expr) expr {
	switch choice := g.IntN(10); {
	case choice < 3 || e.kind() == schema.Enum:
		return expr{Node: tree.Format("COUNT({})", pick[tree.Node](g, e, tree.Text("*"))), domain: schema.Counts}
	case choice < 7 && e.kind().Numeric():
		return expr{Node: tree.Format("SUM({})", e), domain: e.domain}
	case choice < 8 && e.kind().Numeric():
		return expr{Node: tree.Format("AVG({})", e), domain: inexact}
	}
	return g.extreme(e)
}
