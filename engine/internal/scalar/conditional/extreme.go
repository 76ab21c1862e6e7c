package conditional

import (
	"cmp"
	"slices"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() { scalar.Define(extreme("greatest", +1), extreme("least", -1)) }

// extreme takes the sign of a comparison in which the first value wins.
func extreme(name string, sign int) scalar.Function {
	return scalar.Function{Name: name, Min: 2, Max: scalar.Many, Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		b, err := resultOf(ctx, name, args)
		if b.Type == types.Float64 {
			compare := func(_ *sql.Context, x, y float64) (int, error) { return cmp.Compare(x, y), nil }
			return scalar.OfFloats(best(scalar.ReadEach(ctx, args, scalar.Floats), compare, sign)), err
		}
		if types.IsJSON(b.Type) { // documents have an order, but MySQL goes by their text here
			b.Type = types.CreateLongText(sql.Collation_utf8mb4_bin)
		}
		order := scalar.OrderOf(ctx, expression.NewGetField(0, b.Type, "", true))
		b.Eval = best(scalar.ReadEach(ctx, args, heldIn(b.Type)), order.Compare, sign).Evaluator()
		if types.IsText(b.Type) && slices.ContainsFunc(args, func(e sql.Expression) bool { return types.IsTime(e.Type(ctx)) }) {
			shown := scalar.DateTypeAmong(ctx, args...)
			b.Type = scalar.HoldingText(ctx, append(slices.Clip(args), expression.NewLiteral(nil, shown))...)
			b.Eval = amongDates(ctx, args, shown, b, sign)
		}
		return b, err
	}}
}

// amongDates takes whatever is beside a date for one, and gives the text of the winner. What
// is no date comes first, and if that wins, the operands are compared as the strings that they are.
func amongDates(ctx *sql.Context, args []sql.Expression, shown sql.Type, asStrings scalar.Binding, sign int) scalar.Evaluator {
	dates := scalar.ReadEach(ctx, args, func(ctx *sql.Context, e sql.Expression) scalar.Reader[time.Time] {
		convert := scalar.Converter(e.Type(ctx), types.DatetimeMaxPrecision)
		return scalar.Map(scalar.Values(ctx, e), func(ctx *sql.Context, v any) (time.Time, bool, error) {
			v, err := convert(ctx, v)
			if date, ok := v.(time.Time); ok {
				return date, true, err
			}
			return types.ZeroTime, err == nil, err
		})
	})
	winners := best(dates, func(_ *sql.Context, x, y time.Time) (int, error) { return x.Compare(y), nil }, sign)
	spell := scalar.Converter(shown, asStrings.Type)
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		switch winner, ok, err := winners(ctx, row); {
		case !ok:
			return nil, err
		case winner.Equal(types.ZeroTime):
			return asStrings.Eval(ctx, row)
		default:
			return spell(ctx, winner)
		}
	}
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
			if order*sign > 0 || order == 0 && sign > 0 { // of equals, LEAST keeps the first and GREATEST the last
				winner = x
			}
		}
		return winner, true, nil
	}
}
