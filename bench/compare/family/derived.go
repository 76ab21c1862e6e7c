package family

import (
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// derived reads derived tables and views, with conditions that tempt a planner to push them inside.
func derived(g *generator) *tree.Statement {
	first := true
	f := g.joined(pick(g, 1, 1, 2, 2, 3), nil, func(room int) source {
		if !first && g.chance(50) {
			return g.table(room)
		}
		first = false
		return pick[supplier](g, g.derivedTable, g.derivedTable, g.view)(room)
	})
	return g.finish(g.selectionOrGrouping(f))
}

func (g *generator) selectionOrGrouping(f from) *query {
	if g.chance(20) {
		return g.grouping(f)
	}
	return g.selection(f, 0, 2)
}

func (g *generator) derivedTable(room int) source { return g.body(room).as(g.name("d")) }

// body returns a query of about room rows at most, to be read as a table.
func (g *generator) body(room int) relation {
	// Its tables are chosen as if it were run this often.
	budget := &scope{rows: maxWork / max(1, room)}
	supply := supplier(g.table)
	if g.chance(15) {
		supply = g.derivedTable
	}
	var q *query
	switch choice := g.IntN(10); {
	case choice < 1:
		return g.compound(budget).relation()
	case choice < 4:
		q = g.grouping(g.joined(pick(g, 1, 1, 2), budget, supply))
	default:
		q = g.selection(g.joined(pick(g, 1, 1, 2), budget, supply), 0, 1)
	}
	if g.chance(20) {
		// On the inner side of an outer join, a constant must become NULL.
		g.show(q, expr{Node: tree.Spelled(g.literal(schema.Counts)), domain: schema.Counts})
	}
	if g.chance(15) {
		q.dedupe()
	}
	if g.chance(25) {
		g.sort(q, g.limit())
	}
	return q.relation()
}
