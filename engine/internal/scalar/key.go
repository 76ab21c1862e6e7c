package scalar

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/internal/collation"
	"github.com/pkdb/pkdb/internal/timetype"
)

// An Order says how values are compared, by giving each a key. Keys are equal where the
// values are, and sort as they do with NULL first. None is a prefix of another, so the
// key of a row is those of its values, one after another.
type Order struct {
	class     class
	collation sql.CollationID
	// typ is that whose positions are compared for classMember, and that by which a TIME is
	// printed beside a string that is none.
	typ sql.Type
}

type class uint8

const (
	classBytes class = iota
	classExact
	classFloat
	classText
	classTime
	classDuration
	classMember
	classJSON
)

func classOf(typ sql.Type) class {
	if setting, ok := typ.(sql.SystemVariableType); ok {
		typ = setting.UnderlyingType()
	}
	switch {
	case types.IsFloat(typ):
		return classFloat
	case types.IsNumber(typ), types.IsYear(typ), types.IsBit(typ):
		return classExact
	case types.IsTextOnly(typ):
		return classText
	case types.IsTime(typ):
		return classTime
	case timetype.Is(typ):
		return classDuration
	case types.IsEnum(typ), types.IsSet(typ):
		return classMember
	case types.IsJSON(typ):
		return classJSON
	}
	return classBytes
}

// OrderOf returns the order by which an expression's values are sorted and grouped.
func OrderOf(ctx *sql.Context, e sql.Expression) Order {
	typ := e.Type(ctx)
	switch c := classOf(typ); c {
	case classText:
		return textOrder(CollationOf(ctx, e))
	case classMember:
		return Order{class: c, typ: typ}
	default:
		return Order{class: c}
	}
}

// OrdersOf returns OrderOf each expression.
func OrdersOf(ctx *sql.Context, list []sql.Expression) []Order {
	orders := make([]Order, len(list))
	for i, e := range list {
		orders[i] = OrderOf(ctx, e)
	}
	return orders
}

func textOrder(collation sql.CollationID) Order {
	if collation == sql.Collation_binary || collation == sql.Collation_Unspecified || collation.Sorter() == nil {
		return Order{class: classBytes}
	}
	return Order{class: classText, collation: collation}
}

// Equal reports whether two orders give the same keys.
func (o Order) Equal(p Order) bool {
	return o.class == p.class && o.collation == p.collation && (o.class != classMember || o.typ.Equals(p.typ))
}

// Exact reports whether only values that are alike in every way have one key.
func (o Order) Exact() bool { return o.class != classText && o.class != classJSON }

// AppendRow appends the key of the values that some expressions have in a row. It also
// reports whether any is NULL.
func AppendRow(ctx *sql.Context, key []byte, orders []Order, list []sql.Expression, row sql.Row) (_ []byte, hasNull bool, _ error) {
	for i, e := range list {
		v, err := e.Eval(ctx, row)
		if err == nil {
			key, err = orders[i].Append(ctx, key, v)
		}
		if err != nil {
			return nil, false, err
		}
		hasNull = hasNull || v == nil
	}
	return key, hasNull, nil
}

// Append appends the key of a value.
func (o Order) Append(ctx *sql.Context, key []byte, v any) ([]byte, error) {
	if v == nil {
		return append(key, 0), nil
	}
	key = append(key, 1)
	switch o.class {
	case classExact:
		return appendExact(ctx, key, v), nil
	case classFloat:
		return appendFloat(key, asFloat(ctx, v)), nil
	case classText:
		text, ok := v.(string)
		if !ok {
			raw, err := asBytes(ctx, v)
			return o.appendText(key, string(raw)), err
		}
		return o.appendText(key, text), nil
	case classTime:
		if t, ok := asTime(ctx, v); ok {
			return appendInteger(key, t.UnixMicro()), nil
		}
		return appendInteger(key, types.ZeroTime.UnixMicro()), nil
	case classDuration:
		if span, ok := asDuration(ctx, v); ok {
			return appendInteger(key, int64(span)), nil
		}
		return appendInteger(key, math.MinInt64), nil
	case classMember:
		if position, _, err := o.typ.Convert(ctx, v); err == nil {
			v = position
		}
		return appendExact(ctx, key, v), nil
	case classJSON:
		return appendJSON(ctx, key, v)
	}
	raw, err := asBytes(ctx, v)
	return appendBytes(key, raw), err
}

