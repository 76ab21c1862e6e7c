package bound

import (
	"math"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geo"
)

// A Staircase is a part of an expression that changes only in steps, as a row moves through the tree.
type Staircase func(*Env) StepFunc

// A StepFunc names the step that all rows of a cell are on, or reports false if it is not sure
// that there is one. On one step, the part has one value, down to the sign of a zero.
type StepFunc func(*Cell) (step uint64, ok bool)

// Staircases returns some by whose steps t is determined, or false if it knows of none such.
// Whatever is made of them needs no understanding, be it FLOOR(x / 5) * 5 or a CONCAT.
func (c *Compiler) Staircases(t Term) (list []Staircase, ok bool) {
	if c.budget--; c.budget < 0 {
		return nil, false
	}
	if t = t.Resolve(); t.IsConstant() {
		return nil, true
	}
	if list = c.staircases(t, functionName(t.Expr)); list != nil {
		return list, true
	}
	if _, queries := t.Expr.(exec.Subquery); queries || exec.Position(t.Expr) >= 0 || scalar.Volatile(t.Expr) {
		return nil, false
	}
	for i := range t.Expr.Children() {
		more, ok := c.Staircases(t.Child(i))
		if list = append(list, more...); !ok {
			return nil, false
		}
	}
	return list, true
}

func (c *Compiler) staircases(t Term, name string) []Staircase {
	if r, ok := roundings[name]; ok {
		return roundedSteps(c.Key(t.Child(0)), c.places(t), r, types.IsFloat(t.Child(0).Expr.Type(c.ctx)))
	}
	if period := c.periodOf(t, name); period != nil {
		return c.calendarSteps(t, period)
	}
	switch name {
	case "cast as signed", "cast as unsigned":
		if isNumeric(t.Child(0).Expr.Type(c.ctx)) {
			return roundedSteps(c.Key(t.Child(0)), zero, roundings["round"], false)
		}
	case "div":
		// The operands become decimals, and the quotient has only so many digits.
		quotient := combine(c.Key(t.Child(0)), c.Key(t.Child(1)), divide)
		return roundedSteps(transform(quotient, func(s geo.Span) Values { return numbers(s.Widen(1e-5, 1e-6)) }), zero, math.Trunc, false)
	case "st_geohash":
		return c.geohashSteps(t, nil)
	case "left":
		if hash := t.Child(0).Resolve(); functionName(hash.Expr) == "st_geohash" {
			return c.geohashSteps(hash, new(t.Child(1)))
		}
	}
	if types.IsBoolean(t.Expr.Type(c.ctx)) {
		return stepsOf(c.Key(t), func(*Env) func(geo.Span) (float64, bool) {
			return func(s geo.Span) (float64, bool) { return s.Lo, s.Lo == s.Hi }
		})
	}
	return nil
}

// stepsOf returns the staircase of a number, which may be nil.
func stepsOf(x *Expr, bind func(*Env) func(geo.Span) (step float64, ok bool)) []Staircase {
	if x == nil {
		return nil
	}
	return []Staircase{func(env *Env) StepFunc {
		values, stepOf := x.Bind(env), bind(env)
		return func(cell *Cell) (uint64, bool) {
			v := values(cell)
			if v.Null || v.Fail || !within(v.Span, math.MaxFloat64) || !v.HasNumbers() {
				return 0, false
			}
			step, ok := stepOf(v.Span)
			return math.Float64bits(step), ok
		}
	}}
}

func roundedSteps(x, places *Expr, r rounding, doubles bool) []Staircase {
	if places == nil || !places.isConstant {
		return nil
	}
	return stepsOf(x, func(env *Env) func(geo.Span) (float64, bool) {
		digits := places.Bind(env)(nil)
		return func(x geo.Span) (float64, bool) {
			n, ok := r.steps(x, digits.Lo, doubles)
			// A double that rounds to zero keeps its sign, which a tree does not know of a zero.
			signed := n.Lo != 0 || x.Lo > 0 || x.Hi < 0
			return n.Lo, ok && digits == exactly(digits.Lo) && n.Lo == n.Hi && signed && within(n, 1<<52)
		}
	})
}

