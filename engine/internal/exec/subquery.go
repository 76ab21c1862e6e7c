package exec

import (
	"fmt"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

// A Subquery is an expression that runs a plan. Its children include the plan's arguments.
type Subquery interface {
	sql.Expression
	Plan() *Subplan
}

func (p *Subplan) String() string { return fmt.Sprintf("Subquery %d", p.Number) }

// remember returns where to keep what a subplan gives for its present arguments.
func remember[T any](p *Subplan) *Memo[T] {
	m := NewMemo[T](p.Frame)
	m.of = p
	return m
}

// A call is part of each Subquery.
type call struct {
	plan *Subplan
	args []sql.Expression
}

func (c call) Plan() *Subplan               { return c.plan }
func (c call) Resolved() bool               { return true }
func (c call) IsNullable(*sql.Context) bool { return true }
func (c call) IsNonDeterministic() bool     { return c.plan.Volatile }
func (c call) Children() []sql.Expression   { return c.args }

// Columns returns the value of each column in the only row of a subplan. They are like
// the given expressions.
func Columns(p *Subplan, like []sql.Expression) []sql.Expression {
	columns, only := make([]sql.Expression, len(like)), remember[sql.Row](p)
	for i := range like {
		columns[i] = &column{call{p, p.Args}, like[i], i, only}
	}
	return columns
}

type column struct {
	call
	like     sql.Expression
	position int
	only     *Memo[sql.Row]
}

func (c *column) String() string                 { return "(" + c.plan.String() + ")" }
func (c *column) Type(ctx *sql.Context) sql.Type { return c.like.Type(ctx) }

func (c *column) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, c.like)
}

func (c *column) WithChildren(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	return &column{call{c.plan, args}, c.like, c.position, c.only}, nil
}

func (c *column) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if err := c.plan.call(ctx, c.args, row); err != nil {
		return nil, err
	}
	only, err := c.only.Get(func() (only sql.Row, err error) {
		err = Each(ctx, c.plan.Root, nil, func(row sql.Row) error {
			if only != nil {
				return sql.ErrExpectedSingleRow.New()
			}
			only = row
			return nil
		})
		if c.plan.Ignore && sql.ErrExpectedSingleRow.Is(err) {
			ctx.Warn(mysql.ERSubqueryNo1Row, "%s", err.Error())
			return nil, nil
		}
		return only, err
	})
	if only == nil || err != nil {
		return nil, err
	}
	return only[c.position], nil
}

// Exists returns the test of whether a subplan has a row.
func Exists(p *Subplan) sql.Expression { return &exists{call{p, p.Args}, remember[bool](p)} }

type exists struct {
	call
	found *Memo[bool]
}

func (e *exists) String() string               { return "EXISTS (" + e.plan.String() + ")" }
func (e *exists) Type(*sql.Context) sql.Type   { return types.Boolean }
func (e *exists) IsNullable(*sql.Context) bool { return false }

func (e *exists) WithChildren(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	return &exists{call{e.plan, args}, e.found}, nil
}

func (e *exists) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if err := e.plan.call(ctx, e.args, row); err != nil {
		return nil, err
	}
	return e.found.Get(func() (found bool, err error) {
		err = Each(ctx, e.plan.Root, nil, func(sql.Row) error {
			found = true
			return io.EOF
		})
		return found, err
	})
}

// A Derived yields the rows of a derived table, a view or a common table expression.
type Derived struct {
	Leaf
	*Subplan
	Name string
	rows *Memo[[]sql.Row]
}

// Keep makes every reader of n and its copies share one run of the subplan.
func (n *Derived) Keep() {
	if n.rows == nil {
		n.rows = NewMemo[[]sql.Row](n.Frame)
	}
}

// Kept reports whether Keep has been called.
func (n *Derived) Kept() bool { return n.rows != nil }

// Expressions implements Node.
func (n *Derived) Expressions() []sql.Expression { return slices.Clip(n.Args) }

func (n *Derived) String() string { return "Derived(" + n.Name + ")" }

// Open implements Node.
func (n *Derived) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	if err := n.call(ctx, n.Args, row); err != nil {
		return nil, err
	}
	if n.rows == nil {
		return n.Root.Open(ctx, nil)
	}
	rows, err := n.rows.Get(func() ([]sql.Row, error) { return All(ctx, n.Root, &n.rows.lease) })
	return Listed(rows...), err
}
