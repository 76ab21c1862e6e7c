package scalar

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

// Seekable reports whether an index on a column can find the rows in which it equals a
// value, and if ranged is set, those in which it is less or greater.
func Seekable(ctx *sql.Context, column, value sql.Expression, ranged bool) bool {
	typ, given := column.Type(ctx), value.Type(ctx)
	own := OrderOf(ctx, column)
	common, known := Common(ctx, column, value)
	switch {
	case given == types.Null:
		return true
	case own.class == classMember && types.IsTextOnly(given):
		return !ranged
	case own.class == classDuration && types.IsTextOnly(given):
		return true
	case types.IsYear(typ) && types.IsInteger(given):
		return true
	case !known || own.class == classMember && ranged:
		return false
	case own.class == classExact && common.class == classFloat:
		decimal, isDecimal := typ.(sql.DecimalType)
		return !isDecimal || decimal.Precision() <= 15
	case own.class == classText && common.class == classBytes:
		return !ranged // equal bytes are equal under any collation
	}
	return common.Equal(own)
}

// Bound returns a value that is Seekable as one of the order's own. It reports false if
// no single one stands for it, and the index is then no help.
func (o Order) Bound(ctx *sql.Context, column sql.Type, v any) (any, bool) {
	switch o.class {
	case classFloat:
		return asFloat(ctx, v), true
	case classExact:
		if types.IsYear(column) {
			return v, asInteger(ctx, v).Size > 99 // fewer digits stand for a year of this century or the last
		}
		switch v := v.(type) {
		case float32, float64:
			x := asFloat(ctx, v)
			return x, math.Abs(x) < maxFaithful
		}
		if _, ok := IntegerOf(v); ok {
			return v, true
		}
		exact := asDecimal(ctx, v)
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
