package family

import "github.com/pkdb/pkdb/bench/compare/tree"

// order sorts, removes duplicates and takes pages.
func order(g *generator) *tree.Statement {
	if g.chance(25) {
		return g.inIndexOrder()
	}
	q := g.selection(g.joined(pick(g, 1, 1, 2), nil, g.table), 0, 1)
	q.terms = append(several(2, func() expr { return g.computed(q.terms) }), q.terms...)
	switch choice := g.IntN(10); {
	case choice < 3:
		q.dedupe()
	case choice < 4:
		// The order leaves ties, so only the rows are checked.
		q.order = tree.Optional(tree.Clause(" ORDER BY ", ", ", g.sortKeys(q.terms, 3)...))
		return q.statement()
	case choice < 5:
		return g.sortedTwice(q)
	}
	g.sort(q, pick[tree.Node](g, nothing, g.limit(), g.limit()))
	return q.statement()
}

// inIndexOrder asks for an order that an index may give without a sort.
func (g *generator) inIndexOrder() *tree.Statement {
	s := g.table(maxWork)
	q := g.selection(alone(s, nil), 0, 0)
	if g.chance(60) {
		q.where = append(q.where, g.indexRange(s))
	}
	var key []tree.Node
	for _, c := range g.indexed(s) {
		key = append(key, tree.Optional(c))
	}
	order := g.totalOrder(nil, append(key, s.key...))
	q.order, q.total = tree.Optional(tree.Concat(order, tree.Optional(g.limit()))), true
	return q.statement()
}

// sortedTwice takes a page in parentheses, and sorts that again.
func (g *generator) sortedTwice(q *query) *tree.Statement {
	g.sort(q, tree.Format(" LIMIT {}", g.count(1, 12)))
	page := q.node()
	order := tree.Optional(g.byOutputs(q))
	return &tree.Statement{Root: tree.Format("({}){}", page, order), Order: order, Caseless: q.loose()}
}
