// Package floattype has the SQL types FLOAT(M,D) and DOUBLE(M,D), which hold M digits, D of
// them after the point. go-mysql-server drops both numbers.
package floattype

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

// The greatest M and D.
const (
	MaxPrecision = 255
	MaxScale     = 30
)

// A Fixed is such a type. Its values are those of the plain one, which it Equals.
type Fixed struct {
	sql.NumberType
	Precision, Scale int
}

// New returns a FLOAT or a DOUBLE with a precision and a scale, which is no greater.
func New(plain sql.NumberType, precision, scale int) Fixed { return Fixed{plain, precision, scale} }

// Is reports whether a type is a Fixed.
func Is(typ sql.Type) bool {
	_, ok := typ.(Fixed)
	return ok
}

// Nearest returns the value of the type that is nearest to x, and whether x is in range.
func (t Fixed) Nearest(x float64) (_ any, fits bool) {
	unit, most := math.Pow10(t.Scale), math.MaxFloat64
	if t.Type() == sqltypes.Float32 {
		most = math.MaxFloat32
	}
	most = min(most, math.Pow10(t.Precision-t.Scale)-1/unit)
	if whole := math.Floor(x); !math.IsInf(x, 0) {
		x = whole + math.RoundToEven((x-whole)*unit)/unit // these steps decide MySQL's ties
	}
	fits = math.Abs(x) <= most
	// The sum may be a bit off, and would then not equal the literal that it prints as.
	x, _ = strconv.ParseFloat(strconv.FormatFloat(max(min(x, most), -most), 'f', t.Scale, 64), 64)
	if t.Type() == sqltypes.Float32 {
		return float32(x), fits
	}
	return x, fits
}

// Format returns x with Scale digits after the point.
func (t Fixed) Format(x float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	switch {
	case len(fraction) > t.Scale:
		return strconv.FormatFloat(x, 'f', t.Scale, 64)
	case t.Scale == 0:
		return whole
	}
	return whole + "." + fraction + strings.Repeat("0", t.Scale-len(fraction))
}

// Convert implements sql.Type.
func (t Fixed) Convert(ctx context.Context, v any) (any, sql.ConvertInRange, error) {
	v, _, err := types.Float64.Convert(ctx, v)
	x, ok := v.(float64)
	if !ok {
		return nil, sql.InRange, err
	}
	switch nearest, fits := t.Nearest(x); {
	case fits:
		return nearest, sql.InRange, err
	case x < 0:
		return nearest, sql.Underflow, err
	default:
		return nearest, sql.Overflow, err
	}
}

// SQL implements sql.Type.
func (t Fixed) SQL(ctx *sql.Context, dest []byte, v any) (sqltypes.Value, error) {
	v, _, err := types.Float64.Convert(ctx, v)
	x, ok := v.(float64)
	if !ok {
		return sqltypes.NULL, err
	}
	return sqltypes.MakeTrusted(t.Type(), append(dest, t.Format(x)...)), err
}

// MaxTextResponseByteLength implements sql.Type. It counts a sign, a point and a leading zero.
func (t Fixed) MaxTextResponseByteLength(*sql.Context) uint32 {
	return uint32(max(t.Precision, t.Scale+1) + len("-."))
}

func (t Fixed) String() string { return fmt.Sprintf("%s(%d,%d)", t.NumberType, t.Precision, t.Scale) }

// go-mysql-server's IsFloat, by which every operator knows a float, admits no type but its
// own and an ExtendedType. Only Dolt's storage calls the methods that serialize.
var _ sql.ExtendedType = Fixed{}

var errSerializing = errors.New("a float is serialized by package storage, and not by its type")

// ConvertToType implements sql.ExtendedType.
func (t Fixed) ConvertToType(ctx *sql.Context, _ sql.ExtendedType, v any, _ byte) (any, sql.ConvertInRange, error) {
	return t.Convert(ctx, v)
}

// FormatValue implements sql.ExtendedType.
func (t Fixed) FormatValue(v any) (string, error) {
	text, err := t.SQL(sql.NewEmptyContext(), nil, v)
	return text.ToString(), err
}

// MaxSerializedWidth implements sql.ExtendedType.
func (Fixed) MaxSerializedWidth() sql.ExtendedTypeSerializedWidth {
	return sql.ExtendedTypeSerializedWidth_64K
}

// SerializeValue implements sql.ExtendedType.
func (Fixed) SerializeValue(context.Context, any) ([]byte, error) { return nil, errSerializing }

// DeserializeValue implements sql.ExtendedType.
func (Fixed) DeserializeValue(context.Context, []byte) (any, error) { return nil, errSerializing }

// SerializedCompare implements sql.ExtendedType.
func (Fixed) SerializedCompare(context.Context, []byte, []byte) (int, error) {
	return 0, errSerializing
}
