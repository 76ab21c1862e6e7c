package bound

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/internal/floattype"
	"github.com/pkdb/pkdb/internal/geo"
)

// A rounding is a way to make a whole number.
type rounding func(float64) float64

// Exact numbers round halves away from zero, but [rounding.steps] leaves their halves in doubt.
var roundings = map[string]rounding{
	"floor": math.Floor, "ceil": math.Ceil, "ceiling": math.Ceil, "truncate": math.Trunc, "round": math.RoundToEven,
}

// steps returns the least and the greatest number of units of 10^-places to which x may round. It
// is exact for doubles, whose arithmetic this repeats.
func (r rounding) steps(x geo.Span, places float64, doubles bool) (_ geo.Span, ok bool) {
	if math.Abs(places) > 20 || places != math.Trunc(places) {
		return x, false
	}
	if unit := math.Pow10(int(math.Abs(places))); places < 0 {
		x = geo.Span{Lo: x.Lo / unit, Hi: x.Hi / unit}
	} else {
		x = geo.Span{Lo: x.Lo * unit, Hi: x.Hi * unit}
	}
	if !doubles {
		x = x.Widen(lastPlaces, 0)
	}
	return geo.Span{Lo: r(x.Lo), Hi: r(x.Hi)}, within(x, 1<<62)
}

// to bounds the numbers to which x rounds.
func (r rounding) to(x geo.Span, places float64, doubles bool) Values {
	n, ok := r.steps(x, places, doubles)
	switch {
	case !ok || !within(x, 1e18):
		return anything
	case places != 0:
		n = n.Scale(math.Pow10(-int(places))).Widen(lastPlaces, 0)
	}
	return numbers(n)
}

var zero = &Expr{Bind: func(*Env) Func { return fixed(exactly(0)) }, Complete: true, isConstant: true}

// places compiles the second argument of a rounding, which may be left out.
func (c *Compiler) places(t Term) *Expr {
	if len(t.Expr.Children()) == 1 {
		return zero
	}
	return c.number(t.Child(1))
}

func (c *Compiler) rounded(t Term, r rounding) *Expr {
	doubles := types.IsFloat(t.Child(0).Expr.Type(c.ctx))
	return combine(c.number(t.Child(0)), c.places(t), func(x, places geo.Span) Values {
		if places.Lo != places.Hi {
			return anything
		}
		return r.to(x, places.Lo, doubles)
	})
}

// cast compiles a conversion of a number to a numeric type. What does not fit is an error, or is brought into range.
func (c *Compiler) cast(t Term) *Expr {
	if !isNumeric(t.Child(0).Expr.Type(c.ctx)) {
		return nil
	}
	x, typ := c.number(t.Child(0)), t.Expr.Type(c.ctx)
	fit := func(least, most float64, convert func(geo.Span) Values) *Expr {
		return transform(x, func(s geo.Span) Values {
			if v := convert(s); v.Lo >= least && v.Hi <= most {
				return v
			}
			return anything
		})
	}
	withDigits := func(precision, scale int, slack float64) *Expr {
		limit := math.Pow10(precision-scale) * (1 - 1e-6)
		return fit(-limit, limit, func(s geo.Span) Values { return numbers(s.Widen(slack, 0.5001*math.Pow10(-scale))) })
	}
	switch typ := typ.(type) {
	case sql.DecimalType:
		return withDigits(int(typ.Precision()), int(typ.Scale()), lastPlaces)
	case floattype.Fixed:
		return withDigits(typ.Precision, typ.Scale, singlePlaces)
	}
	switch least, most, isInteger := integerRange(typ); {
	case isInteger:
		return fit(least, most, func(s geo.Span) Values { return roundings["round"].to(s, 0, false) })
	case types.Float32.Equals(typ):
		return fit(-1e38, 1e38, func(s geo.Span) Values { return numbers(s.Widen(singlePlaces, 1e-37)) })
	case types.Float64.Equals(typ):
		return transform(x, numbers)
	}
	return nil
}

// singlePlaces is lastPlaces for a FLOAT.
const singlePlaces = 2e-7

// integerRange returns numbers that an integer type can hold.
func integerRange(typ sql.Type) (least, most float64, ok bool) {
	bits := map[query.Type]int{
		sqltypes.Int8: 8, sqltypes.Uint8: 8, sqltypes.Int16: 16, sqltypes.Uint16: 16, sqltypes.Int24: 24, sqltypes.Uint24: 24,
		sqltypes.Int32: 32, sqltypes.Uint32: 32, sqltypes.Int64: 53, sqltypes.Uint64: 53,
	}[typ.Type()]
	if types.IsUnsigned(typ) {
		return 0, math.Ldexp(1, bits) - 1, true
	}
	return -math.Ldexp(1, bits-1), math.Ldexp(1, bits-1) - 1, bits > 0
}
