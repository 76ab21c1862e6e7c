package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// These functions take a date or a time apart.
func init() {
	day := func(v temporal.Value) int32 { return int32(v.Day) }
	clockPart := func(name string, unit, whole temporal.Duration) Function {
		return timePart(name, clocks, func(v temporal.Value) int32 { return int32(max(v.Clock, -v.Clock) % whole / unit) })
	}
	Define(
		timePart("year", partialDates, func(v temporal.Value) int32 { return int32(v.Year) }),
		timePart("quarter", partialDates, func(v temporal.Value) int32 { return int32(v.Month+2) / 3 }),
		timePart("month", partialDates, func(v temporal.Value) int32 { return int32(v.Month) }),
		timePart("day", partialDates, day),
		timePart("dayofmonth", partialDates, day),
		timePart("dayofyear", completeDates, func(v temporal.Value) int32 { return int32(v.YearDay()) }),
		timePart("dayofweek", completeDates, func(v temporal.Value) int32 { return int32(v.Weekday()) + 1 }),
		timePart("weekday", completeDates, func(v temporal.Value) int32 { return int32(v.Weekday()+6) % 7 }),
		timePart("weekofyear", completeDates, func(v temporal.Value) int32 { return weekOf(v, temporal.FromMonday|temporal.WholeWeeks) }),
		timePart("to_days", completeDates, func(v temporal.Value) int64 { return int64(v.DayNumber()) }),
		timePart("to_seconds", completeDates, func(v temporal.Value) int64 { return v.Elapsed().Ticks(0) }),
		timePart("time_to_sec", clocks, func(v temporal.Value) int64 { return v.Clock.Ticks(0) }),
		clockPart("hour", temporal.Hour, temporal.MaxTime+1),
		clockPart("minute", temporal.Minute, temporal.Hour),
		clockPart("second", temporal.Second, temporal.Minute),
		clockPart("microsecond", temporal.Microsecond, temporal.Second),
		Function{Name: "week", Min: 1, Max: 2, Varies: ByStatement, Bind: bindWeek},
		Function{Name: "yearweek", Min: 1, Max: 2, Bind: bindYearWeek},
		Function{Name: "extract", Min: 2, Max: 2, Varies: ByStatement, Bind: bindExtract, Print: func(args []sql.Expression) string {
			return "extract(" + Join(args, " from ") + ")"
		}},
	)
}

// timePart returns the function that gives one number of its argument.
func timePart[N int32 | int64](name string, read func(*sql.Context, sql.Expression) Reader[temporal.Value], part func(temporal.Value) N) Function {
	typ := types.ApproximateTypeFromValue(N(0))
	return Function{Name: name, Min: 1, Max: 1, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		return timeBinding(typ, Apply(read(ctx, args[0]), func(_ *sql.Context, v temporal.Value) (any, error) { return part(v), nil }))
	}}
}

// timeBinding is that of a function which is NULL for what is no date.
func timeBinding(typ sql.Type, eval Evaluator) (Binding, error) {
	return Binding{Type: typ, Nulls: NullAtTimes, Derivation: Coercible, Eval: eval}, nil
}

func weekOf(v temporal.Value, mode temporal.WeekMode) int32 {
	_, week := v.Week(mode)
	return int32(week)
}

// weekModes reads the second of some arguments, or else fallback. NULL counts as 0.
func weekModes(ctx *sql.Context, args []sql.Expression, fallback sql.Expression) Reader[temporal.WeekMode] {
	if len(args) > 1 {
		fallback = args[1]
	}
	read := Ints(ctx, fallback)
	return func(ctx *sql.Context, row sql.Row) (temporal.WeekMode, bool, error) {
		mode, _, err := read(ctx, row)
		return temporal.WeekMode(mode & 7), err == nil, err
	}
}

func bindWeek(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	const setting = "default_week_format"
	modes := weekModes(ctx, args, expression.NewSystemVar(setting, sql.GetMysqlScope(sql.SystemVariableScope_Session), ""))
	return timeBinding(types.Int32, Apply2(completeDates(ctx, args[0]), modes, func(_ *sql.Context, v temporal.Value, mode temporal.WeekMode) (any, error) {
		return weekOf(v, mode), nil
	}))
}

func bindYearWeek(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	modes := weekModes(ctx, args, expression.NewLiteral(int64(0), types.Int64))
	return timeBinding(types.Int32, Apply2(completeDates(ctx, args[0]), modes, func(_ *sql.Context, v temporal.Value, mode temporal.WeekMode) (any, error) {
		year, week := v.Week(mode | temporal.WholeWeeks)
		return int32(100*year + week), nil
	}))
}

func bindExtract(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	unit, err := timeUnit(args[0].String())
	if err != nil {
		return Binding{}, err
	}
	if unit.IsWeek() {
		return bindWeek(ctx, args[1:])
	}
	read := partialDates
	if unit.HasClock() {
		read = clocks
	}
	return timeBinding(types.Int64, Apply(read(ctx, args[1]), func(_ *sql.Context, v temporal.Value) (any, error) { return unit.Extract(v), nil }))
}

func timeUnit(name string) (temporal.Unit, error) {
	unit, ok := temporal.UnitNamed(name)
	if !ok {
		return unit, sql.ErrSyntaxError.New("'" + name + "' is not a unit of time")
	}
	return unit, nil
}
