package bound

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/numeric"
	"github.com/pkdb/pkdb/internal/geo"
)

// The four operations and the square root round monotonically, so doing them to
// the ends of a span needs no slack. Everything else gets some units in the last
// place.
const lastPlaces = 1e-15

// transform returns f of the numbers of x, which may be nil.
func transform(x *Expr, f func(geo.Span) Values) *Expr {
	return mapped(x, func(v Values) Values { return apply(v, f) })
}

// combine returns f of the numbers of x and y, which may be nil.
func combine(x, y *Expr, f func(x, y geo.Span) Values) *Expr {
	return derive(func(env *Env) Func {
		left, right := x.Bind(env), y.Bind(env)
		return func(cell *Cell) Values { return apply2(left(cell), right(cell), f) }
	}, x, y)
}

func hull(a, b, c, d float64) geo.Span { return geo.Span{Lo: min(a, b, c, d), Hi: max(a, b, c, d)} }

func add(x, y geo.Span) Values      { return numbers(geo.Span{Lo: x.Lo + y.Lo, Hi: x.Hi + y.Hi}) }
func subtract(x, y geo.Span) Values { return numbers(geo.Span{Lo: x.Lo - y.Hi, Hi: x.Hi - y.Lo}) }
func multiply(x, y geo.Span) Values { return numbers(hull(x.Lo*y.Lo, x.Lo*y.Hi, x.Hi*y.Lo, x.Hi*y.Hi)) }

func divide(x, y geo.Span) Values {
	if y.Lo <= 0 && 0 <= y.Hi {
		return anything
	}
	return numbers(hull(x.Lo/y.Lo, x.Lo/y.Hi, x.Hi/y.Lo, x.Hi/y.Hi))
}

var operators = map[string]func(x, y geo.Span) Values{"+": add, "-": subtract, "*": multiply, "/": divide}

func (c *Compiler) arithmetic(t Term, operator string) *Expr {
	f, typ := operators[operator], t.Expr.Type(c.ctx)
	if !types.IsFloat(typ) {
		f = exactArithmetic(f, typ, scalar.HasMoreDigits(t.Expr))
	}
	x := c.number(t.Child(0))
	if x == nil {
		return nil
	}
	if operator == "*" && same(t.Child(0), t.Child(1)) {
		return transform(x, func(s geo.Span) Values { return f(s.Abs(), s.Abs()) })
	}
	e := combine(x, c.number(t.Child(1)), f)
	if e != nil && operator == "+" {
		return c.cosineLaw(t, e)
	}
	return e
}

// same reports whether two terms of one frame are the same function of a row.
func same(a, b Term) bool {
	if x, y := exec.Position(a.Expr), exec.Position(b.Expr); x >= 0 || y >= 0 {
		return x == y
	}
	children := a.Expr.Children()
	if a.Expr.String() != b.Expr.String() || len(children) != len(b.Expr.Children()) {
		return false
	}
	// Two parameters may print alike and still differ on another run.
	_, isParameter := a.Expr.(*expression.BindVar)
	for i := range children {
		if !same(a.Child(i), b.Child(i)) {
			return false
		}
	}
	return !isParameter
}

// exactArithmetic adapts an operation to integers and decimals, whose operands
// are not the float64s that stand for them.
func exactArithmetic(f func(x, y geo.Span) Values, typ sql.Type, rounded bool) func(x, y geo.Span) Values {
	const limit = 1 << 62 // integers overflow soon after
	var slack float64
	if rounded {
		slack = math.Pow10(-int(typ.(sql.DecimalType).Scale()))
	}
	unsigned := types.IsUnsigned(typ)
	return func(x, y geo.Span) Values {
		v := f(x.Widen(lastPlaces, 0), y.Widen(lastPlaces, 0))
		if v.Span = v.Widen(lastPlaces, slack); !within(x, limit) || !within(y, limit) || !within(v.Span, limit) || unsigned && v.Lo < 0 {
			return anything
		}
		return v
	}
}

// function compiles a call of a mathematical function.
func (c *Compiler) function(t Term, name string) *Expr {
	args := len(t.Expr.Children())
	if r, ok := roundings[name]; ok {
		return c.rounded(t, r)
	}
	if f, ok := unaryFunctions[name]; ok && args == 1 {
		// These two overflow at the limits of a BIGINT.
		if (name == "negate" || name == "abs") && types.IsInteger(t.Expr.Type(c.ctx)) {
			return transform(c.number(t.Child(0)), func(s geo.Span) Values {
				if !within(s, 1<<62) {
					return anything
				}
				return f(s)
			})
		}
		return transform(c.number(t.Child(0)), f)
	}
	f, ok := binaryFunctions[name]
	if !ok || args == 0 || !isNumeric(t.Expr.Type(c.ctx)) {
		return nil
	}
	e := c.number(t.Child(0))
	if args == 1 {
		implied, ok := map[string]float64{"atan": 1, "atan2": 1}[name]
		if !ok {
			return nil
		}
		return transform(e, func(s geo.Span) Values { return f(s, exactly(implied).Span) })
	}
	for i := 1; i < args; i++ {
		e = combine(e, c.number(t.Child(i)), f)
	}
	return e
}

