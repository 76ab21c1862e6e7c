package mend

import (
	"io"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// frameByOrder mends RANGE frames, which are the default for a window with an ORDER BY.
// go-mysql-server's go by the first key alone, as if it were ascending and never NULL,
// so that a running total can be the same in every row.
func frameByOrder(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	call, ok := e.(sql.WindowAdaptableExpression)
	if !ok || call.Window() == nil || len(call.Window().OrderBy) == 0 {
		return e, transform.SameTree, nil
	}
	window := *call.Window()
	if window.Frame == nil {
		window.Frame = plan.NewRangeUnboundedPrecedingToCurrentRowFrame()
	}
	if !strings.HasPrefix(strings.ToLower(window.Frame.String()), "range") {
		return e, transform.SameTree, nil
	}
	window.Frame = rangeFrame{window.Frame}
	return call.WithWindow(ctx, &window), transform.NewTree, nil
}

type rangeFrame struct{ sql.WindowFrame }

func (f rangeFrame) NewFramer(window *sql.WindowDefinition) (sql.WindowFramer, error) {
	if _, err := f.WindowFrame.NewFramer(window); err != nil { // such as for an offset from two keys
		return nil, err
	}
	order, framer := ordering(window.OrderBy), new(rangeFramer)
	if !f.UnboundedPreceding() {
		framer.from = newEdge(order, f.StartNPreceding(), f.StartNFollowing())
	}
	if !f.UnboundedFollowing() {
		framer.to = newEdge(order, f.EndNPreceding(), f.EndNFollowing())
	}
	return framer, nil
}

// An edge is one end of a frame, unless that is unbounded.
type edge struct {
	order ordering
	// at gives, for the current row, the keys at which the edge lies.
	at ordering
}

func newEdge(order ordering, preceding, following sql.Expression) *edge {
	e, offset := &edge{order, slices.Clone(order)}, following
	if preceding != nil {
		offset = preceding
	}
	if offset != nil {
		operator := "+"
		if (preceding != nil) != (order[0].Order == sql.Descending) {
			operator = "-"
		}
		e.at[0].Expr = expression.NewArithmetic(order[0].Expr, offset, operator)
	}
	return e
}

// advance returns the first row from i on that sorts after the edge of the current
// row, or also at it if inclusive is set.
func (e *edge) advance(ctx *sql.Context, rows sql.WindowBuffer, current, i int, inclusive bool) (int, error) {
	target, err := e.at.keysOf(ctx, rows[current])
	// A shifted number may not fit the key's type, and a shifted time loses its fraction.
	by := e.at
	if types.IsTime(e.order[0].Expr.Type(ctx)) {
		by = e.order
	}
	for ; i < len(rows) && err == nil; i++ {
		var keys sql.Row
		if keys, err = e.order.keysOf(ctx, rows[i]); err == nil {
			if order := by.compare(ctx, keys, target, &err); order > 0 || order == 0 && inclusive {
				break
			}
		}
	}
	return i, err
}

// A rangeFramer yields the frame of each row of a sorted partition. Both edges only
// move forward.
type rangeFramer struct {
	from, to         *edge
	partition, frame sql.WindowInterval
	current          int
}

func (f *rangeFramer) NewFramer(partition sql.WindowInterval) (sql.WindowFramer, error) {
	start := partition.Start
	return &rangeFramer{f.from, f.to, partition, sql.WindowInterval{Start: start, End: start}, start}, nil
}

func (f *rangeFramer) Next(ctx *sql.Context, rows sql.WindowBuffer) (_ sql.WindowInterval, err error) {
	if f.current >= f.partition.End {
		return sql.WindowInterval{}, io.EOF
	}
	rows = rows[:f.partition.End]
	if f.from != nil {
		f.frame.Start, err = f.from.advance(ctx, rows, f.current, f.frame.Start, true)
	}
	if f.to == nil {
		f.frame.End = len(rows)
	} else if err == nil {
		f.frame.End, err = f.to.advance(ctx, rows, f.current, max(f.frame.Start, f.frame.End), false)
	}
	f.current++
	return f.frame, err
}

func (f *rangeFramer) FirstIdx() int                         { return f.frame.Start }
func (f *rangeFramer) LastIdx() int                          { return f.frame.End }
func (f *rangeFramer) Interval() (sql.WindowInterval, error) { return f.frame, nil }
