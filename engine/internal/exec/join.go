package exec

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Wide is the top of a block's joins. It makes the one row that the nodes below all
// fill and pass up, and yields a copy each time that is complete.
type Wide struct {
	Unary
	Width int
}

func (*Wide) String() string { return "" }

// Open implements Node.
func (n *Wide) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, make(sql.Row, n.Width))
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		row, err := rows.Next(ctx)
		return slices.Clone(row), err
	}}, err
}

// Places are the positions of a row from From up to To.
type Places struct{ From, To int }

// Of returns those of a row.
func (p Places) Of(row sql.Row) sql.Row { return row[p.From:p.To:p.To] }

// Has reports whether a position is among them.
func (p Places) Has(position int) bool { return position >= p.From && position < p.To }

// A Place puts each row of a table into the table's places in the wide row.
type Place struct {
	Unary
	Places
}

func (*Place) String() string { return "" }

// Open implements Node.
func (n *Place) Open(ctx *sql.Context, wide sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, wide)
	return n.fill(wide, rows), err
}

func (p Places) fill(wide sql.Row, rows sql.RowIter) sql.RowIter {
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		row, err := rows.Next(ctx)
		copy(p.Of(wide), row)
		return wide, err
	}}
}

// A JoinKind says what becomes of a left row.
type JoinKind uint8

// The kinds of join.
const (
	// Inner yields it with each right row.
	Inner JoinKind = iota
	// Left does the same, or yields it with NULLs if there is none.
	Left
	// Anti yields only those with NULLs.
	Anti
)

// A Join runs its right side for each row of its left. Its conditions are filters on the right.
type Join struct {
	Binary
	Kind JoinKind
	// Nulls are the right side's places, unless the join is Inner.
	Nulls Places
}

func (n *Join) String() string { return [...]string{"Join", "LeftJoin", "AntiJoin"}[n.Kind] }

// Open implements Node.
func (n *Join) Open(ctx *sql.Context, wide sql.Row) (sql.RowIter, error) {
	left, err := n.Left.Open(ctx, wide)
	return &joining{Join: n, wide: wide, left: left}, err
}

type joining struct {
	*Join
	wide        sql.Row
	left, right sql.RowIter
	matched     bool
}

func (j *joining) Next(ctx *sql.Context) (sql.Row, error) {
	for {
		if j.right == nil {
			if _, err := j.left.Next(ctx); err != nil {
				return nil, err
			}
			right, err := j.Right.Open(ctx, j.wide)
			if err != nil {
				return nil, err
			}
			j.right, j.matched = right, false
		}
		_, err := j.right.Next(ctx)
		switch j.matched = j.matched || err == nil; {
		case err == nil && j.Kind != Anti:
			return j.wide, nil
		case err != nil && !errors.Is(err, io.EOF):
			return nil, err
		}
		if err, j.right = j.right.Close(ctx), nil; err != nil {
			return nil, err
		}
		if !j.matched && j.Kind != Inner {
			clear(j.Nulls.Of(j.wide))
			return j.wide, nil
		}
	}
}

func (j *joining) Close(ctx *sql.Context) error {
	err := j.left.Close(ctx)
	if j.right != nil {
		err = errors.Join(err, j.right.Close(ctx))
	}
	return err
}

// A Held keeps the rows of one table of a join, by a key if it has one, so that the
// table is read once and not for each row before it.
type Held struct {
	Unary
	Places
	// A row is offered if its Keys equal the Probes, in these Orders.
	Keys, Probes []sql.Expression
	Orders       []scalar.Order
	// Patient leaves the first run to Input, since there may be no second.
	Patient bool

	ran  *Memo[bool]
	rows *Memo[map[string][]sql.Row]
}

// Until says whose arguments the rows depend on.
func (n *Held) Until(f *Frame) *Held {
	n.ran, n.rows = NewMemo[bool](f), NewMemo[map[string][]sql.Row](f)
	return n
}

// Expressions implements Node.
func (n *Held) Expressions() []sql.Expression { return slices.Concat(n.Keys, n.Probes) }

func (n *Held) String() string {
	if n.Keys == nil {
		return "Held"
	}
	return fmt.Sprintf("Hash(%s = %s)", List(n.Keys), List(n.Probes))
}

// Open implements Node.
func (n *Held) Open(ctx *sql.Context, wide sql.Row) (sql.RowIter, error) {
	if n.Patient && !n.ran.value {
		n.ran.value = true
		return n.Input.Open(ctx, wide)
	}
	var key []byte
	byKey, err := n.rows.Get(func() (map[string][]sql.Row, error) {
		byKey := map[string][]sql.Row{}
		return byKey, Each(ctx, n.Input, wide, func(row sql.Row) (err error) {
			var hasNull bool
			if key, hasNull, err = scalar.AppendRow(ctx, key[:0], n.Orders, n.Keys, row); !hasNull {
				byKey[string(key)] = append(byKey[string(key)], slices.Clone(n.Of(row)))
				err = cmp.Or(err, n.rows.lease.Keep(ctx, n.Of(row), len(key)+budget.Entry))
			}
			return err
		})
	})
	if err == nil && len(byKey) > 0 {
		key, _, err = scalar.AppendRow(ctx, key[:0], n.Orders, n.Probes, wide)
	}
	return n.fill(wide, Listed(byKey[string(key)]...)), err
}
