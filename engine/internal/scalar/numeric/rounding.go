package numeric

import (
	"math"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

func init() {
	up, down := rounding{"ceiling", decimal.Up, math.Ceil}, rounding{"floor", decimal.Down, math.Floor}
	scalar.Define(
		function("ceil", 1, 1, up.toWhole), function("ceiling", 1, 1, up.toWhole), function("floor", 1, 1, down.toWhole),
		function("round", 1, 2, rounding{"round", decimal.Nearest, math.RoundToEven}.toPlaces),
		function("truncate", 2, 2, rounding{"truncate", decimal.TowardZero, math.Trunc}.toPlaces),
	)
}

// A rounding is a way to round an exact number, and its like for a double.
type rounding struct {
	name   string
	exact  decimal.Direction
	double func(float64) float64
}

func (r rounding) overflow(n scalar.Number, args []sql.Expression) func() error {
	return func() error { return scalar.Overflow(typeName(n), r.name+"("+scalar.Join(args, ",")+")") }
}

func (r rounding) toWhole(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	n := soleNumber(ctx, args[0])
	switch n.Kind {
	case scalar.KindInteger:
		return scalar.OfIntegers(n, scalar.Integers(ctx, args[0])), nil
	case scalar.KindDouble:
		return scalar.OfFloats(scalar.Pure(scalar.Floats(ctx, args[0]), r.double)), nil
	}
	read := scalar.Pure(scalar.Decimals(ctx, args[0]), func(x *apd.Decimal) *apd.Decimal { return decimal.Round(x, 0, r.exact) })
	const bigintDigits = 18
	if n.Whole, n.Scale = n.Whole+min(n.Scale, 1), 0; n.Whole > bigintDigits {
		return scalar.OfDecimals(n, false, read), nil
	}
	n.Kind = scalar.KindInteger
	return scalar.OfIntegers(n, whole(read, false, r.overflow(n, args))), nil
}

// mostPlaces is beyond the digits of any number.
const mostPlaces = 400

func (r rounding) toPlaces(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	var count sql.Expression = expression.NewLiteral(int64(0), types.Int64)
	if len(args) > 1 {
		count = args[1]
	}
	n := soleNumber(ctx, args[0])
	places := scalar.Pure(scalar.Ints(ctx, count), func(n int64) int { return int(max(min(n, mostPlaces), -mostPlaces)) })
	if n.Kind == scalar.KindDouble {
		overflow := r.overflow(n, args)
		return scalar.OfFloats(scalar.Map2(scalar.Floats(ctx, args[0]), places, func(_ *sql.Context, x float64, places int) (float64, bool, error) {
			if x = r.roundDouble(x, places); math.IsInf(x, 0) {
				return 0, false, overflow()
			}
			return x, true, nil
		})), nil
	}
	if _, constant := scalar.Constant(ctx, count); constant && n.Kind == scalar.KindDecimal {
		given, _, _ := places(ctx, nil)
		n.Scale = max(min(given, n.Scale), 0)
	}
	if r.exact == decimal.Nearest {
		n.Whole++
	}
	read := scalar.Map2(scalar.Decimals(ctx, args[0]), places, func(_ *sql.Context, x *apd.Decimal, places int) (*apd.Decimal, bool, error) {
		return decimal.Round(x, min(places, n.Scale), r.exact), true, nil
	})
	if n.Kind == scalar.KindDecimal {
		return scalar.OfDecimals(n, false, read), nil
	}
	return scalar.OfIntegers(n, whole(read, n.Unsigned, r.overflow(n, args))), nil
}

func (r rounding) roundDouble(x float64, places int) float64 {
	unit := math.Pow10(max(places, -places))
	switch {
	case places < 0 && math.IsInf(unit, 0):
		return 0
	case places < 0:
		return r.double(x/unit) * unit
	case math.IsInf(unit, 0) || math.IsInf(x*unit, 0):
		return x
	}
	return r.double(x*unit) / unit
}
