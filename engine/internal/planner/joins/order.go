package joins

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// Options say how a block's rows are used.
type Options struct {
	// Width is the number of places that its tables fill.
	Width     int
	Statement *exec.Frame
	// Order is the order in which its rows are wanted, and FewWanted says that the first
	// few will do.
	Order     scalar.Keys
	FewWanted bool
	// Ranked is an order in which the first few will do, of each set of rows that agree on Within,
	// though the rest are read unless a tree finds those.
	Ranked scalar.Keys
	Within []sql.Expression
	// Later are conditions that are tested above, and that a tree may search by all the same.
	Later []sql.Expression
	// Repeats says that it runs many times in one statement.
	Repeats bool
	// AsWritten keeps the tables in their order. Plain also reads each whole, every time.
	AsWritten, Plain bool
}

// A set has a bit for each table of a block.
type set uint64

func (s set) within(t set) bool { return s&^t == 0 }

// A term is a condition, and the tables that it reads.
type term struct {
	sql.Expression
	reads set
	// outer says that it takes an argument of the block.
	outer, volatile bool
}

type planner struct {
	ctx *sql.Context
	Options
	// owners has the table of each place.
	owners []set
}

// Plan returns the node that yields a group's rows, and whether they come in the wanted order.
func Plan(ctx *sql.Context, g *Group, options Options) (_ exec.Node, ordered bool, _ error) {
	p := &planner{ctx: ctx, Options: options, owners: make([]set, options.Width)}
	if !p.Plain {
		g.Each(func(g *Group) { g.Tighten(nil) })
	}
	next := set(1)
	g.Each(func(g *Group) {
		for _, item := range g.Items {
			if item.Source != nil && p.owners[item.From] == 0 {
				for place := item.From; place < item.To; place++ {
					p.owners[place] = next
				}
				next <<= 1
			}
		}
	})
	runs := 1.0
	if p.Repeats {
		runs = typicalRuns
	}
	best := p.order(g, 0, runs, true)
	var node exec.Node
	if first := best.steps[0]; len(best.steps) == 1 && first.item.Source != nil && !first.held {
		node = p.test(first, p.open(first)) // the table's rows are the block's
	} else {
		node = &exec.Wide{Unary: exec.Unary{Input: p.build(best)}, Width: p.Width}
	}
	return node, best.steps[0].ordered, g.verify(node)
}

func (p *planner) reads(list ...sql.Expression) (s set) {
	for _, e := range list {
		exec.Reads(e, func(place int) {
			if place >= len(p.owners) {
				s = math.MaxUint64 // an aggregate, which no table has
			} else {
				s |= p.owners[place]
			}
		})
	}
	return s
}

func (p *planner) takesArguments(e sql.Expression) bool { return exec.FrameOf(nil, e) != nil }

func (p *planner) tables(item *Item) (s set) {
	for _, owner := range p.owners[item.From:item.To] {
		s |= owner
	}
	return s
}

// needs returns the tables that must come before an item.
func (p *planner) needs(item *Item) (s set) {
	(&Group{Items: []*Item{item}}).Each(func(g *Group) {
		s |= p.reads(g.Conditions...)
		for _, inner := range g.Items {
			if inner.Source != nil {
				s |= p.reads(inner.Source.Node.Expressions()...)
			}
		}
	})
	return s &^ p.tables(item)
}

// A route is an order for the items of a group.
type route struct {
	steps      []*step
	rows, cost float64
}

// A step is one item of a route.
type step struct {
	item *Item
	// terms are those that can be tested once it is in place, and not before.
	terms []term
	// rows is how many there are after it, and cost what it adds.
	rows, cost float64
	// share, if set, says that it leads and can stop early, and how much of its source those figures are for.
	share float64
	way
	inner [2]*route
}

// order tries each item first, and from there takes the cheapest step each time. The
// group is run the given number of times, with the tables of known in place.
func (p *planner) order(g *Group, known set, runs float64, top bool) (best *route) {
	s := search{planner: p, items: g.Items, top: top}
	for _, item := range g.Items {
		s.all |= p.tables(item)
		s.own, s.before = append(s.own, p.tables(item)), append(s.before, p.needs(item))
	}
	for _, e := range g.Conditions {
		t := term{e, p.reads(e), p.takesArguments(e), scalar.Volatile(e)}
		if t.volatile {
			t.reads |= s.all // so that it is evaluated for each whole row
		}
		s.terms = append(s.terms, t)
	}
	for first, item := range g.Items {
		if item.Optional != nil || !s.before[first].within(known) {
			continue
		}
		if r := s.from(first, known, runs); best == nil || r.cost < best.cost {
			best = r
		}
		if p.AsWritten || p.Plain {
			break
		}
	}
	return best
}

// A search is for the best route through one group.
type search struct {
	*planner
	items []*Item
	terms []term
	// own has the tables of each item, and before those that it needs.
	own, before []set
	all         set
	top         bool
}

func (s *search) from(first int, known set, runs float64) *route {
	r := &route{rows: runs}
	for !s.all.within(known) {
		var next *step
		for i := range s.items {
			if r.steps == nil && i != first || s.own[i].within(known) || !s.before[i].within(known) {
				continue
			}
			if st := s.step(i, known, r); next == nil || st.cost+st.rows < next.cost+next.rows {
				next = st
			}
			if s.AsWritten || s.Plain {
				break
			}
		}
		r.steps, r.rows, r.cost, known = append(r.steps, next), next.rows, r.cost+next.cost, known|s.tables(next.item)
	}
	r.cost += r.rows
	if share := r.steps[0].share; share > 0 {
		// It goes on until there is a page, which takes the longer the more rows the joins turn down.
		r.cost *= min(typicalPage/r.rows, 1/share)
	} else if s.top && s.Ranked != nil {
		r.cost *= sortPenalty
	}
	return r
}

func (s *search) step(i int, known set, after *route) *step {
	st, first := &step{item: s.items[i]}, after.steps == nil
	for _, t := range s.terms {
		if t.reads.within(known|s.own[i]) && (first || !t.reads.within(known)) {
			st.terms = append(st.terms, t)
		}
	}
	switch item := st.item; {
	case item.Source != nil:
		s.choose(st, known, after.rows, first && s.top)
		return st
	case item.Optional != nil:
		st.inner[0] = s.order(item.Optional, known, after.rows, false)
		st.rows, st.cost = max(st.inner[0].rows, after.rows), st.inner[0].cost
	default:
		for side := range item.Full {
			full := *s.planner
			full.AsWritten = true
			st.inner[side] = full.order(&item.Full[side], known, after.rows, false)
			st.rows, st.cost = st.rows+st.inner[side].rows, st.cost+st.inner[side].cost
		}
	}
	return st
}

func conditions(terms []term) []sql.Expression {
	list := make([]sql.Expression, len(terms))
	for i, t := range terms {
		list[i] = t.Expression
	}
	// A subquery costs most, and so is left to the rows that pass the others.
	slices.SortStableFunc(list, func(a, b sql.Expression) int { return subqueries(a) - subqueries(b) })
	return list
}

// subqueries returns 1 if an expression has any, and otherwise 0.
func subqueries(e sql.Expression) int {
	if _, is := e.(exec.Subquery); is || slices.ContainsFunc(e.Children(), func(e sql.Expression) bool { return subqueries(e) > 0 }) {
		return 1
	}
	return 0
}
