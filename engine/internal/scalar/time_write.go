package scalar

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// FitTime converts a value other than NULL for a column of a temporal type. One that does not
// fit is an error. If the write is lenient, it is a warning, and the nearest value is stored.
func FitTime(ctx *sql.Context, v any, from, to sql.Type, column string, row int, lenient bool) (any, error) {
	fitted, warning, err := nearestFit(ctx, v, from, to)
	if warning == 0 || err != nil {
		return fitted, err
	}
	if lenient {
		ctx.Warn(warning, "%s for column '%s' at row %d", timeWarnings[warning], column, row)
		return fitted, nil
	}
	given, err := Converter(from, types.LongText)(ctx, v)
	if err != nil {
		return nil, err
	}
	return nil, mysql.NewSQLError(mysql.ERTruncatedWrongValue, "22007",
		"Incorrect %s value: '%.128v' for column '%s' at row %d", temporalKind(to), given, column, row)
}

const timeOutOfRange, timeTruncated = 1264, 1265

var timeWarnings = map[int]string{timeOutOfRange: "Out of range value", timeTruncated: "Data truncated"}

func nearestFit(ctx *sql.Context, v any, from, to sql.Type) (_ any, warning int, _ error) {
	kind := temporalKind(to)
	r, err := timeReaderOf(from, kind)(ctx, v)
	if err != nil {
		return nil, 0, err
	}
	// Unlike a cast, a write rounds to the second before it drops the time.
	if rounded, ok := r.Round(0); kind == temporal.KindDate && ok && rounded.Date != r.Date && !truncatesFractions(ctx) {
		r.Date = rounded.Date
	}
	fitted, flaw := settleTime(ctx, v, r, kind, FractionDigits(to))
	switch {
	case flaw == temporal.Invalid:
		return to.Zero(), timeTruncated, nil
	case flaw == temporal.Clamped, kind != temporal.KindTime && refusesZero(ctx, r.Date):
		return fitted, timeOutOfRange, nil
	case types.IsTimestampType(to) && !r.IsZero():
		z, err := zone.Of(ctx)
		if err != nil || types.ValidateTimestamp(z.Nearest(fitted.(time.Time))) == nil {
			return to.Zero(), timeOutOfRange, err
		}
	}
	if flaw == temporal.Trailing {
		return fitted, timeTruncated, nil
	}
	return fitted, 0, nil
}

// TimeFor returns what stands for a date or a time in a column of a type that is not
// temporal: its year, its digits or its text. That has still to fit the column.
func TimeFor(ctx *sql.Context, v any, from, to sql.Type) (any, error) {
	switch class := classOf(to); {
	case types.IsYear(to):
		r, err := timeReaderOf(from, temporal.KindDate)(ctx, v)
		return int64(r.Year), err
	case class == classExact || class == classFloat:
		return timeAsNumber(from)(ctx, v)
	case class == classJSON:
		return v, nil
	}
	return timeAsText(from)(ctx, v)
}

// RetypeTime is FitTime for a strict write, or TimeFor, whichever the types call for.
func RetypeTime(ctx *sql.Context, v any, from, to sql.Type, column string, row int) (any, error) {
	switch {
	case IsTemporal(to):
		return FitTime(ctx, v, from, to, column, row, false)
	case IsTemporal(from):
		return TimeFor(ctx, v, from, to)
	}
	return v, nil
}
