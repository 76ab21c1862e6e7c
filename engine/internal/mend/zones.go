package mend

import (
	"math"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// go-mysql-server gives the SYSTEM zone today's offset all year round, and is an hour
// out for some hours around a named zone's change of clocks.

// secondsSince1970 is UNIX_TIMESTAMP, which also took a TIMESTAMP's wall time for UTC.
func secondsSince1970(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
	if len(args) == 0 {
		return nil, nil
	}
	wall, ok := values[0].(time.Time)
	if !ok {
		v, _, err := types.DatetimeMaxPrecision.Convert(ctx, values[0])
		if wall, ok = v.(time.Time); !ok || err != nil {
			return nil, nil //nolint:nilerr // the built-in warns of it
		}
	}
	z, err := zone.Of(ctx)
	if err != nil {
		return nil, err
	}
	call, err := function.NewUnixTimestamp(ctx, args...)
	if err != nil {
		return nil, err
	}
	instant, _ := z.Instant(wall, z.Wall(ctx.QueryTime()))
	micros := instant.UnixMicro()
	if micros < 1e6 || micros > function.MaxUnixTimeMicroSecs {
		return int64(0), nil
	}
	decimal, ok := call.Type(ctx).(sql.DecimalType)
	if !ok {
		return micros / 1e6, nil
	}
	for range 6 - decimal.Scale() {
		micros /= 10
	}
	return apd.New(micros, -int32(decimal.Scale())), nil
}

// asFineAsSeconds is the type of FROM_UNIXTIME.
func asFineAsSeconds(ctx *sql.Context, args []sql.Expression) sql.Type {
	typ := args[0].Type(ctx)
	switch decimal, isDecimal := typ.(sql.DecimalType); {
	case len(args) > 1:
		return nil
	case types.IsInteger(typ):
		return types.Datetime
	case isDecimal:
		return types.MustCreateDatetimeType(sqltypes.Datetime, min(int(decimal.Scale()), types.MaxDatetimePrecision))
	}
	return types.DatetimeMaxPrecision
}

// wallTime is FROM_UNIXTIME, which also dropped fractions.
func wallTime(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
	v, _, err := types.Float64.Convert(ctx, values[0])
	seconds, ok := v.(float64)
	if err != nil || !ok || seconds < 0 || seconds > function.MaxUnixTimeSecs {
		return nil, nil //nolint:nilerr // the built-in deals with it
	}
	z, err := zone.Of(ctx)
	if err != nil {
		return nil, err
	}
	wall := z.Wall(time.UnixMicro(int64(math.Round(seconds * 1e6))))
	if len(args) == 1 {
		return wall, nil
	}
	date, format := expression.NewLiteral(wall, types.DatetimeMaxPrecision), expression.NewLiteral(values[1], args[1].Type(ctx))
	return function.NewDateFormat(ctx, date, format).Eval(ctx, nil)
}

// setClock mends NOW and its synonyms.
func setClock(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	if _, isClock := e.(*function.Now); !isClock {
		return e, transform.SameTree, nil
	}
	z, err := zone.Of(ctx)
	if err != nil || !z.Named {
		return e, transform.SameTree, err
	}
	return &conversion{e, e.Type(ctx), func(ctx *sql.Context, v any) (any, error) {
		const leastChange = 30 * time.Minute
		shown := v.(time.Time)
		return shown.Add(z.Wall(ctx.QueryTime()).Sub(shown).Round(leastChange)), nil
	}}, transform.NewTree, nil
}
