package scalar

import (
	"cmp"
	"math"

	"github.com/cockroachdb/apd/v3"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

// An Integer is a value of any integer type, signed or not. Zero is not Negative.
type Integer struct {
	Size     uint64
	Negative bool
}

// Signed returns n as an Integer.
func Signed(n int64) Integer {
	if n < 0 {
		return Integer{-uint64(n), true}
	}
	return Integer{Size: uint64(n)}
}

// Sized returns the Integer of a size, with a sign.
func Sized(size uint64, negative bool) Integer { return Integer{size, negative && size != 0} }

// Bits returns n in two's complement.
func (n Integer) Bits() uint64 {
	if n.Negative {
		return -n.Size
	}
	return n.Size
}

// Fits reports whether a BIGINT, or a BIGINT UNSIGNED, can hold n.
func (n Integer) Fits(unsigned bool) bool {
	if n.Negative {
		return !unsigned && n.Size <= 1<<63
	}
	return unsigned || n.Size < 1<<63
}

// Clamped returns the nearest int64.
func (n Integer) Clamped() int64 {
	if n.Negative {
		return -int64(min(n.Size, 1<<63))
	}
	return int64(min(n.Size, math.MaxInt64))
}

// Compare orders two integers.
func (n Integer) Compare(m Integer) int {
	switch {
	case n.Negative && m.Negative:
		return cmp.Compare(m.Size, n.Size)
	case n.Negative:
		return -1
	case m.Negative:
		return 1
	}
	return cmp.Compare(n.Size, m.Size)
}

// Float returns the nearest double.
func (n Integer) Float() float64 {
	if n.Negative {
		return -float64(n.Size)
	}
	return float64(n.Size)
}

// Decimal returns n as one.
func (n Integer) Decimal() *apd.Decimal {
	d := &apd.Decimal{Negative: n.Negative}
	d.Coeff.SetUint64(n.Size)
	return d
}

// Rounded returns the Integer that is nearest to d, and whether d is in range.
func Rounded(d *apd.Decimal) (Integer, bool) {
	if d = decimal.Round(d, 0, decimal.Nearest); d.Coeff.IsUint64() {
		return Integer{d.Coeff.Uint64(), d.Negative}, true
	}
	return Integer{math.MaxUint64, d.Negative}, false
}

// IntegerOf returns a value of any of Go's integer types.
func IntegerOf(v any) (Integer, bool) {
	switch v := v.(type) {
	case int64:
		return Signed(v), true
	case int32:
		return Signed(int64(v)), true
	case int16:
		return Signed(int64(v)), true
	case int8:
		return Signed(int64(v)), true
	case int:
		return Signed(int64(v)), true
	case uint64:
		return Integer{Size: v}, true
	case uint32:
		return Integer{Size: uint64(v)}, true
	case uint16:
		return Integer{Size: uint64(v)}, true
	case uint8:
		return Integer{Size: uint64(v)}, true
	case uint:
		return Integer{Size: uint64(v)}, true
	case bool:
		if v {
			return Integer{Size: 1}, true
		}
		return Integer{}, true
	}
	return Integer{}, false
}