// geohashSteps returns those of a call, of whose result only a prefix may be kept.
func (c *Compiler) geohashSteps(t Term, prefix *Term) []Staircase {
	args := len(t.Expr.Children())
	length := t.Child(args - 1)
	var longitude, latitude *Expr
	if args == 3 {
		longitude, latitude = c.Key(t.Child(0)), c.Key(t.Child(1))
	} else if p := c.place(t.Child(0)); p != nil && p.Complete {
		longitude, latitude = p.stored(false), p.stored(true)
	}
	if longitude == nil || latitude == nil || !length.IsConstant() || prefix != nil && !prefix.IsConstant() {
		return nil
	}
	// Each character has five bits, which halve the longitudes and the latitudes in turn.
	halved := func(limit, extraBit float64) func(*Env) func(geo.Span) (float64, bool) {
		return func(env *Env) func(geo.Span) (float64, bool) {
			characters := env.number(length).Hi
			if prefix != nil {
				characters = min(characters, env.number(*prefix).Hi)
			}
			perDegree := math.Exp2(math.Floor((5*math.Ceil(min(max(characters, 1), 100))+extraBit)/2)) / (2 * limit)
			return func(x geo.Span) (float64, bool) {
				x = x.Widen(0, 1e-12)
				step := math.Floor((x.Lo + limit) * perDegree)
				return step, within(x, limit) && step == math.Floor((x.Hi+limit)*perDegree)
			}
		}
	}
	return append(stepsOf(longitude, halved(180, 1)), stepsOf(latitude, halved(90, 0))...)
}

// A period numbers the spans of time throughout which a function is the same.
type period func(time.Time) int64

func every(d time.Duration) period { return func(t time.Time) int64 { return t.Truncate(d).Unix() } }

var (
	years  period = func(t time.Time) int64 { return int64(t.Year()) }
	months period = func(t time.Time) int64 { return int64(t.Year()*12 + int(t.Month())) }
	days          = every(24 * time.Hour)
)

var periods = map[string]period{
	"year": years, "quarter": months, "month": months, "monthname": months, "last_day": months,
	"date": days, "cast as date": days, "to_days": days, "day": days, "dayofmonth": days, "dayofyear": days, "dayofweek": days,
	"weekday": days, "dayname": days, "week": days, "weekofyear": days, "yearweek": days, "datediff": days,
	"hour": every(time.Hour), "minute": every(time.Minute),
}

// periodOf returns nil for any other function.
func (c *Compiler) periodOf(t Term, name string) period {
	switch name {
	case "extract":
		return periods[strings.ToLower(t.Child(0).Expr.String())]
	case "date_format":
		format, _ := scalar.Constant(c.ctx, t.Child(1).Expr)
		if text, ok := format.(string); ok {
			return periodOfFormat(text)
		}
	}
	return periods[name]
}

func periodOfFormat(format string) period {
	var specifiers []byte
	for i := 0; i+1 < len(format); i++ {
		if format[i] == '%' {
			i++
			specifiers = append(specifiers, format[i])
		}
	}
	switch has := func(some string) bool { return strings.ContainsAny(string(specifiers), some) }; {
	case has("frSsT"):
		return nil
	case has("i"):
		return periods["minute"]
	case has("HhIklp"):
		return periods["hour"]
	case has("aDdejUuVvWwXx"):
		return days
	}
	return months
}

// calendarSteps returns those of a function of an indexed date, and otherwise of constants.
func (c *Compiler) calendarSteps(t Term, number period) []Staircase {
	var date *Expr
	for i := range t.Expr.Children() {
		if dim, typ := c.dim(t.Child(i)); dim >= 0 && types.IsTime(typ) && date == nil {
			date = axis(dim)
		} else if !t.Child(i).IsConstant() {
			return nil
		}
	}
	return stepsOf(date, func(*Env) func(geo.Span) (float64, bool) {
		return func(s geo.Span) (float64, bool) {
			at := func(micros float64) int64 { return number(time.UnixMicro(int64(micros)).UTC()) }
			// Further from 1970, microseconds are not exact, and the date may be the zero one.
			return float64(at(s.Lo)), within(s, 1<<53) && at(s.Lo) == at(s.Hi)
		}
	})
}
