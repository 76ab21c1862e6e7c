package mend

import "github.com/dolthub/go-mysql-server/sql"

// A conversion passes the values of an expression, other than NULL, through a function.
// It prints as the expression does.
type conversion struct {
	sql.Expression
	typ     sql.Type
	convert func(*sql.Context, any) (any, error)
}

func (c *conversion) Type(*sql.Context) sql.Type { return c.typ }
func (c *conversion) Children() []sql.Expression { return []sql.Expression{c.Expression} }

// CollationCoercibility lets the text of a number or a time yield to any string beside it.
func (c *conversion) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	if _, collated := c.Expression.Type(ctx).(sql.TypeWithCollation); !collated {
		const numeric = 5
		return ctx.GetCollation(), numeric
	}
	return sql.GetCoercibility(ctx, c.Expression)
}

func (c *conversion) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(c, len(children), 1)
	}
	return &conversion{children[0], c.typ, c.convert}, nil
}

func (c *conversion) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	v, err := c.Expression.Eval(ctx, row)
	if v == nil || err != nil {
		return nil, err
	}
	return c.convert(ctx, v)
}
