package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer/analyzererrors"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// checkGrouping enforces ONLY_FULL_GROUP_BY: whatever a grouped block reads outside its
// aggregates must be the same throughout a group.
func (b *binder) checkGrouping(bl *block) {
	if !bl.grouped() {
		return
	}
	d := determination{block: bl, given: bl.keys}
	d.infer()
	others := slices.Concat(bl.having)
	for _, w := range bl.windows {
		others = append(others, w.Expressions()...)
	}
	for _, c := range bl.computes {
		if !slices.ContainsFunc(bl.keys, func(key sql.Expression) bool { return position(key) == c.Place }) {
			others = append(others, c.Value)
		}
	}
	for i, e := range slices.Concat(expressions(bl.results), others) {
		b.check(b.ctx.Err())
		switch loose := d.loose(e); {
		case loose == nil:
		case bl.keys == nil:
			b.check(sql.ErrNonAggregatedColumnWithoutGroupBy.New(i+1, loose))
		default:
			b.check(analyzererrors.ErrValidationGroupBy.New(i+1, loose))
		}
	}
	for i, key := range bl.order {
		if loose := d.loose(key.Expr); loose != nil && bl.keys != nil {
			b.check(analyzererrors.ErrValidationGroupByOrderBy.New(i+1, loose))
		}
	}
}

// A determination has what is the same in all rows that agree on the given expressions.
type determination struct {
	*block
	given []sql.Expression
	// fixed has the places that are known to be, and filled those that cannot be NULL.
	fixed, filled map[int]bool
}

// loose returns a column of e that is not determined, or nil.
func (d *determination) loose(e sql.Expression) sql.Expression {
	if place := position(e); place >= 0 && (d.fixed[place] || d.sourceAt(place) == nil) {
		return nil
	}
	if _, excused := e.(*anyValue); excused || !exec.ReadsRow(e) || slices.ContainsFunc(d.given, func(key sql.Expression) bool { return same(e, key) }) {
		return nil
	}
	if position(e) >= 0 {
		return e
	}
	for _, child := range e.Children() {
		if loose := d.loose(child); loose != nil {
			return loose
		}
	}
	return nil
}

// infer applies two rules until they give no more: a column that equals something
// determined is determined, and so is every column of a table whose key is.
func (d *determination) infer() {
	d.fixed, d.filled = map[int]bool{}, map[int]bool{}
	for _, key := range d.given {
		d.fixed[position(key)] = true
	}
	for known := -1; known < len(d.fixed)+len(d.filled); {
		known = len(d.fixed) + len(d.filled)
		d.equate(&d.from, exec.Places{To: d.width})
		for _, source := range d.sources {
			for _, key := range source.keys {
				if !slices.ContainsFunc(key, func(column int) bool {
					return !d.fixed[source.From+column] || source.mayBeNull(column) && !d.filled[source.From+column]
				}) {
					for place := source.From; place < source.To; place++ {
						d.fixed[place] = true
					}
				}
			}
		}
	}
}

// equate learns from a group's conditions, about the columns among the given places. Those
// of an outer join tell of its optional side, and only if all that they read of the other
// is determined.
func (d *determination) equate(g *joins.Group, places exec.Places) {
	for _, item := range g.Items {
		if item.Optional != nil {
			d.equate(item.Optional, item.Places)
		}
	}
	for _, e := range g.Conditions {
		undetermined := false
		exec.Reads(e, func(place int) { undetermined = undetermined || !places.Has(place) && !d.fixed[place] })
		if undetermined {
			return
		}
	}
	for _, e := range g.Conditions {
		if name, sides := scalar.Called(e); name == "=" {
			for i, side := range sides {
				if place := position(scalar.Bare(side)); places.Has(place) && d.loose(sides[1-i]) == nil {
					d.fixed[place], d.filled[place] = true, true
				}
			}
		}
	}
}

// mayBeNull reports whether rows of a table may share a key by having NULL in a column.
func (p *placed) mayBeNull(column int) bool {
	table, stored := p.Source.Node.(*exec.Table)
	return stored && table.Table.Definition().Columns[column].Nullable
}

// uniqueResults returns the sets of results that tell a block's rows apart.
func (bl *block) uniqueResults() (keys [][]int) {
	add := func(key []sql.Expression) {
		const longest = 64 // of a key that is worth the search
		if len(key) > longest {
			return
		}
		positions := []int{}
		for _, e := range key {
			positions = append(positions, slices.IndexFunc(bl.results, func(c *column) bool { return same(e, c.expr) }))
		}
		if !slices.Contains(positions, -1) {
			keys = append(keys, positions)
		}
	}
	switch {
	case bl.grouped():
		add(bl.keys)
	case len(bl.sources) == 1:
		source := bl.sources[0]
		for _, columns := range source.keys {
			if !slices.ContainsFunc(columns, source.mayBeNull) {
				key := make([]sql.Expression, len(columns))
				for i, column := range columns {
					key[i] = source.Source.Columns[column]
				}
				add(key)
			}
		}
	}
	return keys
}
