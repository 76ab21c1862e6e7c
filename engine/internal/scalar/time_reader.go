package scalar

import (
	"math"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// A timeReader gives a value other than NULL to the parser that suits it.
type timeReader func(ctx *sql.Context, v any) (temporal.Reading, error)

// timeReaderOf reads the values of a type where a kind is wanted. If that is a TIME, what has
// a date keeps it. If not, a TIME counts from the start of today.
func timeReaderOf(from sql.Type, wanted temporal.Kind) timeReader {
	own, parse, ofNumber := temporalKind(from), temporal.ParseDate, temporal.DateOfNumber
	if wanted == temporal.KindTime {
		parse, ofNumber = temporal.ParseTime, temporal.TimeOfNumber
	}
	var other timeReader
	if isNumeric(from) {
		other = numberAsTime(from, ofNumber)
	} else {
		other = textAsTime(from, parse)
	}
	return func(ctx *sql.Context, v any) (r temporal.Reading, err error) {
		switch v := v.(type) {
		case time.Time:
			if r.Value = temporal.FromGo(v); own == temporal.KindDate {
				r.Kind, r.Clock = own, 0
			}
		case types.Timespan:
			if r.Kind, r.Clock = temporal.KindTime, temporal.Duration(v); wanted != temporal.KindTime {
				return onToday(ctx, r.Clock)
			}
		default:
			if r, err = other(ctx, v); r.Zoned {
				return inSessionZone(ctx, r)
			}
		}
		return r, err
	}
}

func numberAsTime(from sql.Type, parse func(int64, temporal.Duration) temporal.Reading) timeReader {
	exact, digits := Converter(from, types.InternalDecimalType), secondDigitsOf(from)
	return func(ctx *sql.Context, v any) (temporal.Reading, error) {
		number, err := exact(ctx, v)
		if number == nil || err != nil {
			return temporal.Reading{Flaw: temporal.Invalid}, err
		}
		r := parse(splitSeconds(number.(*apd.Decimal)))
		r.Digits = digits
		return r, nil
	}
}

func textAsTime(from sql.Type, parse func(string) temporal.Reading) timeReader {
	if IsTemporal(from) {
		from = types.LongText // go-mysql-server has computed a string, whatever it says
	}
	spell, quoted := Converter(from, types.LongText), types.IsJSON(from)
	return func(ctx *sql.Context, v any) (temporal.Reading, error) {
		spelled, err := spell(ctx, v)
		text, _ := spelled.(string)
		if quoted && !strings.HasPrefix(text, `"`) {
			return temporal.Reading{Flaw: temporal.Invalid}, err
		} else if quoted {
			text = strings.Trim(text, `"`)
		}
		return parse(text), err
	}
}

// splitSeconds returns a number's whole part, or the nearest that an int64 has, and its
// fraction rounded to a microsecond. That may make a whole second.
func splitSeconds(number *apd.Decimal) (int64, temporal.Duration) {
	var whole, fraction apd.Decimal
	number.Modf(&whole, &fraction)
	n, err := whole.Int64()
	if err != nil {
		return int64(number.Sign()) * math.MaxInt64, 0
	}
	if fraction.IsZero() {
		return n, 0
	}
	fraction.Exponent += temporal.MaxDigits + 1
	fraction.Modf(&whole, nil)
	tenths, _ := whole.Int64() // it has seven digits
	return n, temporal.Duration(tenths+5*int64(number.Sign())) / 10
}

func onToday(ctx *sql.Context, clock temporal.Duration) (temporal.Reading, error) {
	now, err := sessionNow(ctx)
	today := temporal.Value{Date: temporal.FromGo(now).Date}
	v, _ := temporal.At(today.Elapsed() + clock) // today is far from the calendar's ends
	return temporal.Reading{Value: v}, err
}

// inSessionZone returns the wall time of a text that named its own offset.
func inSessionZone(ctx *sql.Context, r temporal.Reading) (temporal.Reading, error) {
	z, err := zone.Of(ctx)
	if err != nil {
		return r, err
	}
	var ok bool
	instant := r.Go().Add(-time.Duration(r.Offset) * time.Microsecond)
	if r.Value, ok = temporal.At(temporal.FromGo(z.Wall(instant)).Elapsed()); !ok {
		r.Flaw = temporal.Invalid
	}
	return r, nil
}

// hasMode is asked for single values, and so does not take sql_mode apart.
func hasMode(ctx *sql.Context, mode string) bool {
	setting, _ := ctx.GetSessionVariable(ctx, sql.SqlModeSessionVar)
	modes, _ := setting.(string)
	return strings.Contains(modes, mode)
}

func truncatesFractions(ctx *sql.Context) bool { return hasMode(ctx, "TIME_TRUNCATE_FRACTIONAL") }

// refusesZero reports whether a date is 0000-00-00, and the session will have none of that.
func refusesZero(ctx *sql.Context, d temporal.Date) bool {
	return d.IsZero() && (hasMode(ctx, "NO_ZERO_DATE") || hasMode(ctx, "TRADITIONAL"))
}

func warnOfTime(ctx *sql.Context, flaw temporal.Flaw, kind temporal.Kind, v any) {
	const wrongValue = 1292
	if flaw == temporal.Sound {
		return
	}
	if kind == temporal.KindDate {
		kind = temporal.KindDateTime
	}
	switch given := v.(type) {
	case []byte:
		v = string(given)
	case time.Time:
		v = temporal.FromGo(given).Text(0)
	}
	if flaw == temporal.Invalid && kind != temporal.KindTime {
		ctx.Warn(wrongValue, "Incorrect %s value: '%v'", kind, v)
	} else {
		ctx.Warn(wrongValue, "Truncated incorrect %s value: '%v'", kind, v)
	}
}

// readTimes reads an argument where a kind is wanted. It is NULL, with a warning, if it
// is invalid or not what the function accepts.
func readTimes(ctx *sql.Context, e sql.Expression, wanted temporal.Kind, accepts func(*sql.Context, temporal.Date) bool) Reader[temporal.Value] {
	read := timeReaderOf(e.Type(ctx), wanted)
	return func(ctx *sql.Context, row sql.Row) (temporal.Value, bool, error) {
		v, err := e.Eval(ctx, row)
		if v == nil || err != nil {
			return temporal.Value{}, false, err
		}
		r, err := read(ctx, v)
		if accepts != nil && !accepts(ctx, r.Date) {
			r.Flaw = temporal.Invalid
		}
		warnOfTime(ctx, r.Flaw, wanted, v)
		return r.Value, r.Flaw != temporal.Invalid && err == nil, err
	}
}

// completeDates reads days that are in the calendar, with any time of day.
func completeDates(ctx *sql.Context, e sql.Expression) Reader[temporal.Value] {
	return readTimes(ctx, e, temporal.KindDateTime, func(_ *sql.Context, d temporal.Date) bool { return d.IsComplete() })
}

// partialDates also reads those with a part that is 0. The session's mode may refuse a zero
// date that is written out, but not one that is a date already, or a number.
func partialDates(ctx *sql.Context, e sql.Expression) Reader[temporal.Value] {
	if typ := e.Type(ctx); IsTemporal(typ) || isNumeric(typ) {
		return readTimes(ctx, e, temporal.KindDateTime, nil)
	}
	return readTimes(ctx, e, temporal.KindDateTime, func(ctx *sql.Context, d temporal.Date) bool { return !refusesZero(ctx, d) })
}

// clocks reads durations, or dates with their times of day.
func clocks(ctx *sql.Context, e sql.Expression) Reader[temporal.Value] {
	return readTimes(ctx, e, temporal.KindTime, nil)
}

// secondDigitsOf returns how many digits the values of a type can have, as seconds.
func secondDigitsOf(typ sql.Type) int {
	switch n := numberOf(typ); {
	case types.IsDecimal(typ), n.Fixed:
		return min(n.Scale, temporal.MaxDigits)
	case IsTemporal(typ), classOf(typ) == classExact, typ == types.Null:
		return FractionDigits(typ)
	}
	return temporal.MaxDigits
}

// timeDigits returns how many digits of a second an argument has, where a kind is wanted. A
// constant string has as many as it shows.
func timeDigits(ctx *sql.Context, e sql.Expression, wanted temporal.Kind) int {
	typ := hexAsNumber(e).Type(ctx)
	if types.IsText(typ) {
		if v, _ := Constant(ctx, e); v != nil {
			if r, err := timeReaderOf(typ, wanted)(ctx, v); err == nil && r.Flaw != temporal.Invalid {
				return r.Digits
			}
		}
	}
	return secondDigitsOf(typ)
}

// DateTypeAmong returns the type in which a date is shown that has been chosen from some
// operands. The dates among them decide whether it has a time, and all of them its digits.
func DateTypeAmong(ctx *sql.Context, operands ...sql.Expression) sql.Type {
	kind, digits := temporal.KindDate, 0
	for _, e := range operands {
		if typ := e.Type(ctx); types.IsTime(typ) {
			kind = max(kind, temporalKind(typ))
		}
		digits = max(digits, timeDigits(ctx, e, temporal.KindDateTime))
	}
	return temporalType(kind, digits)
}
