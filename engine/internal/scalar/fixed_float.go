package scalar

import (
	"math"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
	"github.com/pkdb/pkdb/internal/floattype"
)

// A FLOAT(M,D) or a DOUBLE(M,D) is rounded when it is stored, and shows D digits as text.
// Arithmetic on such and on exact numbers keeps all its bits, but has a number of digits too:
// it shows only those, and is compared by them.

func fixedFloatAsText(from sql.Type) Conversion {
	fixed := from.(floattype.Fixed)
	return func(ctx *sql.Context, v any) (any, error) { return fixed.Format(asFloat(ctx, v)), nil }
}

// isComputed tells the type of a result from that of a column.
func isComputed(typ floattype.Fixed) bool { return typ.Precision == floattype.MaxPrecision }

// DoubleOf returns the type of a double that is computed from some numbers, and has some more
// digits than they have. It has no number of digits if any of them has none.
func DoubleOf(more int, operands ...Number) Number {
	z := Number{Kind: KindDouble, Fixed: true}
	for _, n := range operands {
		z.Scale, z.Fixed = max(z.Scale, n.Scale+more), z.Fixed && (n.Kind != KindDouble || n.Fixed)
	}
	if !z.Fixed || z.Scale > floattype.MaxScale {
		return Number{Kind: KindDouble}
	}
	return z
}

// Margins returns the doubles half a last digit below and above one operand of a comparison,
// if the other, x, counts as equal to it anywhere between them. Otherwise it reports false.
func Margins(ctx *sql.Context, x, other sql.Expression) (below, above sql.Expression, ok bool) {
	own, given := NumberOf(ctx, x), NumberOf(ctx, other)
	if !own.Fixed || !isNumeric(other.Type(ctx)) || types.IsYear(other.Type(ctx)) || given.Kind == KindDouble && !given.Fixed || isOnDigits(ctx, x) && isOnDigits(ctx, other) {
		return nil, nil, false
	}
	margin := func(side float64) sql.Expression {
		return implicit(func(ctx *sql.Context, e sql.Expression) Binding {
			digits := own.Scale
			if given.Fixed {
				digits = max(digits, given.Scale)
			}
			return OfFloats(Map(Values(ctx, e), func(ctx *sql.Context, v any) (float64, bool, error) {
				digits := digits
				if d, ok := v.(*apd.Decimal); ok { // a parameter's type does not tell
					digits = max(digits, decimal.Scale(d))
				}
				centre := asFloat(ctx, v)
				if edge := centre + side*math.Pow10(-digits)/2; edge != centre {
					return edge, true, nil
				}
				return math.Nextafter(centre, side*math.MaxFloat64), true, nil
			}))
		})(ctx, other)
	}
	return margin(-1), margin(+1), true
}

// Near returns the test of whether one operand is within the Margins of the other, or nil if
// neither has any. It evaluates them again.
func Near(ctx *sql.Context, x, y sql.Expression) func(*sql.Context, sql.Row) (bool, error) {
	below, above, ok := Margins(ctx, x, y)
	if !ok {
		below, above, ok = Margins(ctx, y, x)
		x, y = y, x
	}
	if !ok || Volatile(x) || Volatile(y) {
		return nil
	}
	within := Apply3(Floats(ctx, below), Floats(ctx, x), Floats(ctx, above), func(_ *sql.Context, low, x, high float64) (any, error) {
		return low < x && x < high, nil
	})
	return func(ctx *sql.Context, row sql.Row) (bool, error) {
		v, err := within(ctx, row)
		return v == true, err
	}
}

// isOnDigits reports whether e's values are the doubles that are nearest to their digits.
func isOnDigits(ctx *sql.Context, e sql.Expression) bool {
	fixed, ok := e.Type(ctx).(floattype.Fixed)
	return !ok || fixed.NumberType == types.Float64 && !isComputed(fixed)
}
