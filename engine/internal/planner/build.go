package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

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
		var o joins.Options
		if w := bl.windows[0]; w.Last != nil {
			o.Ranked, o.Within = w.OrderBy, w.PartitionBy.Expressions()
		}
		n, _ = b.buildFrom(bl, u, o)
	default:
		n, ordered = b.buildFrom(bl, u, joins.Options{Order: bl.order, FewWanted: bl.fewWanted(), Ranked: bl.ranked()})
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

func (bl *block) fewWanted() bool { return bl.page != nil && !bl.countsAll }

// ranked returns the order in which the first few rows are wanted, if only those are.
func (bl *block) ranked() scalar.Keys {
	if !bl.fewWanted() || bl.windows != nil {
		return nil
	}
	return bl.order
}

// rankedGroups is ranked for the rows before a grouping. It needs each group to have just one row
// of the table that the order reads, and the MIN or the MAX of that row is then its own value.
func (bl *block) rankedGroups() scalar.Keys {
	keys := slices.Clone(bl.ranked())
	for i, key := range keys {
		for _, a := range bl.aggregates {
			if _, isExtreme := a.New().(*scalar.Extreme); isExtreme && position(scalar.Bare(key.Expr)) == a.Place {
				keys[i].Expr = a.Args[0]
			}
		}
	}
	if len(keys) == 0 || !slices.ContainsFunc(bl.sources, func(source *placed) bool {
		read := false
		exec.Reads(keys[0].Expr, func(place int) { read = read || source.Has(place) })
		return read && slices.ContainsFunc(source.keys, func(columns []int) bool {
			return !slices.ContainsFunc(columns, func(column int) bool { return !bl.groupsBy(source.Source.Columns[column]) })
		})
	}) {
		return nil
	}
	return keys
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
func (b *binder) buildFrom(bl *block, u use, o joins.Options) (exec.Node, bool) {
	if bl.sources == nil {
		return exec.Filtered(&exec.Values{Rows: make([][]sql.Expression, 1)}, bl.from.Conditions...), false
	}
	o.Width, o.Statement, o.Later = bl.sources[len(bl.sources)-1].To, b.frame, bl.having
	o.Repeats, o.AsWritten, o.Plain = u.repeats || bl.repeats, bl.asWritten, b.plain
	if !bl.grouped() && !b.plain && bl.computes == nil {
		bl.from.Tighten(bl.having)
	}
	n, ordered, err := joins.Plan(b.ctx, &bl.from, o)
	b.check(err)
	return n, ordered
}

func (b *binder) buildGroups(bl *block, u use) exec.Node {
	if n := b.buildApart(bl, u); n != nil {
		return n
	}
	n, _ := b.buildFrom(bl, u, joins.Options{Ranked: bl.rankedGroups()})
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
