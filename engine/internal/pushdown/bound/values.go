package bound

import (
	"math"

	"github.com/pkdb/pkdb/internal/geo"
)

// A Cell is a set of rows whose entries lie in a box of one of an index's trees.
type Cell struct {
	Lo, Hi []float64
	// Shapes says that the entries are envelopes: min x, min y, max x, max y.
	Shapes bool
	// Unplaced says that the rows have no entries. The indexed column number
	// Null is NULL in each, and nothing is known of the other columns.
	Unplaced bool
	Null     int
}

// Empty is the Null of a Cell whose rows have empty geometries.
const Empty = -1

// Values is a set of outcomes of an expression.
type Values struct {
	// Span holds the numbers, each rounded to the nearest float64. It is either
	// finite, or noNumbers, or the whole line.
	geo.Span
	// Null and Fail say that the outcome may be NULL, or an error.
	Null, Fail bool
}

var (
	noNumbers = geo.Span{Lo: math.Inf(1), Hi: math.Inf(-1)}
	wholeLine = geo.Span{Lo: math.Inf(-1), Hi: math.Inf(1)}

	// Nothing is the empty set.
	Nothing = Values{Span: noNumbers}

	null     = Values{Span: noNumbers, Null: true}
	anything = Values{Span: wholeLine, Null: true, Fail: true}
	// anyTruth stands for a condition that is not understood. Like any index,
	// the tree may pass over a row on which such a condition would fail.
	anyTruth = Values{Span: geo.Span{Hi: 1}, Null: true}
)

func exactly(x float64) Values { return Values{Span: geo.Span{Lo: x, Hi: x}} }

// truth returns the outcomes of a condition.
func truth(mayBeTrue, mayBeFalse bool) Values {
	v := Nothing
	if mayBeTrue {
		v.Span = geo.Span{Lo: 1, Hi: 1}
	}
	if mayBeFalse {
		v.Span = geo.Span{Hi: max(v.Hi, 0)}
	}
	return v
}

// HasNumbers reports whether the outcome may be a number.
func (v Values) HasNumbers() bool { return v.Lo <= v.Hi }

func (v Values) mayBeTrue() bool  { return v.Lo < 0 || v.Hi > 0 }
func (v Values) mayBeFalse() bool { return v.Lo <= 0 && 0 <= v.Hi }

// Never reports whether a filter with these outcomes drops every row.
func (v Values) Never() bool { return !v.mayBeTrue() && !v.Fail }

// Always reports whether a filter with these outcomes keeps every row.
func (v Values) Always() bool { return v.HasNumbers() && !v.mayBeFalse() && !v.Null && !v.Fail }

// Union returns the outcomes that are in v or in w.
func (v Values) Union(w Values) Values {
	v.Span = geo.Span{Lo: min(v.Lo, w.Lo), Hi: max(v.Hi, w.Hi)}
	return v.inherit(w)
}

// inherit adds the NULL and the error of an operand.
func (v Values) inherit(operand Values) Values {
	v.Null, v.Fail = v.Null || operand.Null, v.Fail || operand.Fail
	return v
}

// within reports whether every number in s is smaller than limit, and not NaN.
func within(s geo.Span, limit float64) bool { return s.Lo >= -limit && s.Hi <= limit }

// numbers returns the outcomes of a computation whose results lie in s.
func numbers(s geo.Span) Values {
	if !within(s, math.MaxFloat64) {
		return anything
	}
	return Values{Span: s}
}

// apply returns the outcomes of a function that is NULL where its operand is.
func apply(x Values, f func(geo.Span) Values) Values {
	switch {
	case !x.HasNumbers():
		return x
	case x.Span == wholeLine:
		return Values{Span: wholeLine, Null: true}.inherit(x)
	}
	return f(x.Span).inherit(x)
}

// apply2 is apply for two operands.
func apply2(x, y Values, f func(x, y geo.Span) Values) Values {
	switch {
	case !x.HasNumbers() || !y.HasNumbers():
		return null.inherit(x).inherit(y)
	case x.Span == wholeLine || y.Span == wholeLine:
		return Values{Span: wholeLine, Null: true}.inherit(x).inherit(y)
	}
	return f(x.Span, y.Span).inherit(x).inherit(y)
}
