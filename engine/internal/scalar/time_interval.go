package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// These functions move a date or a time.
func init() {
	const forwards, backwards = 1, -1
	Define(
		dateMover("date_add", forwards, ""), dateMover("adddate", forwards, "day"),
		dateMover("date_sub", backwards, ""), dateMover("subdate", backwards, "day"),
		timeMover("addtime", forwards), timeMover("subtime", backwards),
		Function{Name: "timestamp", Min: 1, Max: 2, Bind: bindTimestamp},
		Function{Name: "datetime", Min: 1, Max: 1, Bind: bindTimestamp}, // go-mysql-server's name for it
	)
}

// taken is an INTERVAL that a function has for its argument. When a table is defined,
// go-mysql-server refuses any of its own type that it finds outside its own functions.
type taken struct{ *expression.Interval }

func (t taken) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return taken{expression.NewInterval(children[0], t.Unit)}, nil
}

func takeInterval(args []sql.Expression) []sql.Expression {
	if interval, ok := args[1].(*expression.Interval); ok {
		return []sql.Expression{args[0], taken{interval}}
	}
	return args
}

// dateMover returns a function that takes an INTERVAL, or a bare count if it has a unit for that.
func dateMover(name string, direction temporal.Duration, bareUnit string) Function {
	return Function{Name: name, Min: 2, Max: 2, Adopt: takeInterval, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		count, unitName := args[1], bareUnit
		if interval, ok := count.(taken); ok {
			count, unitName = interval.Child, interval.Unit
		} else if bareUnit == "" {
			return Binding{}, sql.ErrSyntaxError.New("the second argument of " + name + " must be an INTERVAL")
		}
		unit, err := timeUnit(unitName)
		if err != nil {
			return Binding{}, err
		}
		steps, digits := intervals(ctx, count, unit)
		result := movedBy(args[0].Type(ctx), unit, digits)
		starts := completeDates(ctx, args[0])
		if result.typed && result.kind == temporal.KindTime {
			starts = clocks(ctx, args[0])
		}
		return timeBinding(result.sqlType(ctx), Apply2(starts, steps, func(ctx *sql.Context, v temporal.Value, step temporal.Interval) (any, error) {
			if direction < 0 {
				step = step.Negated()
			}
			if v.Kind == temporal.KindDate && unit.HasClock() {
				v.Kind = temporal.KindDateTime
			}
			return result.of(ctx, v, step), nil
		}))
	}}
}

// intervals reads the counts of a unit, and returns how many digits of a second they have.
func intervals(ctx *sql.Context, count sql.Expression, unit temporal.Unit) (_ Reader[temporal.Interval], digits int) {
	if unit.HasMicroseconds() {
		digits = temporal.MaxDigits
	}
	if unit.IsCompound() {
		read := Texts(ctx, count)
		return func(ctx *sql.Context, row sql.Row) (i temporal.Interval, ok bool, err error) {
			text, ok, err := read(ctx, row)
			if ok {
				i, ok = unit.Parse(text)
			}
			return i, ok, err
		}, digits
	}
	if digits := secondDigitsOf(count.Type(ctx)); unit.IsSecond() && digits > 0 {
		read := Decimals(ctx, count)
		return func(ctx *sql.Context, row sql.Row) (i temporal.Interval, ok bool, err error) {
			number, ok, err := read(ctx, row)
			if ok {
				whole, fraction := splitSeconds(decimal.Round(number, temporal.MaxDigits, decimal.TowardZero))
				i.Span = unit.Times(whole).Span + fraction
			}
			return i, ok, err
		}, digits
	}
	read := Ints(ctx, count)
	return func(ctx *sql.Context, row sql.Row) (temporal.Interval, bool, error) {
		n, ok, err := read(ctx, row)
		return unit.Times(n), ok, err
	}, digits
}

// A moved is the type of a date or a time that has been moved. If it was a string or a
// number, only each value can tell what it is, and so the result is a string.
type moved struct {
	typed  bool
	kind   temporal.Kind
	digits int
}

func movedBy(start sql.Type, unit temporal.Unit, digits int) moved {
	kind := temporalKind(start)
	// To MySQL, DAY_MICROSECOND alone among the units with days leaves a TIME one.
	if kind == temporal.KindDate && unit.HasClock() || kind == temporal.KindTime && unit.HasDate() && !unit.HasMicroseconds() {
		kind = temporal.KindDateTime
	}
	return moved{IsTemporal(start), kind, max(digits, FractionDigits(start))}
}

func (m moved) sqlType(ctx *sql.Context) sql.Type {
	if m.typed {
		return temporalType(m.kind, m.digits)
	}
	return timeTextType(ctx, len("2006-01-02 15:04:05.000000"))
}

// of returns the result of a step, which is NULL if it goes too far.
func (m moved) of(ctx *sql.Context, start temporal.Value, step temporal.Interval) any {
	var end temporal.Value
	var ok bool
	if start.Kind == temporal.KindTime {
		var flaw temporal.Flaw
		end, flaw = temporal.Time(start.Clock + step.Span)
		ok = flaw == temporal.Sound
	} else {
		end, ok = start.Add(step)
	}
	if !ok {
		ctx.Warn(1441, "Datetime function: %s field overflow", max(start.Kind, temporal.KindDateTime))
		return nil
	}
	return m.value(end)
}

func (m moved) value(v temporal.Value) any {
	switch {
	case m.typed:
		return timeValue(v)
	case v.Clock%temporal.Second == 0:
		return v.Text(0)
	}
	return v.Text(temporal.MaxDigits)
}

// timeMover returns a function that takes a TIME for its step.
func timeMover(name string, direction temporal.Duration) Function {
	return Function{Name: name, Min: 2, Max: 2, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		start := args[0].Type(ctx)
		digits := max(FractionDigits(start), timeDigits(ctx, args[1], temporal.KindTime))
		result := moved{IsTemporal(start), max(temporalKind(start), temporal.KindDateTime), digits}
		return result.byTimes(ctx, clocks(ctx, args[0]), args[1], direction)
	}}
}

func (m moved) byTimes(ctx *sql.Context, starts Reader[temporal.Value], steps sql.Expression, direction temporal.Duration) (Binding, error) {
	return timeBinding(m.sqlType(ctx), Apply2(starts, clocks(ctx, steps), func(ctx *sql.Context, start, step temporal.Value) (any, error) {
		switch {
		case step.Kind != temporal.KindTime:
			return nil, nil
		case start.Kind == temporal.KindTime:
			return m.value(nearestTime(ctx, start.Clock+direction*step.Clock)), nil
		case !start.IsComplete():
			return nil, nil
		}
		start.Kind = temporal.KindDateTime
		return m.of(ctx, start, temporal.Interval{Span: direction * step.Clock}), nil
	}))
}

// nearestTime warns if a duration is too long for a TIME.
func nearestTime(ctx *sql.Context, d temporal.Duration) temporal.Value {
	v, flaw := temporal.Time(d)
	if flaw != temporal.Sound {
		warnOfTime(ctx, flaw, v.Kind, temporal.Value{Kind: v.Kind, Clock: d}.Text(0))
	}
	return v
}

func bindTimestamp(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	digits := timeDigits(ctx, args[0], temporal.KindDateTime)
	if len(args) == 1 {
		return castToTime(ctx, args[0], temporalType(temporal.KindDateTime, digits))
	}
	result := moved{true, temporal.KindDateTime, max(digits, timeDigits(ctx, args[1], temporal.KindTime))}
	return result.byTimes(ctx, completeDates(ctx, args[0]), args[1], 1)
}
