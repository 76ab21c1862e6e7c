package scalar

import (
	"github.com/cockroachdb/apd/v3"

	"github.com/pkdb/pkdb/internal/floattype"

	"math"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

func (s Slot) fitNumber(ctx *sql.Context, v any, from sql.Type) (_ any, fault *misfit, err error) {
	if v, fault, err = s.quantity(ctx, v, from); err != nil {
		return nil, nil, err
	}
	if s.Unsigned && asFloat(ctx, v) < 0 {
		v, fault = int64(0), outOfRange
	}
	// Only an exact number is too small for an unsigned column before it is rounded.
	d, isDecimal := v.(*apd.Decimal)
	below := isDecimal && d.Negative && types.IsDecimal(from) && types.IsUnsigned(s.Type)
	v, fits := clamp(ctx, v, s.Type)
	if !fits || below {
		fault = outOfRange
	}
	return v, fault, nil
}

// quantity returns the number that a value stands for in a write.
func (s Slot) quantity(ctx *sql.Context, v any, from sql.Type) (_ any, fault *misfit, err error) {
	isWhole := !types.IsFloat(s.Type) && !types.IsDecimal(s.Type)
	switch class := classOf(from); {
	case IsTemporal(from) && isWhole:
		v, err = timeAsInteger(from)(ctx, v)
	case IsTemporal(from):
		v, err = timeAsNumber(from)(ctx, v)
	case class == classJSON:
		var isNumber bool
		if v, isNumber, err = jsonQuantity(ctx, v, !isWhole); !isNumber {
			fault = &misfit{number: erJSONCast, state: "22018", text: "Invalid JSON value for CAST to a number"}
		}
		if text, ok := v.(string); ok {
			v, _ = s.numberOfText(text)
		}
		return v, fault, err
	}
	switch given := v.(type) {
	case []byte:
		v, fault = s.numberOfText(string(given))
	case string:
		v, fault = s.numberOfText(given)
	case types.GeometryValue:
		v, fault = int64(0), s.incorrectNumber("a geometry")
	}
	return v, fault, err
}

func (s Slot) numberOfText(text string) (v any, fault *misfit) {
	digits, rest := splitNumeral(text, true)
	switch {
	case digits == "" && !types.IsFloat(s.Type), rest != "" && types.IsDecimal(s.Type):
		fault = s.incorrectNumber(text)
	case digits == "" || rest != "":
		fault = truncated
	}
	switch {
	case digits == "":
		return int64(0), fault
	case types.IsFloat(s.Type):
		v, _ = strconv.ParseFloat(digits, 64) // infinite, if it is too large
		return v, fault
	}
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return n, fault
	}
	return decimal.Parse(digits), fault
}

func (s Slot) incorrectNumber(text string) *misfit {
	if types.IsFloat(s.Type) || types.IsDecimal(s.Type) {
		return incorrect(strings.ToLower(s.Type.Type().String()), text)
	}
	return incorrect("integer", text)
}

// fitYear takes 1 to 99 for the years from 1970 to 2069, and a string's 0 for 2000 unless it is '0000'.
func (s Slot) fitYear(ctx *sql.Context, v any, from sql.Type) (any, *misfit, error) {
	if IsTemporal(from) {
		date, err := timeReaderOf(from, temporal.KindDate)(ctx, v)
		if v, from = int64(date.Year), types.Int64; err != nil {
			return nil, nil, err
		}
	}
	spelled, isText := v.(string)
	if raw, ok := v.([]byte); ok {
		spelled, isText = string(raw), true
	}
	v, fault, err := s.quantity(ctx, v, from)
	if err != nil {
		return nil, nil, err
	}
	n := asInteger(ctx, v)
	if types.IsFloat(from) {
		n = truncatedInteger(ctx, v)
	}
	year := n.Clamped()
	if year > 0 || year == 0 && isText && len(spelled) != len("0000") && (fault == nil || fault == truncated) {
		year = fullYear(year)
	}
	if year != 0 && (year < firstYear || year > lastYear) || !isText && asFloat(ctx, v) < 0 {
		return int16(0), outOfRange, nil
	}
	return int16(year), fault, nil
}

