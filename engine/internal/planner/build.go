package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// build is the second pass for a SELECT.
func (b *binder) build(bl *block, u use) exec.Node {
	results := slices.Concat(expressions(bl.results), bl.extra)
	b.settleAll(results)
	n := b.buildRows(bl, u)
	if !bl.distinct {
		return &exec.Project{Unary: exec.Unary{Input: paged(n, bl.page, bl.countsAll)}, Columns: results}
	}
	n = &exec.Project{Unary: exec.Unary{Input: n}, Columns: results}
	n = &exec.Distinct{Unary: exec.Unary{Input: n}, Orders: scalar.OrdersOf(b.ctx, expressions(bl.results))}
	return paged(n, bl.page, bl.countsAll)
}

// buildRows returns a block's rows, in order, before its results are computed from them.
func (b *binder) buildRows(bl *block, u use) exec.Node {
	b.settleClauses(bl)
	var n exec.Node
	var ordered bool
	switch {
	case bl.grouped():
		n = b.buildGroups(bl, u)
		ordered = bl.keys == nil
	case bl.windows != nil:
		n, _ = b.buildFrom(bl, u, nil, false)
	default:
		n, ordered = b.buildFrom(bl, u, bl.order, bl.page != nil && !bl.countsAll)
	}
	n = exec.Filtered(bl.compute(n, func(c *exec.Compute) bool { return !bl.readsWindow(c.Value) }), bl.having...)
	for _, w := range bl.windows {
		w.Input, w.Width = n, bl.width
		n = w
	}
	if n = bl.compute(n, func(*exec.Compute) bool { return true }); ordered {
		return n
	}
	return sorted(n, bl.order, bl.page, bl.countsAll || bl.distinct)
}

func (b *binder) settleClauses(bl *block) {
	bl.from.Each(func(g *joins.Group) { b.settleAll(g.Conditions) })
	b.settleAll(bl.keys)
	b.settleAll(bl.having)
	for _, a := range bl.aggregates {
		b.settleAll(a.Args)
	}
	for i, key := range bl.order {
		bl.order[i].Expr = b.settle(key.Expr)
	}
}

// compute puts over n those of the block's remaining computations that are due.
func (bl *block) compute(n exec.Node, due func(*exec.Compute) bool) exec.Node {
	for _, c := range bl.computes {
		if c.Input == nil && due(c) {
			c.Input, c.Width = n, bl.width
			n = c
		}
	}
	return n
}

// buildFrom returns the rows that pass WHERE, and whether they come in the given order.
func (b *binder) buildFrom(bl *block, u use, order scalar.Keys, fewWanted bool) (exec.Node, bool) {
	if bl.sources == nil {
		return exec.Filtered(&exec.Values{Rows: make([][]sql.Expression, 1)}, bl.from.Conditions...), false
	}
	n, ordered, err := joins.Plan(b.ctx, &bl.from, joins.Options{
		Width: bl.sources[len(bl.sources)-1].To, Statement: b.frame, Order: order, FewWanted: fewWanted,
		Repeats: u.repeats || bl.repeats, AsWritten: bl.asWritten, Plain: b.plain,
	})
	b.check(err)
	return n, ordered
}

func (b *binder) buildGroups(bl *block, u use) exec.Node {
	n := b.buildEnds(bl, u)
	if n == nil {
		n, _ = b.buildFrom(bl, u, nil, false)
	}
	n = bl.compute(n, func(c *exec.Compute) bool {
		return slices.ContainsFunc(bl.keys, func(key sql.Expression) bool { return reads(key, c.Place) })
	})
	table, whole := n.(*exec.Table)
	size := &exec.Size{Table: table, Width: bl.width}
	for _, a := range bl.aggregates {
		whole, size.Places = whole && a.Counts() && len(a.Args) == 0, append(size.Places, a.Place)
	}
	if whole && bl.keys == nil && !b.plain && !bl.readsSources() {
		return size
	}
	return &exec.Group{Unary: exec.Unary{Input: n}, Keys: bl.keys, Aggregates: bl.aggregates, Width: bl.width}
}

// buildEnds returns a row from one end of an index for each of a block's aggregates, if all
// are the MIN or the MAX of a column that some index has in order. Otherwise it returns nil.
func (b *binder) buildEnds(bl *block, u use) (rows exec.Node) {
	if b.plain || bl.keys != nil || len(bl.sources) != 1 || bl.readsSources() || slices.ContainsFunc(bl.from.Conditions, scalar.Volatile) {
		return nil
	}
	if _, stored := bl.from.Items[0].Source.Node.(*exec.Table); !stored {
		return nil
	}
	for _, a := range bl.aggregates {
		x, ok := a.New().(*scalar.Extreme)
		if !ok || position(a.Args[0]) < 0 {
			return nil
		}
		end := *bl
		end.from.Conditions = append(slices.Clip(bl.from.Conditions), expression.NewNot(expression.NewIsNull(a.Args[0])))
		n, ordered := b.buildFrom(&end, u, scalar.Keys{{Expr: a.Args[0], Order: x.Order, Descending: x.Max}}, true)
		if !ordered {
			return nil
		}
		if n = paged(n, firstRow, false); rows != nil {
			n = &exec.Union{Binary: exec.Binary{Left: rows, Right: n}}
		}
		rows = n
	}
	return rows
}

var firstRow = &exec.Page{Count: one}

// readsSources reports whether a grouped block reads any column outside an aggregate.
func (bl *block) readsSources() (found bool) {
	list := slices.Concat(expressions(bl.results), bl.having, bl.order.Expressions())
	for _, e := range list {
		exec.Reads(e, func(place int) { found = found || bl.sourceAt(place) != nil })
	}
	return found || bl.windows != nil || bl.computes != nil
}

func reads(e sql.Expression, place int) (found bool) {
	exec.Reads(e, func(read int) { found = found || read == place })
	return found
}
