package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// These functions measure from one date, time or month to another.
func init() {
	Define(
		Function{Name: "datediff", Min: 2, Max: 2, Bind: bindDateDiff},
		Function{Name: "timediff", Min: 2, Max: 2, Bind: bindTimeDiff},
		Function{Name: "timestampdiff", Min: 3, Max: 3, Bind: bindTimestampDiff, Print: func(args []sql.Expression) string {
			return "timestampdiff(" + Join(args, ", ") + ")"
		}},
		periodFunction("period_diff", func(a, b int64) (int64, bool) { return monthOfPeriod(a) - monthOfPeriod(b), isPeriod(b) }),
		periodFunction("period_add", func(period, months int64) (int64, bool) {
			month := monthOfPeriod(period) + months
			return fullYear(month/12)*100 + month%12 + 1, month >= 0
		}),
	)
}

func bindDateDiff(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	return timeBinding(types.Int64, Apply2(completeDates(ctx, args[0]), completeDates(ctx, args[1]), func(_ *sql.Context, a, b temporal.Value) (any, error) {
		return int64(a.DayNumber() - b.DayNumber()), nil
	}))
}

func bindTimeDiff(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	first, second := args[0].Type(ctx), args[1].Type(ctx)
	read := clocks
	// A string beside a date is read as one, but a TIME is never made into one.
	if (types.IsTime(first) || types.IsTime(second)) && classOf(first) != classDuration && classOf(second) != classDuration {
		read = partialDates
	}
	typ := temporalType(temporal.KindTime, max(timeDigits(ctx, args[0], temporal.KindTime), timeDigits(ctx, args[1], temporal.KindTime)))
	return timeBinding(typ, Apply2(read(ctx, args[0]), read(ctx, args[1]), func(ctx *sql.Context, a, b temporal.Value) (any, error) {
		if a.Kind != b.Kind {
			return nil, nil
		}
		return timeValue(nearestTime(ctx, a.Elapsed()-b.Elapsed())), nil
	}))
}

func bindTimestampDiff(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	unit, err := timeUnit(args[0].String())
	if err != nil {
		return Binding{}, err
	}
	if unit.IsCompound() {
		return Binding{}, sql.ErrSyntaxError.New("TIMESTAMPDIFF cannot count in " + args[0].String())
	}
	return timeBinding(types.Int64, Apply2(completeDates(ctx, args[1]), completeDates(ctx, args[2]), func(_ *sql.Context, from, to temporal.Value) (any, error) {
		return unit.Between(from, to), nil
	}))
}

// periodFunction returns a function whose first argument is a period: a month, as YYMM or YYYYMM.
func periodFunction(name string, f func(period, other int64) (_ int64, valid bool)) Function {
	return Function{Name: name, Min: 2, Max: 2, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		return Binding{Type: types.Int64, Eval: Apply2(Ints(ctx, args[0]), Ints(ctx, args[1]), func(_ *sql.Context, period, other int64) (any, error) {
			if n, valid := f(period, other); valid && isPeriod(period) {
				return n, nil
			}
			return nil, mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to %s", name)
		})}, nil
	}}
}

func isPeriod(n int64) bool { return 1 <= n%100 && n%100 <= 12 }

func monthOfPeriod(period int64) int64 { return fullYear(period/100)*12 + period%100 - 1 }

// fullYear leaves alone a year of more than two digits.
func fullYear(year int64) int64 {
	if year < 100 {
		return int64(temporal.FullYear(int(year)))
	}
	return year
}
