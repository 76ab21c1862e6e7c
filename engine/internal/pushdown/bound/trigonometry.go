package bound

import (
	"math"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geo"
)

var unit = geo.Span{Lo: -1, Hi: 1}

// wave bounds the sine or the cosine, given SQL's, a quicker one, and an angle at which it peaks.
func wave(s geo.Span, exact, quick func(float64) float64, peak float64) Values {
	if !within(s, 1e4) {
		return numbers(unit)
	}
	if s.Lo == s.Hi {
		return exactly(exact(s.Lo))
	}
	a, b := quick(s.Lo), quick(s.Hi)
	v := geo.Span{Lo: min(a, b), Hi: max(a, b)}.Widen(0, 2*lastPlaces)
	reaches := func(angle float64) bool {
		return angle+2*math.Pi*math.Ceil((s.Lo-angle)/(2*math.Pi)) <= s.Hi
	}
	if v.Hi > 1 || reaches(peak) {
		v.Hi = 1
	}
	if v.Lo < -1 || reaches(peak+math.Pi) {
		v.Lo = -1
	}
	return numbers(v)
}

func tangent(s geo.Span) Values {
	const steepest = math.Pi/2 - 1e-3
	if !within(s, steepest) {
		return anything
	}
	return rising(s, math.Tan)
}

func arcTangent(y, x geo.Span) Values {
	// A zero may be a negative zero, which turns the angle through π.
	if y.Lo < 0 || x.Lo < 0 || x.Lo == 0 && y.Lo == 0 {
		return numbers(geo.Span{Lo: -math.Pi, Hi: math.Pi})
	}
	return numbers(geo.Span{Lo: math.Atan2(y.Lo, x.Hi), Hi: math.Atan2(y.Hi, x.Lo)}.Widen(0, 10*lastPlaces))
}

// A product is a chain of multiplications, sorted into its factors.
type product struct {
	constants, sines, cosines []Term
}

func (p *product) collect(t Term) bool {
	switch name := functionName(t.Expr); {
	case t.IsConstant():
		p.constants = append(p.constants, t)
		return !scalar.HasMoreDigits(t.Expr)
	case name == "sin":
		p.sines = append(p.sines, t.Child(0))
	case name == "cos":
		p.cosines = append(p.cosines, t.Child(0))
	default:
		return name == "*" && p.collect(t.Child(0)) && p.collect(t.Child(1))
	}
	return true
}

// coefficient multiplies the constants. It is NaN unless they are all numbers.
func (p *product) coefficient(env *Env) float64 {
	x := 1.0
	for _, t := range p.constants {
		v := env.number(t)
		if v.Null || v.Fail {
			return math.NaN()
		}
		x *= v.Lo
	}
	return x
}

// cosineLaw sharpens sum, the compiled form of t, if t is
//
//	A·cos(lat)·cos(lng) + B·sin(lat)
//
// in any order, for constants A and B: the spherical law of cosines. Its terms
// change in opposite directions, and almost cancel. Bounded apart they give a
// span as wide as the cell, when a distance d shows only as d²/2.
func (c *Compiler) cosineLaw(t Term, sum *Expr) *Expr {
	var a, b product
	if !a.collect(t.Child(0)) || !b.collect(t.Child(1)) {
		return sum
	}
	if len(a.sines) > 0 {
		a, b = b, a
	}
	if len(a.sines) != 0 || len(a.cosines) != 2 || len(b.sines) != 1 || len(b.cosines) != 0 || len(a.constants)+len(b.constants) > 4 {
		return sum
	}
	if same(a.cosines[1], b.sines[0]) {
		a.cosines[0], a.cosines[1] = a.cosines[1], a.cosines[0]
	}
	lat, lng := c.number(a.cosines[0]), c.number(a.cosines[1])
	if lat == nil || lng == nil || !same(a.cosines[0], b.sines[0]) {
		return sum
	}
	return derive(func(env *Env) Func {
		apart := sum.Bind(env)
		A, B := a.coefficient(env), b.coefficient(env)
		size, centre := math.Hypot(A, B), geo.Point{Y: math.Atan2(B, A)}
		if !(A >= 0 && size > 1e-100 && size < 1e100) {
			return apart
		}
		latitude, longitude := lat.Bind(env), lng.Bind(env)
		return func(cell *Cell) Values {
			y, x := latitude(cell), longitude(cell)
			if !y.HasNumbers() || !x.HasNumbers() || !within(y.Span, math.Pi/2) || !within(x.Span, 4*math.Pi) {
				return apart(cell)
			}
			h := geo.HaversineSpan(centre, boxOf(x.Span, y.Span))
			cosine := geo.Span{Lo: 1 - 2*h.Hi, Hi: 1 - 2*h.Lo}.Widen(0, 10*lastPlaces)
			return numbers(cosine.Scale(size)).inherit(x).inherit(y)
		}
	}, sum)
}
