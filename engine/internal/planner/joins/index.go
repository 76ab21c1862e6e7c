package joins

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// A path is a scan, or some ranges of an index.
type path struct {
	ranges *exec.Ranges
	// either, in place of those, has the ranges of several indexes.
	either     []*exec.Ranges
	rows, cost float64
	// used is how many terms narrow it.
	used    int
	ordered bool
}

// bestPath returns the cheapest path to a source. If it leads, one that yields the wanted
// order saves the sort.
func (p *planner) bestPath(item *Item, terms []term, own set, leads bool) path {
	best := p.indexPath(item, terms, own, leads)
	if _, stored := item.Source.Node.(*exec.Table); stored && !p.Plain && best.used == 0 {
		// A scan is quick, and may have a tree or an order to its credit.
		const share = 0.1
		if either := p.eitherPath(item, terms, own); either.either != nil && either.cost < max(best.cost*share, scanCost) {
			return either
		}
	}
	return best
}

func (p *planner) indexPath(item *Item, terms []term, own set, leads bool) path {
	source := item.Source
	best := path{rows: source.Rows, cost: source.Rows + scanCost}
	table, ok := source.Node.(*exec.Table)
	if !ok || p.Plain {
		return best
	}
	price := func(a path) float64 {
		switch {
		case !leads || p.Order == nil:
			return a.cost
		case !a.ordered:
			return a.cost + a.rows + 1
		case p.FewWanted:
			// It stops early, though the later the more rows its filter turns down.
			const slack = 10
			return a.cost * min(typicalPage*math.Pow(slack, float64(len(terms)-a.used))/(a.rows+scanCost), 1)
		}
		return a.cost
	}
	def := table.Table.Definition()
	for _, index := range def.Indexes {
		if index.Ordered() && (source.Allows == nil || source.Allows(index)) {
			// An index that narrows the rows is taken over a scan, however many it may leave.
			if a := p.pathBy(item, def, index, terms, own, leads); (a.used > 0 || a.ordered) && price(a) < price(best) || a.used > 0 && best.used == 0 && !best.ordered {
				best = a
			}
		}
	}
	if r := best.ranges; r != nil && r.Index.Primary && r.Columns == nil && !r.Reverse {
		best.ranges = nil
	}
	return best
}

func (p *planner) pathBy(item *Item, def *storage.Table, index *storage.Index, terms []term, own set, leads bool) path {
	a := path{ranges: &exec.Ranges{Index: index}, rows: item.Source.Rows + scanCost}
	// single has the columns that have one value, and keys is how many keys are sought.
	var single []int
	keys, points := 1.0, 0
	for _, position := range index.Columns {
		c := column{p, item.Source.Columns[position], item.Source.Indexed[position], own}
		all, values := &exec.Constraint{Op: exec.Both}, math.Inf(1)
		for _, t := range terms {
			if part := c.constraint(t.Expression); part != nil && !t.volatile {
				all.Parts, values, a.used = append(all.Parts, part), min(values, countValues(part)), a.used+1
			}
		}
		if all.Parts == nil {
			break
		}
		if len(all.Parts) == 1 {
			all = all.Parts[0]
		}
		a.ranges.Columns = append(a.ranges.Columns, exec.Constrained{Type: c.field.Type(p.ctx), Order: scalar.OrderOf(p.ctx, c.field), Constraint: all})
		if math.IsInf(values, 1) {
			if a.rows *= conditionShare; all.Op == exec.Both {
				a.rows *= conditionShare
			}
			break
		}
		if keys, points = keys*values, points+1; all.Op == exec.IsNull || all.Op == exec.Equal && c.pins(all.Value) {
			single = append(single, position)
		}
		a.rows = keys * p.matches(item, index, points)
	}
	if index.Unique && points == len(index.Columns) {
		a.rows, a.ranges.Unique = keys, !slices.ContainsFunc(a.ranges.Columns, mayBeMany)
	}
	if a.cost = keys*seekCost + a.rows*fetchCost; index.Primary {
		a.cost = keys*seekCost + a.rows
	}
	if a.rows = min(a.rows, item.Source.Rows); leads && p.Order != nil && index.Prefixes == nil {
		a.ordered, a.ranges.Reverse = p.follows(item, def, index, single)
	}
	return a
}

// matches guesses how many rows share the leading columns of an index. A small table is planned
// as the larger one that it may become.
func (p *planner) matches(item *Item, index *storage.Index, columns int) float64 {
	if table := item.Source.Node.(*exec.Table).Table; item.Source.Rows >= worthSampling && (!index.Unique || columns < len(index.Columns)) {
		if sampled, ok := table.Matches(p.ctx, index, columns); ok {
			return sampled
		}
	}
	return typicalMatches / float64(columns)
}

// eitherPath returns a path by several indexes, one for each operand of an OR, or else no path.
func (p *planner) eitherPath(item *Item, terms []term, own set) (best path) {
	for _, t := range terms {
		either := path{used: 1}
		for _, operand := range operands[*expression.Or](nil, t.Expression) {
			if operand == t.Expression || t.volatile {
				break
			}
			var parts []term
			for _, e := range operands[*expression.And](nil, operand) {
				parts = append(parts, term{Expression: e})
			}
			a := p.indexPath(item, parts, own, false)
			if a.used == 0 {
				either.either = nil
				break
			}
			either.either, either.rows, either.cost = append(either.either, a.ranges), either.rows+a.rows, either.cost+a.cost+a.rows
		}
		if either.either != nil && (best.either == nil || either.cost < best.cost) {
			best = either
		}
	}
	return best
}

