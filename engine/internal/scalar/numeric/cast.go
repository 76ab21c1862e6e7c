package numeric

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

func init() {
	scalar.Define(
		scalar.Cast("signed", toSigned), scalar.Cast("unsigned", toUnsigned), scalar.Cast("decimal", toDecimal),
		scalar.Cast("double", toDouble), scalar.Cast("real", toDouble), scalar.Cast("float", toFloat),
	)
}

// toSigned keeps the bits of an integer or of a string's digits, and brings any other number into range.
func toSigned(ctx *sql.Context, e sql.Expression, _ scalar.Target) (scalar.Binding, error) {
	read := scalar.Pure(patterns(ctx, e), func(x uint64) scalar.Integer { return scalar.Signed(int64(x)) })
	return scalar.OfIntegers(scalar.Number{Whole: 19}, read), nil
}

func toUnsigned(ctx *sql.Context, e sql.Expression, _ scalar.Target) (scalar.Binding, error) {
	if types.IsFloat(e.Type(ctx)) {
		return ofPatterns(patterns(ctx, e)), nil
	}
	return ofPatterns(scalar.Pure(scalar.Integers(ctx, e), func(n scalar.Integer) uint64 {
		if n.Negative {
			return uint64(n.Clamped())
		}
		return n.Size
	})), nil
}

func toDecimal(ctx *sql.Context, e sql.Expression, to scalar.Target) (b scalar.Binding, _ error) {
	precision, scale := to.Length, max(to.Scale, 0)
	if precision <= 0 && scale == 0 {
		precision = 10
	}
	switch {
	case precision > decimal.MaxPrecision:
		return b, mysql.NewSQLError(1426, "42000", "Too-big precision %d specified for '%v'. Maximum is %d.", precision, e, decimal.MaxPrecision)
	case scale > decimal.MaxScale:
		return b, mysql.NewSQLError(1425, "42000", "Too big scale %d specified for '%v'. Maximum is %d.", scale, e, decimal.MaxScale)
	case scale > precision:
		return b, mysql.NewSQLError(1427, "42000", "For decimal(M,D), M must be >= D (in '%v').", e)
	}
	b.Type = scalar.Number{Kind: scalar.KindDecimal, Whole: precision - scale, Scale: scale}.Type()
	b.Eval = scalar.Converting(ctx, scalar.AsNumber(ctx, e, scalar.KindDecimal), b.Type)
	return b, nil
}

func toDouble(ctx *sql.Context, e sql.Expression, _ scalar.Target) (scalar.Binding, error) {
	return scalar.OfFloats(scalar.Floats(ctx, e)), nil
}

func toFloat(ctx *sql.Context, e sql.Expression, _ scalar.Target) (scalar.Binding, error) {
	return scalar.Binding{Type: types.Float32, Eval: scalar.Apply(scalar.Floats(ctx, e), func(_ *sql.Context, x float64) (any, error) {
		if math.Abs(x) > math.MaxFloat32 {
			return nil, scalar.Overflow("FLOAT", "cast("+e.String()+" as float)")
		}
		return float32(x), nil
	})}, nil
}