// fitBits takes the bits of an integer, and the bytes of anything that is no number.
func (s Slot) fitBits(ctx *sql.Context, v any, from sql.Type) (any, *misfit, error) {
	all := uint64(1)<<s.Type.(types.BitType).NumberOfBits() - 1
	var bits uint64
	switch class := classOf(from); {
	case class == classFloat:
		bits = uint64(truncatedInteger(ctx, v).Clamped())
	case types.IsDecimal(from):
		d := asDecimal(ctx, v)
		n, fits := Rounded(d)
		if d.Negative {
			return uint64(0), outOfRange, nil
		} else if !fits {
			return all, outOfRange, nil
		}
		bits = n.Size
	case class == classExact, class == classMember:
		bits = asInteger(ctx, v).Bits()
	default:
		text, err := textOf(ctx, v, from)
		raw := strings.TrimLeft(charset.Encode(charsetOf(from), text), "\x00")
		if bits = bigEndian(raw); len(raw) > 8 || err != nil {
			return all, tooLong, err
		}
	}
	if bits > all {
		return all, tooLong, nil
	}
	return bits, nil, nil
}

// truncatedInteger drops a number's fraction.
func truncatedInteger(ctx *sql.Context, v any) Integer {
	n, _ := Rounded(decimal.Round(asDecimal(ctx, v), 0, decimal.TowardZero))
	return n
}

// clamp returns the value of a type that is nearest to a number, and whether that is in range.
func clamp(ctx *sql.Context, v any, to sql.Type) (any, bool) {
	if fixed, ok := to.(floattype.Fixed); ok {
		return fixed.Nearest(asFloat(ctx, v))
	}
	switch to.Type() {
	case sqltypes.Float64:
		x := asFloat(ctx, v)
		return max(min(x, math.MaxFloat64), -math.MaxFloat64), !math.IsInf(x, 0)
	case sqltypes.Float32:
		x := asFloat(ctx, v)
		return float32(max(min(x, math.MaxFloat32), -math.MaxFloat32)), math.Abs(x) <= math.MaxFloat32
	case sqltypes.Decimal:
		typ := to.(sql.DecimalType)
		return decimal.Fit(asDecimal(ctx, v), int(typ.Precision()), int(typ.Scale()))
	}
	n, fits := IntegerOf(v)
	if !fits {
		switch v.(type) {
		case float32, float64:
			x := math.RoundToEven(asFloat(ctx, v))
			n, fits = asInteger(ctx, x), math.Abs(x) < 1<<64
		default:
			n, fits = Rounded(asDecimal(ctx, v))
		}
	}
	switch to.Type() {
	case sqltypes.Int8:
		return narrow[int8](n, fits, math.MinInt8, math.MaxInt8)
	case sqltypes.Uint8:
		return narrow[uint8](n, fits, 0, math.MaxUint8)
	case sqltypes.Int16:
		return narrow[int16](n, fits, math.MinInt16, math.MaxInt16)
	case sqltypes.Uint16:
		return narrow[uint16](n, fits, 0, math.MaxUint16)
	case sqltypes.Int24:
		return narrow[int32](n, fits, -1<<23, 1<<23-1)
	case sqltypes.Uint24:
		return narrow[uint32](n, fits, 0, 1<<24-1)
	case sqltypes.Int32:
		return narrow[int32](n, fits, math.MinInt32, math.MaxInt32)
	case sqltypes.Uint32:
		return narrow[uint32](n, fits, 0, math.MaxUint32)
	case sqltypes.Int64:
		return narrow[int64](n, fits, math.MinInt64, math.MaxInt64)
	}
	return narrow[uint64](n, fits, 0, math.MaxUint64)
}

func narrow[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64](n Integer, fits bool, least int64, most uint64) (T, bool) {
	switch n = Sized(n.Size, n.Negative); {
	case n.Compare(Signed(least)) < 0:
		return T(least), false
	case n.Compare(Integer{Size: most}) > 0:
		return T(most), false
	}
	return T(n.Bits()), fits
}
