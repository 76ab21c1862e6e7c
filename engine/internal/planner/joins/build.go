package joins

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
)

// build returns the nodes that fill the wide row along a route.
func (p *planner) build(r *route) (node exec.Node) {
	for _, st := range r.steps {
		var right exec.Node
		switch item := st.item; {
		case item.Source != nil:
			right = p.place(st)
		case item.Optional != nil:
			join := &exec.Join{Binary: exec.Binary{Left: node, Right: p.build(st.inner[0])}, Kind: exec.Left, Nulls: item.Places}
			if !p.Plain && slices.ContainsFunc(st.terms, func(t term) bool { return wantsNoMatch(t.Expression, item.Optional) }) {
				join.Kind = exec.Anti
			}
			node = exec.Filtered(join, conditions(st.terms)...)
			continue
		default:
			unmatched := p.build(st.inner[1])
			unmatched.(*exec.Join).Kind = exec.Anti
			right = exec.Filtered(&exec.Union{Binary: exec.Binary{Left: p.build(st.inner[0]), Right: unmatched}}, conditions(st.terms)...)
		}
		if node == nil {
			node = right
		} else {
			node = &exec.Join{Binary: exec.Binary{Left: node, Right: right}}
		}
	}
	return node
}

// wantsNoMatch reports whether a condition is true only where an outer join has found no row,
// so that the first row it finds is enough to know.
func wantsNoMatch(condition sql.Expression, optional *Group) bool {
	test, ok := condition.(*expression.IsNull)
	if !ok {
		return false
	}
	field, ok := test.Child.(*expression.GetField)
	return ok && slices.ContainsFunc(optional.Items, func(item *Item) bool {
		if item.Source == nil || !item.Has(field.Index()) {
			return false
		}
		table, stored := item.Source.Node.(*exec.Table)
		return stored && field.Index()-item.From < len(table.Table.Definition().Columns) && !table.Table.Definition().Columns[field.Index()-item.From].Nullable
	})
}

func (p *planner) place(st *step) exec.Node {
	source := st.item.Source.Node
	var node exec.Node = &exec.Place{Unary: exec.Unary{Input: p.open(st)}, Places: st.item.Places}
	if st.held {
		held := &exec.Held{Places: st.item.Places, Keys: st.keys, Probes: st.probes, Orders: st.orders, Patient: st.patient}
		held.Input = exec.Filtered(node, conditions(st.local)...)
		node = held.Until(exec.FrameOf(p.Statement, source.Expressions()...))
	}
	return p.test(st, node)
}

// open returns the source of a step, as it is to be read.
func (p *planner) open(st *step) exec.Node {
	switch source := st.item.Source.Node.(type) {
	case *exec.Table:
		if st.either != nil {
			return exec.EitherOf(source, st.either)
		}
		table := *source
		table.Ranges = st.ranges
		return &table
	case *exec.Derived:
		if !st.leads || p.Repeats {
			source.Keep()
		}
	}
	return st.item.Source.Node
}

// test puts a step's conditions and locks over its rows.
func (p *planner) test(st *step, rows exec.Node) exec.Node {
	rows = exec.Filtered(rows, conditions(st.terms)...)
	if table, ok := st.item.Source.Node.(*exec.Table); ok && table.Table.Locking() {
		table.Table.LockLater()
		return &exec.Lock{Unary: exec.Unary{Input: rows}, Table: table.Table, Offset: st.item.From}
	}
	return rows
}
