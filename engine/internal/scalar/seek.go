package scalar

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

// Sought returns what an index on a column must find for the rows in which it equals a
// value, and if ranged is set, for those in which it is less or greater. It returns nil
// if the index has them in no useful order.
func Sought(ctx *sql.Context, column, value sql.Expression, ranged bool) sql.Expression {
	typ, given := column.Type(ctx), value.Type(ctx)
	own := OrderOf(ctx, column)
	c, err := Common(ctx, "=", column, value)
	var useful bool
	switch {
	case err != nil:
	case given == types.Null:
		return value
	case own.class == classMember:
		// A string or a member of the same type names one position.
		if !ranged && (types.IsTextOnly(given) || typ.Equals(given)) && c.Order.Equal(textOrder(CollationOf(ctx, column))) {
			return value
		}
	case own.class == classTime && c.Order.class == classExact && IsFixed(value):
		return value // Bound reads it as a date, if it is one
	case c.Converts(0):
	case own.class == classExact && c.Order.class == classFloat:
		exact, isDecimal := typ.(sql.DecimalType)
		useful = !isDecimal || exact.Precision() <= 15
	case own.class == classText && c.Order.class == classBytes:
		useful = !ranged // equal bytes are equal under any collation
	default:
		useful = c.Order.Equal(own)
	}
	if !useful {
		return nil
	}
	return c.Operand(ctx, 1)
}

// Bound returns a value that is Sought as one of the order's own. It reports false if
// no single one stands for it, and the index is then no help.
func (o Order) Bound(ctx *sql.Context, column sql.Type, v any) (any, bool) {
	switch o.class {
	case classFloat:
		return asFloat(ctx, v), true
	case classExact:
		if types.IsYear(column) {
			year, ok := IntegerOf(v)
			return v, ok && !year.Negative && year.Size >= firstYear && year.Size <= lastYear // the index would take no other as it is
		}
		if bits, ok := column.(types.BitType); ok {
			n, whole := IntegerOf(v)
			return n.Size, whole && !n.Negative && n.Size>>bits.NumberOfBits() == 0
		}
		switch v := v.(type) {
		case float32, float64:
			x := asFloat(ctx, v)
			return x, math.Abs(x) < maxFaithful
		}
		if _, ok := IntegerOf(v); ok {
			return v, true
		}
		exact := asCompared(ctx, v)
		return exact, decimal.Scale(exact) <= decimal.MaxScale && decimal.WholeDigits(exact) <= decimal.MaxPrecision
	case classTime:
		return asTime(ctx, v)
	case classDuration:
		return asDuration(ctx, v)
	case classMember:
		position, _, err := column.Convert(ctx, v)
		return position, err == nil
	}
	raw, err := asBytes(ctx, v)
	if types.IsBinaryType(column) {
		return raw, err == nil
	}
	return string(raw), err == nil
}
