package exec

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// Ranges are the parts of an index that may have a table's rows. They are worked out as
// each run starts, so constants, parameters and the columns of a join all serve alike.
type Ranges struct {
	Index *storage.Index
	// Columns constrain the index's leading columns.
	Columns []Constrained
	Reverse bool
	// Unique says that the ranges are a few keys of a unique index.
	Unique bool
}

// A Constrained is a column, and what is known of its values.
type Constrained struct {
	Type  sql.Type
	Order scalar.Order
	*Constraint
}

// A Constraint is a condition on one column. It may let through more values than the
// condition that it was made from, and never fewer.
type Constraint struct {
	Op Op
	// Value is the other side of a comparison, a *scalar.Like, or an *Any.
	Value sql.Expression
	// Position is the column's place among the Left of an Any.
	Position int
	// Parts are the operands of Both and Either.
	Parts []*Constraint
}

// An Op is a kind of Constraint.
type Op uint8

// The kinds of constraint.
const (
	Equal Op = iota
	NullSafeEqual
	IsNull
	Among
	Less
	AtMost
	AtLeast
	Greater
	Matches
	Both
	Either
)

func (r *Ranges) String() string {
	if r.Reverse {
		return "index " + r.Index.Name + ", backwards"
	}
	return "index " + r.Index.Name
}

func (r *Ranges) expressions() (list []sql.Expression) {
	var add func(c *Constraint)
	add = func(c *Constraint) {
		switch c.Op {
		case Among:
			list = append(list, c.Value.(*Any).args...)
		case Matches:
			list = append(list, c.Value.Children()[1:]...)
		default:
			if c.Value != nil {
				list = append(list, c.Value)
			}
		}
		for _, part := range c.Parts {
			add(part)
		}
	}
	for i := 0; r != nil && i < len(r.Columns); i++ {
		add(r.Columns[i].Constraint)
	}
	return list
}

// maxRanges is how many ranges a further column may multiply them to.
const maxRanges = 4096

// Lookup returns the ranges for one run, in order, or nil if the whole table is to be read.
func (n *Table) Lookup(ctx *sql.Context, row sql.Row) *sql.IndexLookup {
	r := n.Ranges
	if r == nil {
		return nil
	}
	ranges := sql.MySQLRangeCollection{nil}
	for i, column := range r.Columns {
		spans := column.spans(ctx, column.Constraint, row)
		if i > 0 && len(spans) > 1 && len(ranges)*len(spans) > maxRanges {
			break
		}
		longer := make(sql.MySQLRangeCollection, 0, len(ranges)*len(spans))
		for _, start := range ranges {
			for _, s := range spans {
				longer = append(longer, append(slices.Clip(start), sql.MySQLRangeColumnExpr{
					LowerBound: s.from.cut(), UpperBound: s.to.cut(), Typ: column.Type,
				}))
			}
		}
		if ranges = longer; slices.ContainsFunc(spans, func(s span) bool { return s.from.key != s.to.key }) {
			break
		}
	}
	if r.Reverse {
		slices.Reverse(ranges)
	}
	return n.Table.Lookup(r.Index, ranges, r.Reverse)
}

// An edge is a place just below or above a value.
type edge struct {
	key   string
	value any
	above bool
}

// A span is the values between two edges. Lists of them are in order, and do not touch.
type span struct{ from, to edge }

var (
	belowNull, aboveNull = edge{key: "\x00"}, edge{key: "\x00", above: true}
	aboveAll             = edge{key: "\xff"}
	everything           = []span{{belowNull, aboveAll}}
)

func (e edge) compare(f edge) int {
	if e.key != f.key || e.above == f.above {
		return cmp.Compare(e.key, f.key)
	}
	if e.above {
		return 1
	}
	return -1
}

func (e edge) cut() sql.MySQLRangeCut {
	switch {
	case e.key == aboveAll.key:
		return sql.AboveAll{}
	case e.value == nil && e.above:
		return sql.AboveNull{}
	case e.value == nil:
		return sql.BelowNull{}
	case e.above:
		return sql.Above{Key: e.value}
	}
	return sql.Below{Key: e.value}
}

// spans gives everything for a value that fails, and leaves the error to the filter.
func (col Constrained) spans(ctx *sql.Context, c *Constraint, row sql.Row) (spans []span) {
	switch c.Op {
	case IsNull:
		return []span{{belowNull, aboveNull}}
	case Both:
		spans = everything
		for _, part := range c.Parts {
			spans = intersect(spans, col.spans(ctx, part, row))
		}
		return spans
	case Either:
		for _, part := range c.Parts {
			spans = append(spans, col.spans(ctx, part, row)...)
		}
		return merge(spans)
	case Among:
		known, err := c.Value.(*Any).candidates(ctx, row)
		if err != nil {
			return everything
		}
		for _, candidate := range known.whole {
			if ctx.Err() != nil {
				return everything
			}
			spans = append(spans, col.compared(ctx, Equal, candidate[c.Position])...)
		}
		return merge(spans)
	case Matches:
		least, beyond := c.Value.(*scalar.Like).Span(ctx, row)
		if least == "" { // with padding, not even that comes first
			return everything
		}
		if spans = col.compared(ctx, AtLeast, least); beyond != "" {
			spans = intersect(spans, col.compared(ctx, Less, beyond))
		}
		return spans
	}
	v, err := c.Value.Eval(ctx, row)
	if err != nil {
		return everything
	}
	return col.compared(ctx, c.Op, v)
}

func (col Constrained) compared(ctx *sql.Context, op Op, v any) []span {
	switch {
	case v == nil && op == NullSafeEqual:
		return []span{{belowNull, aboveNull}}
	case v == nil:
		return nil
	}
	v, ok := col.Order.Bound(ctx, col.Type, v)
	if !ok {
		return everything
	}
	key, err := col.Order.Append(ctx, make([]byte, 0, 32), v)
	if err != nil {
		return everything
	}
	below := edge{string(key), v, false}
	above := edge{below.key, v, true}
	switch op {
	case Less:
		return []span{{aboveNull, below}}
	case AtMost:
		return []span{{aboveNull, above}}
	case AtLeast:
		return []span{{below, aboveAll}}
	case Greater:
		return []span{{above, aboveAll}}
	}
	return []span{{below, above}}
}

func merge(spans []span) (merged []span) {
	slices.SortFunc(spans, func(a, b span) int { return a.from.compare(b.from) })
	for _, s := range spans {
		switch last := len(merged) - 1; {
		case last < 0 || merged[last].to.compare(s.from) < 0:
			merged = append(merged, s)
		case merged[last].to.compare(s.to) < 0:
			merged[last].to = s.to
		}
	}
	return merged
}

func intersect(a, b []span) (both []span) {
	for len(a) > 0 && len(b) > 0 {
		if a[0].to.compare(b[0].to) > 0 {
			a, b = b, a
		}
		s := a[0] // which ends first
		if s.from.compare(b[0].from) < 0 {
			s.from = b[0].from
		}
		if a = a[1:]; s.from.compare(s.to) < 0 {
			both = append(both, s)
		}
	}
	return both
}
