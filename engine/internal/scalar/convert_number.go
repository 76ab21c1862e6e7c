package scalar

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

const erTruncated, erJSONCast = 1292, 3156

func isNumeric(typ sql.Type) bool {
	return !types.IsBit(typ) && (classOf(typ) == classExact || classOf(typ) == classFloat)
}

func toNumber(from, to sql.Type) Conversion {
	convert := ofQuantity(to)
	spell := asQuantity(from)
	if spell == nil {
		return convert
	}
	return func(ctx *sql.Context, v any) (any, error) {
		v, err := spell(ctx, v)
		if v == nil || err != nil {
			return nil, err
		}
		return convert(ctx, v)
	}
}

// asQuantity returns the conversion to a number or a numeral, or nil if the values are such already.
func asQuantity(from sql.Type) Conversion {
	switch classOf(from) {
	case classTime, classDuration:
		return timeAsNumber(from)
	case classJSON:
		return func(ctx *sql.Context, v any) (any, error) {
			v, isNumber, err := jsonQuantity(ctx, v, true)
			if !isNumber {
				ctx.Warn(erJSONCast, "Invalid JSON value for CAST to a number")
			}
			if text, ok := v.(string); ok {
				digits, _ := splitNumeral(text, true)
				v = cmp.Or(digits, "0")
			}
			return v, err
		}
	}
	return nil
}

// jsonQuantity returns the number, the truth or the string that a document is, or else 0. It
// reports whether that stands wholly for a number, which may have to be an integer.
func jsonQuantity(ctx *sql.Context, v any, fractions bool) (_ any, isNumber bool, err error) {
	if document, ok := v.(sql.JSONWrapper); ok {
		v, err = document.ToInterface(ctx)
	}
	switch typed := v.(type) {
	case nil, jsondoc.Array, jsondoc.Object, jsondoc.Typed:
		return int64(0), false, err
	case string:
		digits, rest := splitNumeral(typed, fractions)
		return v, digits != "" && rest == "", err
	}
	return v, true, err
}

func ofQuantity(to sql.Type) Conversion {
	switch to.Type() {
	case sqltypes.Float64:
		return func(ctx *sql.Context, v any) (any, error) { return asFloat(ctx, v), nil }
	case sqltypes.Float32:
		return func(ctx *sql.Context, v any) (any, error) {
			return float32(max(min(asFloat(ctx, v), math.MaxFloat32), -math.MaxFloat32)), nil
		}
	case sqltypes.Int64:
		return func(ctx *sql.Context, v any) (any, error) { return asInteger(ctx, v).Clamped(), nil }
	case sqltypes.Uint64:
		return func(ctx *sql.Context, v any) (any, error) {
			if n := asInteger(ctx, v); !n.Negative {
				return n.Size, nil
			}
			return uint64(0), nil
		}
	case sqltypes.Decimal:
		if to == types.InternalDecimalType {
			return func(ctx *sql.Context, v any) (any, error) { return asDecimal(ctx, v), nil }
		}
		n := numberOf(to)
		return func(ctx *sql.Context, v any) (any, error) {
			d, fits := decimal.Fit(asDecimal(ctx, v), n.Whole+n.Scale, n.Scale)
			if !fits {
				ctx.Warn(1264, "Out of range value for %s", to)
			}
			return d, nil
		}
	}
	return func(ctx *sql.Context, v any) (any, error) {
		n := asInteger(ctx, v)
		if v = n.Clamped(); !n.Negative {
			v = n.Size
		}
		narrow, _, err := to.Convert(ctx, v)
		if err != nil {
			ctx.Warn(erTruncated, "Incorrect %s value: '%v'", to, v)
			narrow = nil
		}
		return narrow, nil
	}
}

// asInteger rounds a number, and takes a string for the digits that it starts with.
func asInteger(ctx *sql.Context, v any) Integer {
	if n, ok := IntegerOf(v); ok {
		return n
	}
	switch v := v.(type) {
	case float32:
		return asInteger(ctx, float64(v))
	case float64:
		if size := math.RoundToEven(math.Abs(v)); size < 1<<64 {
			return Sized(uint64(size), v < 0)
		}
		return Integer{math.MaxUint64, v < 0}
	case *apd.Decimal:
		n, _ := Rounded(v)
		return n
	}
	digits := numeral(ctx, v, "INTEGER")
	size, _ := strconv.ParseUint(strings.TrimLeft(digits, "+-"), 10, 64) // the greatest, if it is too large
	return Sized(size, digits[0] == '-')
}

