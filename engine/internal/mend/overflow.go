package mend

import (
	"math/big"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

// go-mysql-server's integers wrap round, so that SET n = n + 1 can store a negative n.

// checkOverflow replaces a sum, difference or product of integers.
func checkOverflow(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e := e.(type) {
	case *expression.Arithmetic:
		if types.IsInteger(e.Type(ctx)) && types.IsInteger(e.LeftChild.Type(ctx)) && types.IsInteger(e.RightChild.Type(ctx)) {
			return &checked{e, types.IsUnsigned(e.Type(ctx))}, transform.NewTree, nil
		}
	case *expression.UnaryMinus:
		if types.IsUnsigned(e.Child.Type(ctx)) {
			return &checked{Arithmetic: expression.NewMinus(expression.NewLiteral(int64(0), types.Int64), e.Child)}, transform.NewTree, nil
		}
	}
	return e, transform.SameTree, nil
}

// checked is integer arithmetic that is exact, or fails.
type checked struct {
	*expression.Arithmetic
	unsigned bool
}

func (c *checked) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 2 {
		return nil, sql.ErrInvalidChildrenNumber.New(c, len(children), 2)
	}
	return &checked{expression.NewArithmetic(children[0], children[1], c.Op), c.unsigned}, nil
}

func (c *checked) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	left, err := c.LeftChild.Eval(ctx, row)
	if err != nil {
		return nil, err
	}
	right, err := c.RightChild.Eval(ctx, row)
	if left == nil || right == nil || err != nil {
		return nil, err
	}
	var x, y big.Int
	if !setInteger(ctx, &x, left) || !setInteger(ctx, &y, right) {
		return onValues(ctx, c.Arithmetic, sql.Row{left, right}) // a value need not be of its expression's type
	}
	switch c.Op {
	case "+":
		x.Add(&x, &y)
	case "-":
		x.Sub(&x, &y)
	default:
		x.Mul(&x, &y)
	}
	switch {
	case c.unsigned && x.IsUint64():
		return x.Uint64(), nil
	case c.unsigned:
		return nil, Overflow("BIGINT UNSIGNED", c.String())
	case x.IsInt64():
		return x.Int64(), nil
	}
	return nil, Overflow("BIGINT", c.String())
}

func setInteger(ctx *sql.Context, z *big.Int, v any) bool {
	switch v := v.(type) {
	case uint64:
		z.SetUint64(v)
	case int64:
		z.SetInt64(v)
	case int, int8, int16, int32, uint8, uint16, uint32, bool:
		wide, _, _ := types.Int64.Convert(ctx, v) // they all fit
		z.SetInt64(wide.(int64))
	default:
		return false
	}
	return true
}

// Overflow returns the error for an expression whose value a type cannot hold.
func Overflow(typ, in string) error {
	return outOfRange(1690, "%s value is out of range in '%s'", typ, in)
}

func outOfRange(number int, format string, args ...any) *mysql.SQLError {
	return mysql.NewSQLError(number, "22003", format, args...)
}
