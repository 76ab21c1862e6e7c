package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// buildApart finds each MIN and MAX of a block as the first row in some order, if an index or a tree
// has every such order, and any other aggregate is a COUNT that reads no row. Otherwise it returns nil.
func (b *binder) buildApart(bl *block, u use) exec.Node {
	if b.plain || bl.keys != nil || len(bl.sources) != 1 || bl.readsSources() || slices.ContainsFunc(bl.from.Conditions, scalar.Volatile) {
		return nil
	}
	table, stored := bl.from.Items[0].Source.Node.(*exec.Table)
	if !stored {
		return nil
	}
	apart, counts := &exec.Apart{Width: bl.width}, *bl
	counts.aggregates, counts.having, counts.order, counts.results = nil, nil, nil, nil
	for _, a := range bl.aggregates {
		if a.Counts() && len(a.Args) == 0 {
			counts.aggregates = append(counts.aggregates, a)
			continue
		}
		row := b.buildExtreme(bl, u, table, a)
		if row == nil {
			return nil
		}
		apart.Parts = append(apart.Parts, &exec.Group{Unary: exec.Unary{Input: row}, Aggregates: []*exec.Aggregate{a}, Width: bl.width})
	}
	switch {
	case apart.Parts == nil:
		return nil
	case counts.aggregates == nil:
	case bl.from.Conditions == nil || b.treeKnows(table, bl.from.Conditions...):
		apart.Parts = append(apart.Parts, b.buildGroups(&counts, u))
	default:
		return nil
	}
	if len(apart.Parts) == 1 {
		return apart.Parts[0]
	}
	return apart
}

// buildExtreme returns the node that yields the row with a MIN or a MAX, or nil.
func (b *binder) buildExtreme(bl *block, u use, table *exec.Table, a *exec.Aggregate) exec.Node {
	x, ok := a.New().(*scalar.Extreme)
	if !ok {
		return nil
	}
	arg := a.Args[0]
	hasValue := expression.NewNot(expression.NewIsNull(arg))
	o := joins.Options{Order: scalar.Keys{{Expr: arg, Order: x.Order, Descending: x.Max}}, FewWanted: true}
	if position(arg) >= 0 {
		end := *bl
		end.from.Conditions = append(slices.Clip(bl.from.Conditions), hasValue)
		if n, ordered := b.buildFrom(&end, u, o); ordered {
			return paged(n, firstRow, false)
		}
	}
	if !b.treeKnows(table, arg) {
		return nil
	}
	n, _ := b.buildFrom(bl, u, joins.Options{})
	return paged(sorted(exec.Filtered(n, hasValue), o.Order, firstRow, false), firstRow, false)
}

var firstRow = &exec.Page{Count: one}

// treeKnows reports whether one of a table's trees can search by all the expressions.
func (b *binder) treeKnows(table *exec.Table, list ...sql.Expression) bool {
	def := table.Table.Definition()
	return slices.ContainsFunc(def.Trees(), func(index *storage.Index) bool {
		compiler := bound.NewCompiler(b.ctx, table, index)
		return !slices.ContainsFunc(bound.FrameOf(def).Terms(list), func(t bound.Term) bool {
			e := compiler.Key(t)
			return e == nil || !e.Selective
		})
	})
}
