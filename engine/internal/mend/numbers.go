package mend

import (
	"cmp"
	"math"
	"math/big"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// widerThanArgument and absolute mend ABS, which keeps its argument's type, so that
// for a TINYINT ABS(-128) is -128.
func widerThanArgument(ctx *sql.Context, args []sql.Expression) sql.Type {
	if types.IsSigned(args[0].Type(ctx)) {
		return types.Int64
	}
	return nil
}

func absolute(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
	if x, ok := values[0].(float64); ok {
		return math.Abs(x), nil
	}
	var n big.Int
	if !types.IsSigned(args[0].Type(ctx)) || !setInteger(ctx, &n, values[0]) {
		return nil, nil
	}
	if !n.Abs(&n).IsInt64() {
		return nil, Overflow("BIGINT", "abs("+args[0].String()+")")
	}
	return n.Int64(), nil
}

// signOf mends SIGN, which rounds its argument first.
func signOf(_ *sql.Context, _ []sql.Expression, values sql.Row) (any, error) {
	switch x := values[0].(type) {
	case float32:
		return int8(cmp.Compare(x, 0)), nil
	case float64:
		return int8(cmp.Compare(x, 0)), nil
	case *apd.Decimal:
		return int8(x.Sign()), nil
	}
	return nil, nil
}

// toWhole mends CEIL and FLOOR. They overwrite a DECIMAL argument with their result, in
// the row that an UPDATE will store, make 0 of one that is nearer to 0 than 0.1, and
// clamp what a BIGINT cannot hold.
func toWhole(round func(c *apd.Context, result, x *apd.Decimal) (apd.Condition, error)) func(*sql.Context, []sql.Expression, sql.Row) (any, error) {
	return func(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
		x, _ := values[0].(float64)
		if d, ok := values[0].(*apd.Decimal); ok {
			whole := new(apd.Decimal)
			if _, err := round(&apd.BaseContext, whole, d); err != nil {
				return nil, err
			}
			values[0] = whole
			x, _ = d.Float64()
		}
		if math.Abs(x) > math.MaxInt64 && types.IsNumber(args[0].Type(ctx)) {
			return nil, Overflow("BIGINT", args[0].String())
		}
		return nil, nil
	}
}

// withGivenScale mends ROUND and TRUNCATE, which print as many decimals as their
// argument has.
func withGivenScale(ctx *sql.Context, args []sql.Expression) sql.Type {
	decimal, ok := args[0].Type(ctx).(sql.DecimalType)
	var scale big.Int
	if len(args) > 1 {
		literal, isLiteral := args[1].(*expression.Literal)
		ok = ok && isLiteral && setInteger(ctx, &scale, literal.Value()) && scale.IsInt64()
	}
	if !ok || scale.Int64() >= int64(decimal.Scale()) {
		return nil
	}
	return types.MustCreateColumnDecimalType(types.DecimalTypeMaxPrecision, uint8(max(scale.Int64(), 0)))
}

// roundHalfToEven mends ROUND of a DOUBLE, which rounds as if it were a DECIMAL.
func roundHalfToEven(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
	x, isDouble := values[0].(float64)
	var decimals big.Int
	if !isDouble || !types.IsFloat(args[0].Type(ctx)) || len(values) > 1 && !setInteger(ctx, &decimals, values[1]) ||
		decimals.BitLen() > 4 || math.Abs(x) > 1e100 {
		return nil, nil
	}
	if n := int(decimals.Int64()); n < 0 {
		return math.RoundToEven(x/math.Pow10(-n)) * math.Pow10(-n), nil
	}
	scale := math.Pow10(int(decimals.Int64()))
	return math.RoundToEven(x*scale) / scale, nil
}
