package conditional

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() { scalar.Define(extreme("greatest", +1), extreme("least", -1)) }

// extreme takes the sign of a comparison in which the first value wins.
func extreme(name string, sign int) scalar.Function {
	return scalar.Function{Name: name, Min: 2, Max: scalar.Many, Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		// Beside a date, whatever else there is stands for one.
		deciding := args
		if slices.ContainsFunc(args, func(e sql.Expression) bool { return types.IsTime(e.Type(ctx)) }) {
			deciding = slices.DeleteFunc(slices.Clone(args), func(e sql.Expression) bool { return !scalar.IsTemporal(e.Type(ctx)) })
		}
		b, err := resultOf(ctx, name, deciding)
		if b.Type == types.Float64 {
			compare := func(_ *sql.Context, x, y float64) (int, error) { return cmp.Compare(x, y), nil }
			return scalar.OfFloats(best(scalar.ReadEach(ctx, args, scalar.Floats), compare, sign)), err
		}
		if len(deciding) < len(args) {
			b.Nulls = scalar.NullAtTimes
		}
		order := scalar.OrderOf(ctx, expression.NewGetField(0, b.Type, "", true))
		b.Eval = best(scalar.ReadEach(ctx, args, heldIn(b.Type)), order.Compare, sign).Evaluator()
		return b, err
	}}
}

func best[T any](all []scalar.Reader[T], compare func(*sql.Context, T, T) (int, error), sign int) scalar.Reader[T] {
	return func(ctx *sql.Context, row sql.Row) (winner T, _ bool, _ error) {
		for i, read := range all {
			x, ok, err := read(ctx, row)
			order := sign
			if ok && i > 0 {
				order, err = compare(ctx, x, winner)
			}
			if !ok || err != nil {
				return winner, false, err
			}
			if order*sign > 0 {
				winner = x
			}
		}
		return winner, true, nil
	}
}
