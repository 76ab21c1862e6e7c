package exec

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Window computes the functions that share a partitioning and an order. It yields its
// rows in that order, with the results added.
type Window struct {
	Unary
	PartitionBy, OrderBy scalar.Keys
	Calls                []*WindowCall
	Width                int
	// Last, if set, says that each call is a rank, and that no row with a greater one is wanted.
	Last sql.Expression
}

// A WindowCall is one call of a window function.
type WindowCall struct {
	// An aggregate has New, and any other function has Name.
	Aggregate
	Name string
	Extent
}

// An Extent says which rows of a partition are in the frame of each.
type Extent struct {
	// ByValue is RANGE, as opposed to ROWS.
	ByValue    bool
	Start, End Edge
}

// An Edge is one end of a frame.
type Edge struct {
	// Side is -1 for PRECEDING, 1 for FOLLOWING, and 0 for the current row.
	Side int
	// Offset is nil if the edge is unbounded. For RANGE, it is the sort key at the edge.
	Offset sql.Expression
}

// Expressions implements Node.
func (n *Window) Expressions() []sql.Expression {
	list := slices.Concat(n.PartitionBy, n.OrderBy).Expressions()
	for _, c := range n.Calls {
		list = append(list, c.Args...)
	}
	return list
}

func (n *Window) String() string {
	var texts []string
	for _, c := range n.Calls {
		texts = append(texts, c.Text)
	}
	return fmt.Sprintf("Window(%s)", strings.Join(texts, ", "))
}

// Open implements Node.
func (n *Window) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	var all []keyed
	// A key starts with that of its partition, which is this long.
	var starts []int
	var lease budget.Lease
	err := Each(ctx, n.Input, row, func(row sql.Row) error {
		key, err := n.PartitionBy.Append(ctx, nil, row)
		if starts = append(starts, len(key)); err == nil {
			key, err = n.OrderBy.Append(ctx, key, row)
		}
		all = append(all, keyed{key, widened(row, n.Width), len(all)})
		return cmp.Or(err, lease.Keep(ctx, all[len(all)-1].row, len(key)+2*keyedBytes))
	})
	if err != nil {
		return nil, err
	}
	err = sortKeyed(ctx, all)
	rows := make([]sql.Row, 0, len(all))
	for len(all) > 0 && err == nil {
		p := &partition{window: n, lease: &lease, prefix: all[0].key[:starts[all[0].arrival]]}
		size := sort.Search(len(all), func(i int) bool { return !bytes.HasPrefix(all[i].key, p.prefix) })
		p.rows, all = all[:size], all[size:]
		for i := 0; i < len(n.Calls) && err == nil; i++ {
			err = p.compute(ctx, n.Calls[i])
		}
		for _, r := range p.rows {
			rows = append(rows, r.row)
		}
	}
	return Leased(Listed(rows...), &lease), err
}

// A partition is sorted rows whose keys have one prefix.
type partition struct {
	window *Window
	prefix []byte
	rows   []keyed
	lease  *budget.Lease
}

// find returns the first row whose key is at least the given one, or with after set, greater.
func (p *partition) find(key []byte, after bool) int {
	return sort.Search(len(p.rows), func(i int) bool {
		order := bytes.Compare(p.rows[i].key, key)
		return order > 0 || order == 0 && !after
	})
}

// frame returns the rows from and to which the frame of row i reaches.
func (p *partition) frame(ctx *sql.Context, x Extent, i int) (from, to int, err error) {
	if from, err = p.edge(ctx, x.ByValue, x.Start, i, false); err == nil {
		to, err = p.edge(ctx, x.ByValue, x.End, i, true)
	}
	return from, max(from, to), err
}

func (p *partition) edge(ctx *sql.Context, byValue bool, e Edge, i int, isEnd bool) (int, error) {
	switch {
	case e.Side != 0 && e.Offset == nil:
		return max(e.Side, 0) * len(p.rows), nil
	case byValue && e.Side == 0:
		return p.find(p.rows[i].key, isEnd), nil
	case byValue:
		at := p.window.OrderBy[0]
		at.Expr = e.Offset
		key, err := scalar.Keys{at}.Append(ctx, slices.Clip(p.prefix), p.rows[i].row)
		return p.find(key, isEnd), err
	}
	if isEnd {
		i++
	}
	if e.Side == 0 {
		return i, nil
	}
	n, err := wholeNumber(ctx, e.Offset, nil, "ROWS")
	return min(max(i+e.Side*int(min(n, int64(len(p.rows)))), 0), len(p.rows)), err
}

func (p *partition) compute(ctx *sql.Context, c *WindowCall) error {
	if c.New != nil {
		return p.aggregate(ctx, c)
	}
	f, distinct := windowFunctions[c.Name], uint64(0)
	for i, r := range p.rows {
		if i == 0 || !bytes.Equal(r.key, p.rows[i-1].key) {
			distinct++
		}
		var err error
		if r.row[c.Place], err = f(ctx, position{p, c, i, distinct}); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	return nil
}

// aggregate slides one accumulator along the frames, and starts afresh only where a row
// leaves that it cannot take back. If all frames reach the end, the partition of a MIN
// or a MAX is walked backwards, so that none leaves.
func (p *partition) aggregate(ctx *sql.Context, c *WindowCall) (err error) {
	var argsLease budget.Lease
	defer argsLease.Release()
	args := make([]sql.Row, len(p.rows))
	for i := 0; i < len(args) && err == nil; i++ {
		args[i], err = Evaluate(ctx, c.Args, p.rows[i].row)
		err = cmp.Or(err, ctx.Err(), argsLease.Keep(ctx, args[i], 0))
	}
	total := c.New()
	_, isExtreme := total.(*scalar.Extreme)
	backwards := isExtreme && c.End.Side > 0 && c.End.Offset == nil
	if backwards {
		slices.Reverse(args)
	}
	var result any
	held, size := Places{}, len(args)
	for step := 0; step < size && err == nil; step++ {
		i, want := step, Places{}
		if backwards {
			i = size - 1 - step
		}
		if want.From, want.To, err = p.frame(ctx, c.Extent, i); backwards {
			want = Places{size - want.To, size - want.From}
		}
		if err == nil && (want != held || step == 0) {
			if total, err = slide(ctx, c, total, args, held, want); err == nil {
				result, err = total.Result(ctx)
			}
			if _, collects := total.(scalar.Collector); collects && err == nil {
				err = p.lease.Keep(ctx, sql.Row{result}, 0)
			}
		}
		p.rows[i].row[c.Place], held = result, want
	}
	return err
}

func slide(ctx *sql.Context, c *WindowCall, total scalar.Accumulator, args []sql.Row, held, want Places) (_ scalar.Accumulator, err error) {
	remover, removes := total.(scalar.Remover)
	if want.From != held.From && !removes || want.From < held.From || want.From > held.To || want.To < held.To {
		total, held = c.New(), Places{want.From, want.From}
	}
	for err = ctx.Err(); held.From < want.From && err == nil; held.From++ {
		err = remover.Remove(ctx, args[held.From])
	}
	for ; held.To < want.To && err == nil; held.To++ {
		err = total.Add(ctx, args[held.To])
	}
	return total, err
}