// OfStrings reports whether it is an order of texts or of bytes.
func (o Order) OfStrings() bool { return o.class == classText || o.class == classBytes }

// AppendString is Append for such an order.
func (o Order) AppendString(key []byte, text string) []byte {
	if o.class == classBytes {
		return appendBytes(append(key, 1), text)
	}
	return o.appendText(append(key, 1), text)
}

// OfExactNumbers reports whether it is the order of integers and decimals.
func (o Order) OfExactNumbers() bool { return o.class == classExact }

// AppendInteger is Append for that order.
func (o Order) AppendInteger(ctx *sql.Context, key []byte, n int64) []byte {
	if x := Signed(n); x.Size < maxFaithful {
		return appendShort(append(key, 1), x)
	}
	return appendExact(ctx, append(key, 1), n)
}

func (o Order) appendText(key []byte, text string) []byte {
	return collation.Of(o.collation).AppendKey(key, text, math.MaxInt)
}

func appendBytes[T string | []byte](key []byte, raw T) []byte {
	for i := range len(raw) {
		if key = append(key, raw[i]); raw[i] == 0 {
			key = append(key, 0xff)
		}
	}
	return append(key, 0, 0)
}

func appendInteger(key []byte, n int64) []byte {
	return binary.BigEndian.AppendUint64(key, uint64(n)^1<<63)
}

func appendFloat(key []byte, x float64) []byte {
	bits := math.Float64bits(x + 0) // -0 is 0
	if x < 0 {
		bits = ^bits
	} else {
		bits |= 1 << 63
	}
	return binary.BigEndian.AppendUint64(key, bits)
}

// maxFaithful bounds the numbers of 15 digits, which a double tells apart.
const maxFaithful = 1e15

func appendShort(key []byte, n Integer) []byte { return append(appendFloat(key, n.Float()), 1) }

// appendExact appends the nearest double, and then the sign and the key of what the
// double's shortest decimal leaves over. So a number has one key, whatever its Go type.
func appendExact(ctx *sql.Context, key []byte, v any) []byte {
	if n, ok := IntegerOf(v); ok && n.Size < maxFaithful {
		return appendShort(key, n)
	}
	exact := asCompared(ctx, v)
	x := decimal.Float(exact)
	if key = appendFloat(key, x); exact.NumDigits() <= 15 {
		return append(key, 1)
	}
	rest := decimal.Sub(exact, decimal.FromFloat(x))
	if rest.IsZero() {
		return append(key, 1)
	}
	return appendExact(ctx, append(key, byte(1+rest.Sign())), rest)
}

func asBytes(ctx *sql.Context, v any) ([]byte, error) {
	switch v := v.(type) {
	case []byte:
		return v, nil
	case string:
		return []byte(v), nil
	case types.GeometryValue:
		return v.Serialize(), nil
	}
	if raw, err := types.ConvertToBytes(ctx, v, types.LongBlob, nil); err == nil {
		return raw, nil
	}
	return fmt.Append(nil, v), nil
}

func asTime(ctx *sql.Context, v any) (time.Time, bool) {
	if t, ok := v.(time.Time); ok {
		return t, true
	}
	converted, err := toTime(types.ApproximateTypeFromValue(v), types.DatetimeMaxPrecision)(ctx, v)
	t, ok := converted.(time.Time)
	return t, ok && err == nil
}

func asDuration(ctx *sql.Context, v any) (types.Timespan, bool) {
	if span, ok := v.(types.Timespan); ok {
		return span, true
	}
	r, err := timeReaderOf(types.ApproximateTypeFromValue(v), temporal.KindTime)(ctx, v)
	return types.Timespan(r.Clock), r.Flaw == temporal.Sound && err == nil
}
