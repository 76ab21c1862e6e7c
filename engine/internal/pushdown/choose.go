package pushdown

import (
	"math/bits"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/storage"
)

// tableOf returns the table of ours that n reads, and the index lookup by which
// it does so, if any.
func tableOf(n sql.Node) (*backend.Table, *plan.IndexedTableAccess) {
	lookup, _ := n.(*plan.IndexedTableAccess)
	if lookup != nil {
		n = lookup.TableNode
	}
	resolved, ok := n.(*plan.ResolvedTable)
	if !ok {
		return nil, nil
	}
	table, _ := sql.GetUnderlyingTable(resolved.Table).(*backend.Table)
	return table, lookup
}

// searchOf returns the best search for the table that n reads, or nil.
func (p planner) searchOf(n sql.Node, at position) *search {
	table, lookup := tableOf(n)
	if table == nil || at.above == nil {
		return nil
	}
	def := table.Definition()
	if !slices.ContainsFunc(def.Indexes, func(ix *storage.Index) bool { return ix.Tree }) || FindsByKey(p.ctx, lookup) {
		return nil
	}
	d := p.demandOn(len(def.Columns), at)
	var best *search
	for _, ix := range def.Indexes {
		if ix.Tree {
			if s := p.searchWith(def, ix, d); s != nil && (best == nil || s.rank() > best.rank()) {
				best = s
			}
		}
	}
	if best != nil {
		best.table, best.lookup, best.scope, best.outer = table, lookup, at.scope, d.outer
		if d.outer {
			best.beside = at.beside
		}
	}
	return best
}

// FindsByKey reports whether a lookup names its rows one by one, which no tree can
// beat. The lookup's own IsStrictLookup panics if it is static.
func FindsByKey(ctx *sql.Context, lookup *plan.IndexedTableAccess) bool {
	if lookup == nil || !lookup.Index().IsUnique() {
		return false
	}
	if !lookup.IsStatic() {
		return lookup.IsStrictLookup(ctx)
	}
	keys, _, err := lookup.GetLookup(ctx, nil)
	if err != nil {
		return false
	}
	ranges, _ := keys.Ranges.(sql.MySQLRangeCollection)
	for _, r := range ranges {
		for _, interval := range r {
			if interval.Type() != sql.RangeType_ClosedClosed {
				return false
			}
			lo, hi := sql.GetMySQLRangeCutKey(interval.LowerBound), sql.GetMySQLRangeCutKey(interval.UpperBound)
			if order, err := interval.Typ.Compare(ctx, lo, hi); order != 0 || err != nil {
				return false
			}
		}
	}
	return true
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
			if d.cutOff && d.sort.limits() {
				s.kind = KNN
			}
		}
	}
	if s.kind == scan && s.key == nil {
		return nil
	}
	// A sorter needs the primary key, if the id does not stand for it.
	s.covered = (def.IDColumn() >= 0 || def.PrimaryKey() == nil) && !slices.ContainsFunc(d.reads.columns, func(column int) bool {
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

// probes reports whether the tree can find the rows that go with an outer row.
func (s *search) probes() bool {
	return s.filter != nil && s.filter.Selective && s.filter.Probes || s.key != nil && s.key.Probes
}