// asDecimal may return v itself.
func asDecimal(ctx *sql.Context, v any) *apd.Decimal { return exactly(ctx, v, "DECIMAL") }

// asCompared is asDecimal with the warnings of MySQL, which compares a string as a double.
func asCompared(ctx *sql.Context, v any) *apd.Decimal { return exactly(ctx, v, "DOUBLE") }

func exactly(ctx *sql.Context, v any, warnedAs string) *apd.Decimal {
	switch v := v.(type) {
	case *apd.Decimal:
		return v
	case float32:
		return decimal.FromFloat(float64(v))
	case float64:
		return decimal.FromFloat(v)
	}
	if n, ok := IntegerOf(v); ok {
		return n.Decimal()
	}
	digits := numeral(ctx, v, warnedAs)
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return apd.New(n, 0)
	}
	return decimal.Parse(digits)
}

func asFloat(ctx *sql.Context, v any) float64 {
	switch v := v.(type) {
	case float64:
		return v
	case float32:
		return float64(v)
	case *apd.Decimal:
		return decimal.Float(v)
	}
	if n, ok := IntegerOf(v); ok {
		return n.Float()
	}
	x, _ := strconv.ParseFloat(numeral(ctx, v, "DOUBLE"), 64) // infinite, if it is too large
	return max(min(x, math.MaxFloat64), -math.MaxFloat64)
}

// numeral returns the one of a type that a string starts with, or "0". It warns of any rest.
func numeral(ctx *sql.Context, v any, typ string) string {
	whole, ok := v.(string)
	if !ok {
		raw, _ := asBytes(ctx, v) // what has no bytes has no digits
		whole = string(raw)
	}
	digits, rest := splitNumeral(whole, typ != "INTEGER")
	if rest != "" || digits == "" && typ != "DOUBLE" {
		ctx.Warn(erTruncated, "Truncated incorrect %s value: '%.128s'", typ, whole)
	}
	return cmp.Or(digits, "0")
}

// splitNumeral cuts a text after the numeral that it starts with, and drops the space around both.
func splitNumeral(whole string, fractions bool) (numeral, rest string) {
	text := strings.Trim(whole, " \t\n\v\f\r")
	past := func(at int, any string, most int) int {
		for ; most > 0 && at < len(text) && strings.IndexByte(any, text[at]) >= 0; most-- {
			at++
		}
		return at
	}
	const digits = "0123456789"
	start := past(0, "+-", 1)
	end := past(start, digits, len(text))
	if fractions {
		if point := past(end, ".", 1); point > end {
			end, start = past(point, digits, len(text)), start+1
		}
		if e := past(end, "eE", 1); e > end && end > start {
			if sign := past(e, "+-", 1); past(sign, digits, 1) > sign {
				end = past(sign, digits, len(text))
			}
		}
	}
	if end == start {
		return "", text
	}
	return text[:end], text[end:]
}

// numberAsText gives a string.
func numberAsText(from sql.Type) Conversion {
	isYear := types.IsYear(from)
	return func(ctx *sql.Context, v any) (any, error) {
		if n, ok := IntegerOf(v); ok && n.Size == 0 && isYear {
			return "0000", nil
		}
		var room [32]byte
		if text, ok := AppendNumber(room[:0], v); ok {
			return string(text), nil
		}
		raw, err := asBytes(ctx, v)
		return string(raw), err
	}
}

// AppendNumber appends v as MySQL writes it. It reports false if v is no number.
func AppendNumber(text []byte, v any) ([]byte, bool) {
	switch v := v.(type) {
	case float64:
		return geoval.AppendDouble(text, v), true
	case float32:
		const floatDigits = 6
		shown, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'e', floatDigits-1, 64), 64)
		return geoval.AppendDouble(text, shown), true
	case *apd.Decimal:
		return v.Append(text, 'f'), true
	}
	n, ok := IntegerOf(v)
	if !ok {
		return text, false
	}
	if n.Negative {
		text = append(text, '-')
	}
	return strconv.AppendUint(text, n.Size, 10), true
}