// mayBeMany reports whether a constraint can name any number of the rows of a unique index.
func mayBeMany(c exec.Constrained) bool {
	return c.Op == exec.IsNull || c.Op == exec.NullSafeEqual || c.Op == exec.Among && c.Value.(*exec.Any).Listed() == 0
}

// follows reports whether an index has its rows in the wanted order, or in the reverse.
func (p *planner) follows(item *Item, def *storage.Table, index *storage.Index, single []int) (ordered, reverse bool) {
	columns := slices.Clone(index.Columns)
	if id := def.IDColumn(); id >= 0 && !slices.Contains(columns, id) {
		columns = append(columns, id) // which ends every entry
	}
	columns = slices.DeleteFunc(columns, func(c int) bool { return slices.Contains(single, c) })
	started := false
	for _, key := range p.Order {
		field, ok := key.Expr.(*expression.GetField)
		switch {
		case !ok || !item.Has(field.Index()):
			return false, false
		case slices.Contains(single, field.Index()-item.From):
		case len(columns) == 0 || columns[0] != field.Index()-item.From || started && key.Descending != reverse:
			return false, false
		default:
			columns, reverse, started = columns[1:], key.Descending, true
		}
	}
	return true, reverse
}

// countValues guesses how many values a constraint lists. It is infinite for a range.
func countValues(c *exec.Constraint) (n float64) {
	switch c.Op {
	case exec.Equal, exec.NullSafeEqual, exec.IsNull:
		return 1
	case exec.Among:
		if n = float64(c.Value.(*exec.Any).Listed()); n == 0 {
			return typicalRuns
		}
	case exec.Either:
		for _, part := range c.Parts {
			n += countValues(part)
		}
	default:
		n = math.Inf(1)
		for _, part := range c.Parts {
			n = min(n, countValues(part))
		}
	}
	return n
}

// A column is one of an index, for which constraints are sought.
type column struct {
	*planner
	field sql.Expression
	// indexed is the expression whose values it stores, if any.
	indexed sql.Expression
	table   set
}

func (c column) is(e sql.Expression) bool {
	if c.indexed != nil {
		return c.reads(e) == c.table && !c.takesArguments(e) && e.String() == c.indexed.String() &&
			scalar.OrderOf(c.ctx, e).Equal(scalar.OrderOf(c.ctx, c.field))
	}
	field, ok := scalar.Bare(e).(*expression.GetField)
	return ok && field.Index() == c.field.(*expression.GetField).Index()
}

// pins reports whether equality with a value leaves the column only values that sort alike.
func (c column) pins(value sql.Expression) bool {
	common, err := scalar.Common(c.ctx, "=", c.field, value)
	return err == nil && common.Order.Equal(scalar.OrderOf(c.ctx, c.field))
}

// constraint returns what a condition says of the column's values, or nil.
func (c column) constraint(condition sql.Expression) *exec.Constraint {
	switch e := condition.(type) {
	case *scalar.Call:
		if ops, compares := comparisons[e.Function.Name]; compares {
			return c.comparison(e.Args, ops)
		}
		if e.Function.Name == "between" && slices.ContainsFunc(e.Args, c.is) {
			if limits, ok := scalar.Limits(c.ctx, e.Args); ok {
				return both(c.constraint(limits[0]), c.constraint(limits[1]))
			}
		}
	case *expression.And:
		return both(c.constraint(e.LeftChild), c.constraint(e.RightChild))
	case *expression.Or:
		either := &exec.Constraint{Op: exec.Either}
		for _, operand := range operands[*expression.Or](nil, e) {
			part := c.constraint(operand)
			if part == nil {
				return nil
			}
			either.Parts = append(either.Parts, part)
		}
		return either
	case *expression.IsNull:
		if c.is(e.Child) {
			return &exec.Constraint{Op: exec.IsNull}
		}
	case *scalar.Like:
		if c.is(e.Text) && c.reads(e.Pattern, e.Escape)&c.table == 0 && e.Order.Equal(scalar.OrderOf(c.ctx, c.field)) && e.MayHavePrefix(c.ctx) {
			return &exec.Constraint{Op: exec.Matches, Value: e}
		}
	}
	if in := exec.AsAny(condition); in != nil && in.Orders != nil {
		if at := slices.IndexFunc(in.Left, c.is); at >= 0 && in.Orders[at].Equal(scalar.OrderOf(c.ctx, c.field)) {
			return &exec.Constraint{Op: exec.Among, Value: in, Position: at}
		}
	}
	return nil
}

// comparisons has each operator as it is with the column on the left, and on the right.
var comparisons = map[string][2]exec.Op{
	"=": {exec.Equal, exec.Equal}, "<=>": {exec.NullSafeEqual, exec.NullSafeEqual},
	"<": {exec.Less, exec.Greater}, "<=": {exec.AtMost, exec.AtLeast},
	">": {exec.Greater, exec.Less}, ">=": {exec.AtLeast, exec.AtMost},
}

func (c column) comparison(sides []sql.Expression, ops [2]exec.Op) *exec.Constraint {
	for i, op := range ops {
		if !c.is(sides[i]) || c.reads(sides[1-i])&c.table != 0 {
			continue
		}
		if sought := scalar.Sought(c.ctx, c.field, sides[1-i], op != exec.Equal && op != exec.NullSafeEqual); sought != nil {
			return &exec.Constraint{Op: op, Value: sought}
		}
	}
	return nil
}

func both(a, b *exec.Constraint) *exec.Constraint {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return &exec.Constraint{Op: exec.Both, Parts: []*exec.Constraint{a, b}}
}
