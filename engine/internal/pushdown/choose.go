package pushdown

import (
	"math/bits"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/storage"
)

// searchOf returns the best search for a table, or nil.
func (p planner) searchOf(n *exec.Table, d *demand) *search {
	var best *search
	for _, ix := range n.Table.Definition().Trees() {
		if s := p.searchWith(n, ix, d); s != nil && (best == nil || s.rank() > best.rank()) {
			best = s
		}
	}
	return best
}

func (p planner) searchWith(n *exec.Table, ix *storage.Index, d *demand) *search {
	def, compiler := n.Table.Definition(), bound.NewCompiler(p.ctx, n, ix)
	s := &search{table: n.Table, ordinary: n, index: ix, mayStop: d.mayStop}
	for _, t := range d.conditions {
		s.filter = bound.And(s.filter, compiler.Condition(t))
	}
	narrows := s.filter != nil && s.filter.Selective
	counts := (s.filter == nil || s.filter.Complete) && !slices.ContainsFunc(d.counted, func(t bound.Term) bool { return !countsAlike(t, def, ix) })
	switch {
	case counts && d.grid != nil && s.findStairs(compiler, d.gridKeys):
		s.kind, s.consumer = Grid, d.grid
	case counts && narrows && d.count != nil:
		s.kind, s.consumer = Count, d.count
	case narrows && !s.seeksAsWell():
		s.kind = Range
	}
	if o := d.order; o != nil && s.consumer == nil {
		if flag, key := compiler.Order(o.terms); key != nil && (!o.inRounds || !exec.Volatile(o.node)) {
			s.scale, s.consumer = newScale(o, flag, key), o.step
			if o.page != nil {
				s.kind = KNN
			}
		}
	}
	if s.kind == noTree && s.scale == nil {
		return nil
	}
	// A sorter needs the primary key, if the id does not stand for it.
	s.covered = scan.InOrder(def) && !slices.ContainsFunc(d.reads.columns, func(column int) bool {
		return column != def.IDColumn() && (!slices.Contains(ix.Columns, column) || !heldExactly(def.Columns[column].Type))
	})
	return s
}

// seeksAsWell reports whether the tree is that of an ordinary index, whose own ranges limit each column that the filter does.
func (s *search) seeksAsWell() bool {
	r := s.ordinary.Ranges
	return r != nil && r.Index.Name == s.index.Name && s.filter.Dims>>len(r.Columns) == 0
}

func (s *search) findStairs(compiler *bound.Compiler, keys []bound.Term) bool {
	var all []bound.Staircase
	for _, key := range keys {
		list, ok := compiler.Staircases(key)
		if all = append(all, list...); !ok || len(all) > mostStairs {
			return false
		}
	}
	s.stairs = all
	return all != nil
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
	if s.scale != nil {
		rank += 1 << 7
	}
	if s.filter != nil {
		rank += bits.OnesCount16(s.filter.Dims)
	}
	return rank
}