var unaryFunctions = map[string]func(geo.Span) Values{
	"negate": func(s geo.Span) Values { return numbers(geo.Span{Lo: -s.Hi, Hi: -s.Lo}) },
	"abs":    func(s geo.Span) Values { return numbers(s.Abs()) },
	"radians": func(s geo.Span) Values {
		return numbers(geo.Span{Lo: numeric.Radians(s.Lo), Hi: numeric.Radians(s.Hi)})
	},
	"degrees": func(s geo.Span) Values {
		return numbers(geo.Span{Lo: numeric.Degrees(s.Lo), Hi: numeric.Degrees(s.Hi)})
	},
	"sqrt": func(s geo.Span) Values { return monotone(s, geo.Span{Hi: math.MaxFloat64}, math.Sqrt, 0) },
	"asin": func(s geo.Span) Values { return monotone(s, unit, numeric.Asin, 10*lastPlaces) },
	"acos": func(s geo.Span) Values { return monotone(s, unit, numeric.Acos, 10*lastPlaces) },
	"sin":  func(s geo.Span) Values { return wave(s, numeric.Sin, math.Sin, math.Pi/2) },
	"cos":  func(s geo.Span) Values { return wave(s, numeric.Cos, math.Cos, 0) },
	"tan":  tangent,
	"exp":  func(s geo.Span) Values { return rising(s, math.Exp) },
	"ln":   logarithm(1), "log": logarithm(1), "log2": logarithm(math.Log2E), "log10": logarithm(math.Log10E),
}

var binaryFunctions = map[string]func(x, y geo.Span) Values{
	"power": power, "pow": power, "atan": arcTangent, "atan2": arcTangent,
	"least":    func(x, y geo.Span) Values { return extreme(x, y, math.Min) },
	"greatest": func(x, y geo.Span) Values { return extreme(x, y, math.Max) },
}

// monotone bounds a function that is NULL outside its domain.
func monotone(s, domain geo.Span, f func(float64) float64, slack float64) Values {
	lo, hi := max(s.Lo, domain.Lo), min(s.Hi, domain.Hi)
	if lo > hi {
		return null
	}
	a, b := f(lo), f(hi)
	return Values{Span: geo.Span{Lo: min(a, b), Hi: max(a, b)}.Widen(0, slack), Null: lo != s.Lo || hi != s.Hi}
}

// rising bounds a function that rises throughout s, by one that may differ from SQL's in its last places.
func rising(s geo.Span, f func(float64) float64) Values {
	return numbers(geo.Span{Lo: f(s.Lo), Hi: f(s.Hi)}.Widen(1e-13, 1e-13))
}

func logarithm(scale float64) func(geo.Span) Values {
	return func(s geo.Span) Values {
		if s.Lo < 0x1p-1000 {
			return anything // it may warn
		}
		return rising(s, func(x float64) float64 { return scale * math.Log(x) })
	}
}

func power(x, y geo.Span) Values {
	if y.Lo == y.Hi && math.Mod(y.Lo, 2) == 0 {
		x = x.Abs()
	}
	switch {
	case y.Lo != y.Hi || y.Lo <= 0 || y.Lo > 16 || x.Lo < 0:
		return anything
	case y.Lo == 2:
		x = geo.Span{Lo: x.Lo * x.Lo, Hi: x.Hi * x.Hi}.Widen(lastPlaces, 0)
	default:
		x = geo.Span{Lo: math.Pow(x.Lo, y.Lo), Hi: math.Pow(x.Hi, y.Lo)}.Widen(1e-12, 0)
	}
	return numbers(geo.Span{Lo: x.Lo, Hi: x.Hi + 0x1p-1000}) // the sum covers underflow
}

func extreme(x, y geo.Span, pick func(a, b float64) float64) Values {
	if !within(x, 1<<62) || !within(y, 1<<62) {
		return anything
	}
	return numbers(geo.Span{Lo: pick(x.Lo, y.Lo), Hi: pick(x.Hi, y.Hi)})
}
