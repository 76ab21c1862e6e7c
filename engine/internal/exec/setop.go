package exec

import (
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Union yields the rows of its left side, and then those of its right.
type Union struct{ Binary }

func (*Union) String() string { return "Union" }

// Open implements Node.
func (n *Union) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	rest := []Node{n.Left, n.Right}
	return &chain{open: func(ctx *sql.Context) (sql.RowIter, error) {
		if len(rest) == 0 {
			return nil, io.EOF
		}
		side := rest[0]
		rest = rest[1:]
		return side.Open(ctx, row)
	}}, ctx.Err()
}

// A chain yields the rows of one run after another, until open returns io.EOF.
type chain struct {
	open    func(*sql.Context) (sql.RowIter, error)
	current sql.RowIter
}

func (c *chain) Next(ctx *sql.Context) (sql.Row, error) {
	for {
		if c.current == nil {
			next, err := c.open(ctx)
			if err != nil {
				return nil, err
			}
			c.current = next
		}
		if row, err := c.current.Next(ctx); !errors.Is(err, io.EOF) {
			return row, err
		}
		if err := c.Close(ctx); err != nil {
			return nil, err
		}
	}
}

func (c *chain) Close(ctx *sql.Context) (err error) {
	if c.current != nil {
		err, c.current = c.current.Close(ctx), nil
	}
	return err
}

// A Match pairs each row of its left side with at most one of its right. It yields those
// that find one, which is INTERSECT ALL, or those that do not, which is EXCEPT ALL.
type Match struct {
	Binary
	Orders    []scalar.Order
	Intersect bool
}

func (n *Match) String() string {
	if n.Intersect {
		return "Intersect"
	}
	return "Except"
}

// Open implements Node.
func (n *Match) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	unpaired := &rowSet{orders: n.Orders}
	if err := Each(ctx, n.Right, row, func(row sql.Row) error {
		_, err := unpaired.add(ctx, row, 1)
		return err
	}); err != nil {
		return nil, err
	}
	rows, err := n.Left.Open(ctx, row)
	return stage{Leased(rows, &unpaired.lease), func(ctx *sql.Context) (sql.Row, error) {
		for {
			row, err := rows.Next(ctx)
			if err != nil {
				return nil, err
			}
			if before, err := unpaired.add(ctx, row, -1); before > 0 == n.Intersect || err != nil {
				return row, err
			}
		}
	}}, err
}

// A Recursion runs its left side, and then its right for as long as the round before
// gave rows. The right side reads those from Last.
type Recursion struct {
	Binary
	Last *LastRound
	// Distinct, if set, has the orders by which rows must differ.
	Distinct  []scalar.Order
	MaxRounds int64
}

// A LastRound yields the rows of the latest round of a Recursion.
type LastRound struct {
	Leaf
	rows []sql.Row
}

func (*LastRound) String() string { return "LastRound" }

// Open implements Node.
func (n *LastRound) Open(*sql.Context, sql.Row) (sql.RowIter, error) { return Listed(n.rows...), nil }

func (*Recursion) String() string { return "Recursion" }

// Open implements Node.
func (n *Recursion) Open(_ *sql.Context, row sql.Row) (sql.RowIter, error) {
	var fresh []sql.Row
	// The rows of two rounds are held at a time.
	var last, next budget.Lease
	round := int64(-1)
	rows := &chain{open: func(ctx *sql.Context) (sql.RowIter, error) {
		last.Release()
		n.Last.rows, fresh, last, next = fresh, nil, next, last
		switch round++; {
		case round == 0:
			return n.Left.Open(ctx, row)
		case n.Last.rows == nil:
			return nil, io.EOF
		case round > n.MaxRounds:
			return nil, sql.ErrCteRecursionLimitExceeded.New()
		}
		return n.Right.Open(ctx, row)
	}}
	seen := &rowSet{orders: n.Distinct}
	return stage{Leased(rows, &last, &next, &seen.lease), func(ctx *sql.Context) (row sql.Row, err error) {
		for before := 1; before > 0 && err == nil; {
			if row, err = rows.Next(ctx); err == nil && n.Distinct != nil {
				before, err = seen.add(ctx, row, 1)
			} else {
				before = 0
			}
		}
		if err == nil {
			fresh, err = append(fresh, row), next.Keep(ctx, row, 0)
		}
		return row, err
	}}, nil
}
