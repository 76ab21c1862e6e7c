package exec

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// An Aggregate is one call of an aggregate function.
type Aggregate struct {
	// Place is where in a group's row its result goes.
	Place int
	Text  string
	Args  []sql.Expression
	// Distinct, if set, has the orders by which its first arguments must differ.
	Distinct []scalar.Order
	New      func() scalar.Accumulator
}

// Counts reports whether it is a COUNT without DISTINCT.
func (a *Aggregate) Counts() bool {
	_, counts := a.New().(*scalar.Count)
	return counts && a.Distinct == nil
}

// A Group yields the first row of each group, with its aggregates added. Without keys
// there is one group, even of no rows.
type Group struct {
	Unary
	Keys       []sql.Expression
	Aggregates []*Aggregate
	Width      int
	// Weight, if set, is where the input says how many rows its last one stands for. All
	// aggregates then count.
	Weight *int64
	// Origin, if set, is where the input says which of a table's rows its last one is. Rows may
	// then come in any order, and the result is as if they had come in that of their ids.
	Origin *uint64
	// Subtotals is where the input may say the same of any aggregates that are [scalar.Merger]s,
	// with one for each. While it is nil, a row stands for itself.
	Subtotals []scalar.Subtotal
}

// Expressions implements Node.
func (n *Group) Expressions() []sql.Expression {
	list := slices.Clone(n.Keys)
	for _, a := range n.Aggregates {
		list = append(list, a.Args...)
	}
	return list
}

func (n *Group) String() string {
	var parts []string
	for _, a := range n.Aggregates {
		parts = append(parts, a.Text)
	}
	text := strings.Join(parts, ", ")
	if n.Keys != nil {
		text = strings.TrimSpace(text + " by " + List(n.Keys))
	}
	return fmt.Sprintf("Group(%s)", text)
}

type group struct {
	row    sql.Row
	origin uint64
	totals []scalar.Accumulator
	// seen has the arguments so far of each DISTINCT aggregate.
	seen []rowSet
}

func (n *Group) newGroup(first sql.Row) *group {
	g := &group{row: widened(first, n.Width), origin: math.MaxUint64, totals: make([]scalar.Accumulator, len(n.Aggregates))}
	for i, a := range n.Aggregates {
		if g.totals[i] = a.New(); a.Distinct != nil {
			if g.seen == nil {
				g.seen = make([]rowSet, len(n.Aggregates))
			}
			g.seen[i].orders = a.Distinct
		}
	}
	return g
}

// Open implements Node.
func (n *Group) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	var groups []*group
	var key []byte
	var args sql.Row
	var lease budget.Lease
	byKey, orders := map[string]*group{}, scalar.OrdersOf(ctx, n.Keys)
	defer func() { n.Subtotals = nil }()
	err := Each(ctx, n.Input, row, func(row sql.Row) (err error) {
		if key, _, err = scalar.AppendRow(ctx, key[:0], orders, n.Keys, row); err != nil {
			return err
		}
		g := byKey[string(key)]
		if g == nil {
			g = n.newGroup(row)
			groups, byKey[string(key)] = append(groups, g), g
			err = lease.Keep(ctx, g.row, len(key)+budget.Entry*(2+len(g.totals)+4*len(g.seen)))
		}
		if n.Origin != nil && *n.Origin <= g.origin {
			g.origin = *n.Origin
			copy(g.row, row)
		}
		for i := 0; i < len(n.Aggregates) && err == nil; i++ {
			if n.Subtotals != nil {
				err = g.totals[i].(scalar.Merger).Merge(ctx, n.Subtotals[i])
				continue
			}
			list := n.Aggregates[i].Args
			args = slices.Grow(args[:0], len(list))[:len(list)]
			if err = evaluateInto(ctx, args, list, row); err == nil {
				err = n.add(ctx, g, i, args, &lease)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if groups == nil && n.Keys == nil {
		groups = append(groups, n.newGroup(nil))
	}
	if n.Origin != nil {
		slices.SortFunc(groups, func(a, b *group) int { return cmp.Compare(a.origin, b.origin) })
	}
	rows := make([]sql.Row, len(groups))
	for i, g := range groups {
		for j := 0; j < len(g.totals) && err == nil; j++ {
			g.row[n.Aggregates[j].Place], err = g.totals[j].Result(ctx)
		}
		for j := range g.seen {
			g.seen[j].lease.Release()
		}
		rows[i], err = g.row, cmp.Or(err, ctx.Err())
	}
	return Leased(Listed(rows...), &lease), err
}

func (n *Group) add(ctx *sql.Context, g *group, i int, args sql.Row, lease *budget.Lease) error {
	if n.Weight != nil {
		g.totals[i].(*scalar.Count).AddMany(args, *n.Weight)
		return nil
	}
	if n.Aggregates[i].Distinct != nil {
		if before, err := g.seen[i].add(ctx, args, 1); before > 0 || err != nil {
			return err
		}
	}
	if collector, ok := g.totals[i].(scalar.Collector); ok && !collector.Full() {
		if err := lease.Keep(ctx, args, 0); err != nil {
			return err
		}
	}
	return g.totals[i].Add(ctx, args)
}

// An Apart stands for a grouping without keys whose aggregates are each best found in a way of
// their own. Each part yields one row, which has NULL for the results of the others.
type Apart struct {
	Parts []Node
	Width int
}

// Inputs implements Node.
func (n *Apart) Inputs() (inputs []*Node) {
	for i := range n.Parts {
		inputs = append(inputs, &n.Parts[i])
	}
	return inputs
}

// Expressions implements Node.
func (*Apart) Expressions() []sql.Expression { return nil }

func (*Apart) String() string { return "Apart" }

// Open implements Node.
func (n *Apart) Open(ctx *sql.Context, row sql.Row) (_ sql.RowIter, err error) {
	whole := make(sql.Row, n.Width)
	for i := 0; i < len(n.Parts) && err == nil; i++ {
		err = Each(ctx, n.Parts[i], row, func(part sql.Row) error {
			for place, v := range part {
				if v != nil {
					whole[place] = v
				}
			}
			return nil
		})
	}
	return Listed(whole), err
}
