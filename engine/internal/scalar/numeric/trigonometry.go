package numeric

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() {
	scalar.Define(
		angular("sin", Sin), angular("cos", Cos), angular("tan", tan), angular("cot", func(x float64) float64 { return 1 / tan(x) }),
		angular("asin", Asin), angular("acos", Acos), angular("radians", Radians), angular("degrees", Degrees),
		function("pi", 0, 0, pi), function("atan", 1, 2, arcTangent), function("atan2", 1, 2, arcTangent),
	)
}

func pi(*sql.Context, []sql.Expression) (scalar.Binding, error) {
	shown := scalar.Number{Kind: scalar.KindDouble, Fixed: true, Scale: len("141593")}
	return scalar.OfDoubles(shown, func(*sql.Context, sql.Row) (float64, bool, error) { return math.Pi, true, nil }), nil
}

// angular defines a function that is NULL where f has no value.
func angular(name string, f func(float64) float64) scalar.Function {
	return function(name, 1, 1, func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return partial(scalar.Map(scalar.Floats(ctx, args[0]), func(_ *sql.Context, x float64) (float64, bool, error) {
			if x = f(x); math.IsNaN(x) {
				return 0, false, nil
			}
			return finite(x, name, args)
		}))
	})
}

func arcTangent(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	if len(args) == 1 {
		return angular("atan", func(y float64) float64 { return atan2(y, 1) }).Bind(ctx, args)
	}
	return partial(scalar.Map2(scalar.Floats(ctx, args[0]), scalar.Floats(ctx, args[1]), func(_ *sql.Context, y, x float64) (float64, bool, error) {
		return atan2(y, x), true, nil
	}))
}
