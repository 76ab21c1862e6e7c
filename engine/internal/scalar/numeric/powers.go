package numeric

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() {
	scalar.Define(
		function("sqrt", 1, 1, squareRoot), function("exp", 1, 1, exponential),
		function("pow", 2, 2, power), function("power", 2, 2, power),
		function("ln", 1, 1, logarithm(ln)), function("log2", 1, 1, logarithm(log2)), function("log10", 1, 1, logarithm(log10)),
		function("log", 1, 2, logarithmToBase),
	)
}

// partial binds a function that is NULL outside its domain.
func partial(read scalar.Reader[float64]) (scalar.Binding, error) {
	b := scalar.OfFloats(read)
	b.Nulls = scalar.NullAtTimes
	return b, nil
}

func finite(x float64, name string, args []sql.Expression) (float64, bool, error) {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return 0, false, scalar.Overflow("DOUBLE", name+"("+scalar.Join(args, ",")+")")
	}
	return x, true, nil
}

func squareRoot(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return partial(scalar.Map(scalar.Floats(ctx, args[0]), func(_ *sql.Context, x float64) (float64, bool, error) {
		return math.Sqrt(x), x >= 0, nil
	}))
}

func exponential(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return partial(scalar.Map(scalar.Floats(ctx, args[0]), func(_ *sql.Context, x float64) (float64, bool, error) {
		return finite(exp(x), "exp", args)
	}))
}

func power(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return partial(scalar.Map2(scalar.Floats(ctx, args[0]), scalar.Floats(ctx, args[1]), func(_ *sql.Context, x, y float64) (float64, bool, error) {
		return finite(pow(x, y), "pow", args)
	}))
}

func noLogarithm(ctx *sql.Context) (float64, bool, error) {
	ctx.Warn(3020, "Invalid argument for logarithm")
	return 0, false, nil
}

func logarithm(f func(float64) float64) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return partial(scalar.Map(scalar.Floats(ctx, args[0]), func(ctx *sql.Context, x float64) (float64, bool, error) {
			if x <= 0 {
				return noLogarithm(ctx)
			}
			return f(x), true, nil
		}))
	}
}

func logarithmToBase(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	if len(args) == 1 {
		return logarithm(ln)(ctx, args)
	}
	return partial(scalar.Map2(scalar.Floats(ctx, args[0]), scalar.Floats(ctx, args[1]), func(ctx *sql.Context, base, x float64) (float64, bool, error) {
		if base <= 0 || base == 1 || x <= 0 {
			return noLogarithm(ctx)
		}
		return ln(x) / ln(base), true, nil
	}))
}
