package backend

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
	"github.com/pkdb/pkdb/internal/floattype"
)

// checkDefault refuses a constant default that no INSERT could store, where go-mysql-server does not.
func checkDefault(ctx *sql.Context, c *sql.Column) error {
	if _, _, err := constantDefault(ctx, c); err != nil {
		return mysql.NewSQLError(mysql.ERInvalidDefault, "42000", "Invalid default value for '%s'", c.Name)
	}
	return nil
}

// constantDefault returns what a column stores for its default, if that is a constant
// and the column's type is one whose digits go-mysql-server disregards.
func constantDefault(ctx *sql.Context, c *sql.Column) (v any, ok bool, err error) {
	if c.Default == nil {
		return nil, false, nil
	}
	switch literal, isLiteral := c.Default.Expr.(*expression.Literal); {
	case !isLiteral || literal.Value() == nil:
		return nil, false, nil
	case scalar.IsTemporal(c.Type):
		v, err = scalar.Slot{Type: c.Type, Name: c.Name, Row: 1}.Fit(ctx, literal.Value(), literal.Type(ctx))
	case floattype.Is(c.Type):
		v, _, err = c.Type.Convert(ctx, literal.Value())
	}
	return v, v != nil, err
}

// ShownDefault returns such a default as a query would show the column's value.
func ShownDefault(ctx *sql.Context, c *sql.Column) (text string, ok bool) {
	v, ok, err := constantDefault(ctx, c)
	if !ok || err != nil || !c.Default.IsLiteral() {
		return "", false
	}
	v, err = scalar.Converter(c.Type, types.LongText)(ctx, v)
	text, ok = v.(string)
	return text, ok && err == nil
}

// defaultInstant returns the constant default of a TIMESTAMP as a literal that means the same in every zone.
func defaultInstant(ctx *sql.Context, c *sql.Column) (literal string, ok bool) {
	v, _, _ := constantDefault(ctx, c) // checkDefault has passed it
	wall, ok := v.(time.Time)
	z, err := zone.Of(ctx)
	if !ok || err != nil || !types.IsTimestampType(c.Type) || !c.Default.IsLiteral() || wall.Equal(types.ZeroTime) {
		return "", false
	}
	return z.Nearest(wall).UTC().Format("'2006-01-02T15:04:05.999999") + "+00:00'", true
}
