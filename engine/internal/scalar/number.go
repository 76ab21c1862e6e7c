package scalar

import (
	"math"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// asInteger returns a value of any of Go's integer types, if it fits.
func asInteger(v any) (int64, bool) {
	switch v := v.(type) {
	case int64:
		return v, true
	case int32:
		return int64(v), true
	case int16:
		return int64(v), true
	case int8:
		return int64(v), true
	case int:
		return int64(v), true
	case uint64:
		return int64(v), v <= math.MaxInt64
	case uint32:
		return int64(v), true
	case uint16:
		return int64(v), true
	case uint8:
		return int64(v), true
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	}
	return 0, false
}

// asDecimal returns an integer, a decimal, or a string that is all of one. The result
// may be v itself, and must not be changed.
func asDecimal(v any) (*apd.Decimal, bool) {
	if n, ok := asInteger(v); ok {
		return apd.New(n, 0), true
	}
	switch v := v.(type) {
	case *apd.Decimal:
		return v, true
	case uint64:
		d := new(apd.Decimal)
		d.Coeff.SetUint64(v)
		return d, true
	case string:
		if len(v) <= types.DecimalTypeMaxPrecision && strings.Trim(v, "0123456789.-") == "" {
			d, _, err := apd.NewFromString(v)
			return d, err == nil
		}
	}
	return nil, false
}

// asFloat takes a string for the number that it starts with.
func asFloat(ctx *sql.Context, v any) float64 {
	if n, ok := asInteger(v); ok {
		return float64(n)
	}
	switch v := v.(type) {
	case float64:
		return v
	case *apd.Decimal:
		// Both operands of this division are exact, so it rounds once.
		if v.Exponent <= 0 && v.Exponent >= -22 && v.Coeff.IsInt64() && v.Coeff.Int64() < maxFaithful {
			return float64(v.Sign()) * float64(v.Coeff.Int64()) / math.Pow10(int(-v.Exponent))
		}
	}
	converted, _, _ := types.Float64.Convert(ctx, v)
	x, _ := converted.(float64)
	return x
}
