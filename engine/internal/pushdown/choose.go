package pushdown

import (
	"math/bits"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/storage"
)

// searchOf returns the best search for a table, or nil.
func (p planner) searchOf(n *exec.Table, d *demand) *search {
	def := n.Table.Definition()
	var best *search
	for _, ix := range def.Indexes {
		if ix.Tree {
			if s := p.searchWith(def, ix, d); s != nil && (best == nil || s.rank() > best.rank()) {
				best = s
			}
		}
	}
	if best != nil {
		best.table, best.ordinary = n.Table, n
	}
	return best
}

func (p planner) searchWith(def *storage.Table, ix *storage.Index, d *demand) *search {
	compiler := bound.NewCompiler(p.ctx, def, ix)
	s := &search{index: ix, mayStop: d.mayStop}
	for _, t := range d.conditions {
		s.filter = bound.And(s.filter, compiler.Condition(t))
	}
	if s.filter != nil && s.filter.Selective {
		s.kind = Range
		if d.count != nil && s.filter.Complete && !slices.ContainsFunc(d.counted, func(t bound.Term) bool { return !countsAlike(t, def, ix) }) {
			s.kind, s.consumer = Count, d.count
		}
	}
	if d.sort != nil && !types.IsBoolean(d.key.Expr.Type(p.ctx)) {
		if key := compiler.Number(d.key); key != nil && key.Selective {
			s.key, s.consumer = key, d.sort
			if d.cutOff && d.sort.node.(*exec.Sort).Page != nil {
				s.kind = KNN
			}
		}
	}
	if s.kind == noTree && s.key == nil {
		return nil
	}
	// A sorter needs the primary key, if the id does not stand for it.
	s.covered = scan.InOrder(def) && !slices.ContainsFunc(d.reads.columns, func(column int) bool {
		return column != def.IDColumn() && (!slices.Contains(ix.Columns, column) || !heldExactly(def.Columns[column].Type))
	})
	return s
}

// countsAlike reports whether the argument of a COUNT is NULL for all the rows
// in the tree or for none.
func countsAlike(t bound.Term, def *storage.Table, ix *storage.Index) bool {
	if column, ok := t.Column(); ok {
		return !def.Columns[column].Nullable || slices.Contains(ix.Columns, column)
	}
	return independent(t)
}

// heldExactly reports whether a value of the type can be made from its entry in
// the tree of points.
func heldExactly(t sql.Type) bool {
	return t.Type() == sqltypes.Float64 || t.Type() == sqltypes.Geometry
}

// rank prefers the search that saves most, and then the index of which the
// filter constrains most columns.
func (s *search) rank() int {
	rank := int(s.kind) << 8
	if s.key != nil {
		rank += 1 << 7
	}
	if s.filter != nil {
		rank += bits.OnesCount16(s.filter.Dims)
	}
	return rank
}
