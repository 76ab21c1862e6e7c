package scalar

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

// HoldsNumbers reports whether FitNumber is for a type.
func HoldsNumbers(typ sql.Type) bool { return isNumeric(typ) && !types.IsYear(typ) }

// Storing returns the expression whose values a column of a type takes for e's.
func Storing(e sql.Expression, to sql.Type) sql.Expression {
	if HoldsNumbers(to) {
		return hexAsNumber(e)
	}
	return e
}

// FitNumber is FitTime for a column of integers, decimals or floats.
func FitNumber(ctx *sql.Context, v any, from, to sql.Type, column string, row int, lenient bool) (_ any, err error) {
	if spell := asQuantity(from); spell != nil {
		if v, err = spell(ctx, v); v == nil || err != nil {
			return nil, err
		}
	}
	var fault *mysql.SQLError
	switch given := v.(type) {
	case []byte:
		v, fault = numberOfText(string(given), to)
	case string:
		v, fault = numberOfText(given, to)
	default:
		if types.IsGeometry(from) {
			v, fault = int64(0), incorrectNumber(to, "a geometry")
		}
	}
	v, fits := clamp(ctx, v, to)
	if !fits {
		fault = mysql.NewSQLError(mysql.ERWarnDataOutOfRange, "22003", "Out of range value")
	}
	if fault == nil {
		return v, nil
	}
	if fault.Message += fmt.Sprintf(" for column '%s' at row %d", column, row); !lenient {
		return nil, fault
	}
	ctx.Warn(fault.Num, "%s", fault.Message)
	return v, nil
}

func numberOfText(text string, to sql.Type) (v any, fault *mysql.SQLError) {
	digits, rest := splitNumeral(text, true)
	switch {
	case digits == "" && !types.IsFloat(to), rest != "" && types.IsDecimal(to):
		fault = incorrectNumber(to, text)
	case digits == "" || rest != "":
		fault = mysql.NewSQLError(1265, "01000", "Data truncated")
	}
	switch {
	case digits == "":
		return int64(0), fault
	case types.IsFloat(to):
		v, _ = strconv.ParseFloat(digits, 64) // infinite, if it is too large
		return v, fault
	}
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return n, fault
	}
	return decimal.Parse(digits), fault
}

func incorrectNumber(to sql.Type, text string) *mysql.SQLError {
	kind := "integer"
	if !types.IsInteger(to) {
		kind = strings.ToLower(to.Type().String())
	}
	return mysql.NewSQLError(mysql.ERTruncatedWrongValueForField, "HY000", "Incorrect %s value: '%.128s'", kind, text)
}

// clamp returns the value of a type that is nearest to a number, and whether that is in range.
func clamp(ctx *sql.Context, v any, to sql.Type) (any, bool) {
	if isFixedFloat(to) {
		return clampFixedFloat(ctx, v, to)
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
		if x, isFloat := v.(float64); isFloat {
			v = math.RoundToEven(x)
			n, fits = asInteger(ctx, v), math.Abs(x) < 1<<64
		} else {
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
