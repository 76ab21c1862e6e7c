package scalar

import (
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// These functions read the clock, or go between instants and wall times.
func init() {
	utcNow := func(ctx *sql.Context) (time.Time, error) { return ctx.QueryTime().UTC(), nil }
	for kind, names := range map[temporal.Kind][]string{
		temporal.KindDate:     {"curdate", "current_date"},
		temporal.KindDateTime: {"now", "current_timestamp", "localtime", "localtimestamp"},
		temporal.KindTime:     {"curtime", "current_time"},
	} {
		for _, name := range names {
			Define(clockFunction(name, kind, ByStatement, sessionNow))
		}
	}
	Define(
		clockFunction("utc_date", temporal.KindDate, ByStatement, utcNow),
		clockFunction("utc_timestamp", temporal.KindDateTime, ByStatement, utcNow),
		clockFunction("utc_time", temporal.KindTime, ByStatement, utcNow),
		clockFunction("sysdate", temporal.KindDateTime, ByCall, func(ctx *sql.Context) (time.Time, error) { return sessionWall(ctx, time.Now()) }),
		Function{Name: "unix_timestamp", Max: 1, Varies: ByStatement, Bind: bindUnixTimestamp},
		Function{Name: "from_unixtime", Min: 1, Max: 2, Varies: ByStatement, Bind: bindFromUnixTime},
		Function{Name: "convert_tz", Min: 3, Max: 3, Bind: bindConvertTZ},
	)
}

// lastSecond is the last that these functions know, early in the year 3001, counted from 1970.
const lastSecond = 32_536_771_199

func inUnixTime(instant time.Time) bool { return instant.Unix() >= 1 && instant.Unix() <= lastSecond }

func sessionWall(ctx *sql.Context, instant time.Time) (time.Time, error) {
	z, err := zone.Of(ctx)
	if err != nil {
		return time.Time{}, err
	}
	return z.Wall(instant), nil
}

// sessionNow returns what the session's clocks showed as the statement began.
func sessionNow(ctx *sql.Context) (time.Time, error) { return sessionWall(ctx, ctx.QueryTime()) }

// clockFunction returns a function whose argument, if any, is its number of digits.
func clockFunction(name string, kind temporal.Kind, varies Variation, read func(*sql.Context) (time.Time, error)) Function {
	f := Function{Name: name, Varies: varies}
	if kind != temporal.KindDate {
		f.Max = 1
	}
	f.Bind = func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		digits, err := clockDigits(ctx, name, args)
		if err != nil {
			return Binding{}, err
		}
		return Binding{Type: temporalType(kind, digits), Nulls: NullNever, Eval: func(ctx *sql.Context, _ sql.Row) (any, error) {
			wall, err := read(ctx)
			r := temporal.Reading{Value: temporal.FromGo(wall)}
			r.Clock = r.Clock.Truncate(digits)
			now, _ := settleTime(ctx, wall, r, kind, digits)
			return now, err
		}}, nil
	}
	return f
}

func clockDigits(ctx *sql.Context, name string, args []sql.Expression) (int, error) {
	if len(args) == 0 {
		return 0, nil
	}
	v, _ := Constant(ctx, args[0])
	digits, ok := types.CoalesceInt(v)
	if !ok || digits < 0 {
		return 0, sql.ErrSyntaxError.New("the argument of " + name + " must be a number of digits, written out")
	}
	return digits, CheckFractionDigits(int64(digits), name)
}

func bindUnixTimestamp(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	if len(args) == 0 {
		return Binding{Type: types.Int64, Eval: func(ctx *sql.Context, _ sql.Row) (any, error) { return ctx.QueryTime().Unix(), nil }}, nil
	}
	const wholeDigits = 12
	var typ sql.Type = types.Int64
	digits := timeDigits(ctx, args[0], temporal.KindDateTime)
	if digits > 0 {
		typ = types.MustCreateColumnDecimalType(uint8(wholeDigits+digits), uint8(digits))
	}
	convert := Converter(args[0].Type(ctx), types.DatetimeMaxPrecision)
	return Binding{Type: typ, Eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		v, err := args[0].Eval(ctx, row)
		if v == nil || err != nil {
			return nil, err
		}
		if v, err = convert(ctx, v); err != nil {
			return nil, err
		}
		wall, _ := v.(time.Time) // what is no date is out of range
		since, err := sinceEpoch(ctx, wall)
		if digits == 0 {
			return since.Ticks(0), err
		}
		return apd.New(since.Ticks(digits), -int32(digits)), err
	}}, nil
}

// sinceEpoch is 0 for a wall time that is out of range.
func sinceEpoch(ctx *sql.Context, wall time.Time) (temporal.Duration, error) {
	z, err := zone.Of(ctx)
	if err != nil {
		return 0, err
	}
	if instant := z.Nearest(wall, z.Wall(ctx.QueryTime())); inUnixTime(instant) {
		return temporal.Duration(instant.UnixMicro()), nil
	}
	return 0, nil
}

func bindFromUnixTime(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	numbers := Decimals(ctx, args[0])
	var walls Reader[time.Time] = func(ctx *sql.Context, row sql.Row) (time.Time, bool, error) {
		number, ok, err := numbers(ctx, row)
		if !ok || number.Sign() < 0 {
			return time.Time{}, false, err
		}
		seconds, fraction := splitSeconds(number)
		if seconds > lastSecond {
			return time.Time{}, false, nil
		}
		wall, err := sessionWall(ctx, time.Unix(seconds, int64(fraction)*1000))
		return wall.UTC(), err == nil, err // as in MySQL, a DATETIME forgets which pass it was in
	}
	if len(args) == 1 {
		typ := temporalType(temporal.KindDateTime, secondDigitsOf(hexAsNumber(args[0]).Type(ctx)))
		return timeBinding(typ, Apply(walls, func(_ *sql.Context, wall time.Time) (any, error) { return wall, nil }))
	}
	return bindFormat(ctx, func(ctx *sql.Context, row sql.Row) (temporal.Value, bool, error) {
		wall, ok, err := walls(ctx, row)
		return temporal.FromGo(wall), ok, err
	}, args[1])
}

func bindConvertTZ(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	typ := temporalType(temporal.KindDateTime, timeDigits(ctx, args[0], temporal.KindDateTime))
	return timeBinding(typ, Apply3(completeDates(ctx, args[0]), zones(ctx, args[1]), zones(ctx, args[2]),
		func(_ *sql.Context, v temporal.Value, from, to zone.Zone) (any, error) {
			if instant := from.Nearest(v.Go()); inUnixTime(instant) {
				return to.Wall(instant).UTC(), nil
			}
			return v.Go(), nil
		}))
}

// zones reads the names of zones. One that is unknown is NULL.
func zones(ctx *sql.Context, e sql.Expression) Reader[zone.Zone] {
	names := Texts(ctx, e)
	return func(ctx *sql.Context, row sql.Row) (z zone.Zone, ok bool, err error) {
		name, ok, err := names(ctx, row)
		if ok {
			z, ok = zone.Named(name)
		}
		return z, ok, err
	}
}
