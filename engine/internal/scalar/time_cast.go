package scalar

import (
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// These functions make a date or a time: of another, of a string, or of numbers.
func init() {
	Define(
		timeCast(temporal.KindDate), timeCast(temporal.KindDateTime), timeCast(temporal.KindTime), Cast("year", castToYear),
		Function{Name: "date", Min: 1, Max: 1, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			return castToTime(ctx, args[0], types.Date)
		}},
		Function{Name: "time", Min: 1, Max: 1, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			return castToTime(ctx, args[0], temporalType(temporal.KindTime, timeDigits(ctx, args[0], temporal.KindTime)))
		}},
		Function{Name: "last_day", Min: 1, Max: 1, Bind: bindLastDay},
		Function{Name: "from_days", Min: 1, Max: 1, Bind: bindFromDays},
		Function{Name: "makedate", Min: 2, Max: 2, Bind: bindMakeDate},
		Function{Name: "maketime", Min: 3, Max: 3, Bind: bindMakeTime},
		Function{Name: "sec_to_time", Min: 1, Max: 1, Bind: bindSecToTime},
	)
}

func timeCast(kind temporal.Kind) Function {
	return Cast(kind.String(), func(ctx *sql.Context, e sql.Expression, to Target) (Binding, error) {
		if err := CheckFractionDigits(int64(to.Length), "CAST"); err != nil {
			return Binding{}, err
		}
		return castToTime(ctx, e, temporalType(kind, max(to.Length, 0)))
	})
}

// CheckFractionDigits returns an error if a column or a function asks for more than a second has.
func CheckFractionDigits(digits int64, name string) error {
	if digits > temporal.MaxDigits {
		return mysql.NewSQLError(1426, "42000", "Too-big precision %d specified for '%s'. Maximum is %d.", digits, name, temporal.MaxDigits)
	}
	return nil
}

// castToTime differs from the conversion in a comparison by heeding NO_ZERO_DATE.
func castToTime(ctx *sql.Context, e sql.Expression, to sql.Type) (Binding, error) {
	if !types.IsTime(to) || IsTemporal(e.Type(ctx)) {
		return timeBinding(to, Converting(ctx, e, to))
	}
	return timeBinding(to, Apply(Read[time.Time](ctx, e, to), func(ctx *sql.Context, t time.Time) (any, error) {
		if refusesZero(ctx, temporal.FromGo(t).Date) {
			warnOfTime(ctx, temporal.Invalid, temporalKind(to), t)
			return nil, nil
		}
		return t, nil
	}))
}

// A YEAR is 0, or else within these.
const firstYear, lastYear = 1901, 2155

func castToYear(ctx *sql.Context, e sql.Expression, _ Target) (Binding, error) {
	year := func(ctx *sql.Context, n int64) (any, error) {
		if n != 0 && (n < firstYear || n > lastYear) {
			ctx.Warn(1292, "Truncated incorrect YEAR value: '%d'", n)
			return nil, nil
		}
		return int16(n), nil
	}
	if IsTemporal(e.Type(ctx)) {
		return timeBinding(types.Year, Apply(partialDates(ctx, e), func(ctx *sql.Context, v temporal.Value) (any, error) { return year(ctx, int64(v.Year)) }))
	}
	if types.IsText(hexAsNumber(e).Type(ctx)) {
		return timeBinding(types.Year, Apply(Texts(ctx, e), func(ctx *sql.Context, text string) (any, error) {
			if digits, _ := splitNumeral(text, false); digits == "" {
				ctx.Warn(1525, "Incorrect YEAR value: '%.128s'", text)
				return nil, nil
			}
			n := asInteger(ctx, text).Clamped()
			if n >= 0 {
				n = fullYear(n)
			}
			return year(ctx, n)
		}))
	}
	return timeBinding(types.Year, Apply(Ints(ctx, e), func(ctx *sql.Context, n int64) (any, error) {
		if n > 0 {
			n = fullYear(n)
		}
		return year(ctx, n)
	}))
}

func bindLastDay(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	read := readTimes(ctx, args[0], temporal.KindDateTime, func(_ *sql.Context, d temporal.Date) bool { return d.Month != 0 })
	return timeBinding(types.Date, Apply(read, func(_ *sql.Context, v temporal.Value) (any, error) {
		v.Day, v.Clock = v.DaysInMonth(), 0
		return v.Go(), nil
	}))
}

// maxDays is more than the calendar has, and far less than overflows.
const maxDays = 1 << 22

func bindFromDays(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	return timeBinding(types.Date, Apply(Ints(ctx, args[0]), func(_ *sql.Context, n int64) (any, error) {
		if date := temporal.DateOfDay(int(max(0, min(n, maxDays)))); date.Year > 0 {
			return temporal.Value{Date: date}.Go(), nil
		}
		return types.ZeroTime, nil
	}))
}

func bindMakeDate(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	return timeBinding(types.Date, Apply2(Ints(ctx, args[0]), Ints(ctx, args[1]), func(_ *sql.Context, year, day int64) (any, error) {
		if year < 0 || year > 9999 || day < 1 || day > maxDays {
			return nil, nil
		}
		eve := temporal.Date{Year: int(fullYear(year)), Month: 1}
		if date := temporal.DateOfDay(eve.DayNumber() + int(day)); !date.IsZero() {
			return temporal.Value{Date: date}.Go(), nil
		}
		return nil, nil
	}))
}

// durationOf returns n of a unit, or if that is far too long for a TIME, something less that still is.
func durationOf(n int64, unit temporal.Duration) temporal.Duration {
	most := int64(maxDays * temporal.Day / unit)
	return temporal.Duration(max(-most, min(n, most))) * unit
}

func bindMakeTime(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	typ := temporalType(temporal.KindTime, secondDigitsOf(hexAsNumber(args[2]).Type(ctx)))
	return timeBinding(typ, Apply3(Ints(ctx, args[0]), Ints(ctx, args[1]), Decimals(ctx, args[2]),
		func(ctx *sql.Context, hours, minutes int64, number *apd.Decimal) (any, error) {
			seconds, fraction := splitSeconds(number)
			if minutes < 0 || minutes > 59 || number.Sign() < 0 || seconds > 59 {
				return nil, nil
			}
			d := durationOf(hours, temporal.Hour)
			return timeValue(nearestTime(ctx, d+d.Sign()*temporal.Clock(0, int(minutes), int(seconds), int(fraction)))), nil
		}))
}

func bindSecToTime(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	typ := temporalType(temporal.KindTime, secondDigitsOf(hexAsNumber(args[0]).Type(ctx)))
	return timeBinding(typ, Apply(Decimals(ctx, args[0]), func(ctx *sql.Context, number *apd.Decimal) (any, error) {
		seconds, fraction := splitSeconds(number)
		return timeValue(nearestTime(ctx, durationOf(seconds, temporal.Second)+fraction)), nil
	}))
}
