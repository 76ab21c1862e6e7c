package exec

import (
	"io"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/budget"
)

// An AnyIndex yields once each row that lies in the ranges of any of several indexes.
type AnyIndex struct {
	// seeks end their rows with ids, which stay there if withID is set.
	seeks  []Node
	withID bool
}

// EitherOf returns the node that reads a table by several sets of ranges.
func EitherOf(table *Table, ranges []*Ranges) *AnyIndex {
	n := &AnyIndex{withID: table.WithID}
	for _, r := range ranges {
		n.seeks = append(n.seeks, &Table{Table: table.Table, Alias: table.Alias, Ranges: r, WithID: true})
	}
	return n
}

func (*AnyIndex) String() string { return "AnyIndex" }

// Expressions implements Node.
func (*AnyIndex) Expressions() []sql.Expression { return nil }

// Inputs implements Node.
func (n *AnyIndex) Inputs() (inputs []*Node) {
	for i := range n.seeks {
		inputs = append(inputs, &n.seeks[i])
	}
	return inputs
}

// Open implements Node.
func (n *AnyIndex) Open(_ *sql.Context, row sql.Row) (sql.RowIter, error) {
	left, seen, lease := n.seeks, map[uint64]struct{}{}, new(budget.Lease)
	rows := &chain{open: func(ctx *sql.Context) (sql.RowIter, error) {
		if len(left) == 0 {
			return nil, io.EOF
		}
		next := left[0]
		left = left[1:]
		return next.Open(ctx, row)
	}}
	return stage{Leased(rows, lease), func(ctx *sql.Context) (sql.Row, error) {
		for {
			row, err := rows.Next(ctx)
			if err != nil {
				return nil, err
			}
			id := row[len(row)-1].(uint64)
			if _, repeated := seen[id]; repeated {
				continue
			}
			if seen[id] = struct{}{}; !n.withID {
				row = row[:len(row)-1]
			}
			return row, lease.Grow(ctx, budget.Entry/2)
		}
	}}, nil
}
