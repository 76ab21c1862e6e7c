package scalar

import (
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
	"github.com/pkdb/pkdb/internal/timetype"
)

// IsTemporal reports whether a type is a DATE, a DATETIME, a TIMESTAMP or a TIME.
func IsTemporal(typ sql.Type) bool { return types.IsTime(typ) || timetype.Is(typ) }

// FractionDigits returns how many digits of a second the values of a date or time type have.
func FractionDigits(typ sql.Type) int {
	switch typ := typ.(type) {
	case sql.DatetimeType:
		return typ.Precision()
	case types.TimeType:
		return timetype.Digits(typ)
	}
	return 0
}

// temporalKind takes any type that is neither a DATE nor a TIME for a DATETIME.
func temporalKind(typ sql.Type) temporal.Kind {
	switch {
	case types.IsDateType(typ):
		return temporal.KindDate
	case timetype.Is(typ):
		return temporal.KindTime
	}
	return temporal.KindDateTime
}

// temporalType undoes temporalKind and FractionDigits.
func temporalType(kind temporal.Kind, digits int) sql.Type {
	switch kind {
	case temporal.KindDate:
		return types.Date
	case temporal.KindTime:
		return timetype.New(digits)
	}
	return types.MustCreateDatetimeType(sqltypes.Datetime, digits)
}

// timeValue returns v as a row holds it. Its date must be complete or zero.
func timeValue(v temporal.Value) any {
	if v.Kind == temporal.KindTime {
		return types.Timespan(v.Clock)
	}
	return v.Go()
}

// toTime converts to a DATE, a DATETIME, a TIMESTAMP or a TIME. A TIMESTAMP is a wall time
// here, so its range is left to the write that makes an instant of it.
func toTime(from, to sql.Type) Conversion {
	kind, digits := temporalKind(to), FractionDigits(to)
	read := timeReaderOf(from, kind)
	return func(ctx *sql.Context, v any) (any, error) {
		if wall, ok := v.(time.Time); ok && kind == temporal.KindDateTime && fitsDigits(wall, digits) {
			return v, nil
		}
		r, err := read(ctx, v)
		if err != nil {
			return nil, err
		}
		converted, flaw := settleTime(ctx, v, r, kind, digits)
		warnOfTime(ctx, flaw, kind, v)
		return converted, nil
	}
}

func fitsDigits(wall time.Time, digits int) bool {
	fraction := temporal.Duration(wall.Nanosecond() / 1000)
	return wall.Nanosecond()%1000 == 0 && fraction.Truncate(digits) == fraction
}

// settleTime returns what was read from v as a value of a type, which is nil if the flaw is Invalid.
func settleTime(ctx *sql.Context, v any, r temporal.Reading, kind temporal.Kind, digits int) (any, temporal.Flaw) {
	if r.Kind = kind; kind == temporal.KindDate {
		r.Clock = 0
	}
	if cut := r.Clock.Truncate(digits); cut != r.Clock && truncatesFractions(ctx) {
		r.Clock = cut
	}
	rounded, ok := r.Round(digits)
	if !ok || r.Flaw == temporal.Invalid || kind != temporal.KindTime && !rounded.IsComplete() && (!rounded.IsZero() || rounded.Clock != 0) {
		return nil, temporal.Invalid
	}
	if wall, ok := v.(time.Time); ok && kind == temporal.KindDateTime {
		return zone.Like(rounded.Go(), wall), r.Flaw
	}
	return timeValue(rounded), r.Flaw
}

// TimeOf returns a value of a temporal type in its parts, rounded to the type's digits.
func TimeOf(ctx *sql.Context, v any, typ sql.Type) (temporal.Value, error) {
	var r temporal.Reading
	var err error
	kind := temporalKind(typ)
	if wall, ok := v.(time.Time); ok {
		r.Value = temporal.FromGo(wall)
	} else if span, ok := v.(types.Timespan); ok && kind == temporal.KindTime {
		r.Clock = temporal.Duration(span)
	} else { // go-mysql-server has computed something else
		r, err = timeReaderOf(types.ApproximateTypeFromValue(v), kind)(ctx, v)
	}
	r.Kind = kind
	if rounded, ok := r.Round(FractionDigits(typ)); ok && kind != temporal.KindDate {
		return rounded, err
	}
	return r.Value, err
}

// ownTime returns the conversion of a temporal type's values by f.
func ownTime(from sql.Type, f func(temporal.Value) any) Conversion {
	return func(ctx *sql.Context, v any) (any, error) {
		parts, err := TimeOf(ctx, v, from)
		return f(parts), err
	}
}

// timeAsText gives a string.
func timeAsText(from sql.Type) Conversion {
	digits := FractionDigits(from)
	return ownTime(from, func(v temporal.Value) any { return v.Text(digits) })
}

// timeAsNumber gives an int64, or a decimal if the type has a fraction: 2024-03-05 is 20240305.
func timeAsNumber(from sql.Type) Conversion {
	digits := FractionDigits(from)
	return ownTime(from, func(v temporal.Value) any {
		whole, fraction := v.Number()
		if digits == 0 {
			return whole
		}
		// Twenty digits are too many for an int64.
		number, scale := apd.New(max(whole, -whole), -int32(digits)), apd.NewBigInt(temporal.Second.Ticks(digits))
		number.Coeff.Mul(&number.Coeff, scale).Add(&number.Coeff, apd.NewBigInt(max(fraction, -fraction).Ticks(digits)))
		number.Negative = v.Clock < 0
		return number
	})
}

// timeAsInteger rounds to a second first, so that 23:59:59.9 does not end in 60.
func timeAsInteger(from sql.Type) Conversion {
	return ownTime(from, func(v temporal.Value) any {
		if rounded, ok := v.Round(0); ok {
			v = rounded
		}
		whole, _ := v.Number()
		return whole
	})
}
