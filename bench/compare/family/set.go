package family

import (
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// set combines queries by UNION, INTERSECT and EXCEPT: alone, as a table, or in a subquery.
func set(g *generator) *tree.Statement {
	switch choice := g.IntN(10); {
	case choice < 2:
		return g.finish(g.selectionOrGrouping(alone(g.compound(nil).relation().as(g.name("d")), nil)))
	case choice < 4:
		q := g.selection(alone(g.table(200), nil), 0, 0)
		q.where = append(q.where, g.compoundTest(q.scope))
		return g.finish(q)
	}
	c := g.compound(nil)
	order := tree.Optional(tree.Concat(g.byOutputs(c.first), pick[tree.Node](g, nothing, tree.Optional(g.limit()))))
	if g.chance(50) {
		return &tree.Statement{Root: c, Caseless: c.first.loose()}
	}
	return &tree.Statement{Root: tree.Concat(c, order), Order: order, Caseless: c.first.loose()}
}

// A compound is a set operation, whose columns have the names of its first query's.
type compound struct {
	tree.Node
	first *query
	rows  int
}

func (c compound) relation() relation {
	r := c.first.relationOf(c)
	r.rows = c.rows
	return r
}

func (g *generator) setOperator() tree.Text {
	return g.word("UNION", "UNION", "UNION", "UNION ALL", "UNION ALL", "UNION ALL", "UNION DISTINCT", "INTERSECT", "INTERSECT", "EXCEPT", "EXCEPT",
		"INTERSECT ALL", "EXCEPT ALL")
}

// combinable returns the columns whose types have a plain common type.
func combinable(columns []expr) []expr {
	return ofKind(columns, schema.Integer, schema.Decimal, schema.Text)
}

// compound returns two to four queries under set operators, with tables that fit in budget.
func (g *generator) compound(budget *scope) compound {
	shape := some(g, pick(g, 1, 1, 2), combinable(tableRelation(g.anyTable(maxWork)).columns))
	var c compound
	operand := func() tree.Node {
		q := g.arm(g.joined(pick(g, 1, 1, 1, 2), budget, g.table), shape)
		if c.rows += q.rows; c.first == nil {
			c.first = q
		}
		if g.chance(75) {
			return q.node()
		}
		if g.chance(70) {
			g.sort(q, g.limit())
		}
		return tree.Format("({})", q.node())
	}
	step := func(right tree.Node) tree.Node {
		return tree.Optional(tree.Format(" {} {}", g.setOperator(), right))
	}
	c.Node = tree.Concat(operand(), step(operand()))
	switch choice := g.IntN(10); {
	case choice < 2:
		c.Node = tree.Concat(c.Node, step(operand()))
	case choice < 3:
		c.Node = tree.Format("({}){}", c.Node, step(operand()))
	case choice < 4:
		c.Node = tree.Concat(c.Node, step(tree.Format("({}{})", operand(), step(operand()))))
	}
	return c
}

// arm returns a query with a column like each of shape's, or a constant where it has none.
func (g *generator) arm(f from, shape []expr) *query {
	q := newQuery(f)
	q.where = append(q.where, g.conditions(q.scope, 0, 1)...)
	for _, model := range shape {
		_, e, found := g.pair([]expr{model}, q.scope.columns)
		if !found || g.chance(5) {
			e = expr{Node: tree.Spelled(g.literal(model.domain)), domain: model.domain}
		}
		g.insist(q, e.representative())
	}
	return q
}

// compoundTest returns IN or EXISTS over two queries, which may be correlated.
func (g *generator) compoundTest(s *scope) tree.Node {
	e, not := pick(g, combinable(s.columns)...), g.sometimes(40, "NOT ")
	combined := func(operator tree.Text, draw func() from) tree.Node {
		arms := several(2, func() tree.Node { return g.arm(draw(), []expr{e}).node() })
		return tree.Either(tree.Format("{} {} {}", arms[0], operator, arms[1]), arms...)
	}
	correlated := func() from { return g.nested(s).from }
	switch g.IntN(3) {
	case 0:
		return tree.Format("{}EXISTS ({})", not, combined(g.setOperator(), correlated))
	case 1:
		return tree.Format("{} {}IN ({})", e, not, combined(g.word("UNION", "UNION ALL"), correlated))
	}
	both := combined(g.setOperator(), func() from { return alone(g.table(s.room()), s) })
	return tree.Format("{} {}IN ({})", e, not, tree.Spellings{tree.Pkdb: both, tree.MariaDB: tree.Format("SELECT * FROM ({}) members", both)})
}
