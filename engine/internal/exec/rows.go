package exec

import (
	"fmt"
	"io"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Filter keeps the rows for which all its conditions are true. It tests them in order.
type Filter struct {
	Unary
	Conditions []sql.Expression
	// Sure, if set, is where the input says that its last row is known to pass.
	Sure *bool
}

// Filtered returns n under a filter, if there are conditions.
func Filtered(n Node, conditions ...sql.Expression) Node {
	if len(conditions) == 0 {
		return n
	}
	return &Filter{Unary: Unary{n}, Conditions: conditions}
}

// Expressions implements Node.
func (n *Filter) Expressions() []sql.Expression { return n.Conditions }

func (n *Filter) String() string { return "Filter(" + List(n.Conditions) + ")" }

// Open implements Node.
func (n *Filter) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, row)
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		for {
			row, err := rows.Next(ctx)
			if n.Sure != nil && *n.Sure {
				return row, err
			}
			var holds any = true
			for i := 0; i < len(n.Conditions) && holds == true && err == nil; i++ {
				holds, err = sql.EvaluateCondition(ctx, n.Conditions[i], row)
			}
			if holds == true || err != nil {
				return row, err
			}
		}
	}}, err
}

// A Project makes the rows of a block's result.
type Project struct {
	Unary
	Columns []sql.Expression
}

// Expressions implements Node.
func (n *Project) Expressions() []sql.Expression { return n.Columns }

func (n *Project) String() string { return "Project(" + List(n.Columns) + ")" }

// Open implements Node.
func (n *Project) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, row)
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		row, err := rows.Next(ctx)
		if err == nil {
			row, err = Evaluate(ctx, n.Columns, row)
		}
		return row, err
	}}, err
}

// A Compute stores a value in a place of each row, for an expression that is named twice
// and must be evaluated once.
type Compute struct {
	Unary
	Value sql.Expression
	Place int
	Width int
}

// Expressions implements Node.
func (n *Compute) Expressions() []sql.Expression { return []sql.Expression{n.Value} }

func (n *Compute) String() string { return fmt.Sprintf("Compute(%v)", n.Value) }

// Open implements Node.
func (n *Compute) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, row)
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		row, err := rows.Next(ctx)
		if err == nil {
			row = widened(row, n.Width)
			row[n.Place], err = n.Value.Eval(ctx, row)
		}
		return row, err
	}}, err
}

func widened(row sql.Row, width int) sql.Row {
	wide := make(sql.Row, width)
	copy(wide, row)
	return wide
}

// A Distinct drops each row that it has seen before.
type Distinct struct {
	Unary
	Orders []scalar.Order
}

func (*Distinct) String() string { return "Distinct" }

// Open implements Node.
func (n *Distinct) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, row)
	seen := &rowSet{orders: n.Orders}
	return stage{Leased(rows, &seen.lease), func(ctx *sql.Context) (sql.Row, error) {
		for {
			row, err := rows.Next(ctx)
			if err != nil {
				return nil, err
			}
			if before, err := seen.add(ctx, row, 1); before == 0 || err != nil {
				return row, err
			}
		}
	}}, err
}

// A rowSet counts rows by their keys.
type rowSet struct {
	orders []scalar.Order
	counts map[string]int
	key    []byte
	lease  budget.Lease
}

// add changes a row's count, and returns what it was.
func (s *rowSet) add(ctx *sql.Context, row sql.Row, change int) (before int, err error) {
	if s.counts == nil {
		s.counts = map[string]int{}
	}
	s.key, err = keyOf(ctx, s.key[:0], s.orders, row)
	before, known := s.counts[string(s.key)]
	if !known && change > 0 && err == nil {
		err = s.lease.Grow(ctx, int64(len(s.key)+budget.Entry))
	}
	if before+change >= 0 {
		s.counts[string(s.key)] = before + change
	}
	return before, err
}

// A Page is LIMIT and OFFSET. Offset may be nil.
type Page struct{ Count, Offset sql.Expression }

func (p *Page) String() string {
	if p.Offset == nil {
		return p.Count.String()
	}
	return fmt.Sprint(p.Count, " after ", p.Offset)
}

// Bounds returns how many rows are passed over, and how many are read in all. A nil page
// is all rows.
func (p *Page) Bounds(ctx *sql.Context) (skip, end int64, err error) {
	if p == nil {
		return 0, math.MaxInt64, nil
	}
	if end, err = wholeNumber(ctx, p.Count, nil, "LIMIT"); p.Offset != nil && err == nil {
		skip, err = wholeNumber(ctx, p.Offset, nil, "LIMIT")
	}
	return skip, skip + min(end, math.MaxInt64-skip), err
}

// wholeNumber evaluates an argument that must not be negative.
func wholeNumber(ctx *sql.Context, e sql.Expression, row sql.Row, of string) (int64, error) {
	v, err := e.Eval(ctx, row)
	if err != nil {
		return 0, err
	}
	converted, _, err := types.Int64.Convert(ctx, v) // which stops at the greatest
	if n, ok := converted.(int64); ok && n >= 0 && err == nil {
		return n, nil
	}
	return 0, mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to %s: %v", of, v)
}

// A Limit yields a page of its input.
type Limit struct {
	Unary
	*Page
	// CountsAll makes it read on to the end, for SQL_CALC_FOUND_ROWS.
	CountsAll bool
	// Skips lets it pass over a table's rows without reading them.
	Skips bool
	// Read is how many rows its last run read.
	Read int64
}

func (n *Limit) String() string { return fmt.Sprintf("Limit(%v)", n.Page) }

// Open implements Node.
func (n *Limit) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	skip, end, err := n.Bounds(ctx)
	if n.Read = 0; err != nil || skip == end && !n.CountsAll {
		return Listed(), err
	}
	rows, err := n.Input.Open(ctx, row)
	if stored, ok := rows.(backend.Skipper); ok && skip > 0 && n.Skips {
		n.Read = stored.Skip(ctx, skip)
	}
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		for n.Read < end || n.CountsAll {
			row, err := rows.Next(ctx)
			if err != nil {
				return nil, err
			}
			if n.Read++; n.Read > skip && n.Read <= end {
				return row, nil
			}
		}
		return nil, io.EOF
	}}, err
}
