// Package decimal does exact arithmetic with the digits that MySQL keeps.
//
// No function changes its operands, though it may return one. No result is -0.
package decimal

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

// The limits of a DECIMAL.
const (
	MaxPrecision = 65
	MaxScale     = 30
)

// MySQL computes in nine words of nine digits.
const (
	wordDigits = 9
	maxDigits  = 9 * wordDigits
)

var powers = func() (table [2 * maxDigits]apd.BigInt) {
	table[0].SetInt64(1)
	for i := 1; i < len(table); i++ {
		table[i].Mul(&table[i-1], apd.NewBigInt(10))
	}
	return table
}()

func powerOfTen(n int) *apd.BigInt {
	if n < len(powers) {
		return &powers[n]
	}
	return new(apd.BigInt).Exp(&powers[1], apd.NewBigInt(int64(n)), nil)
}

// Scale returns the number of digits after the point.
func Scale(x *apd.Decimal) int { return max(-int(x.Exponent), 0) }

// WholeDigits returns the number of digits before the point.
func WholeDigits(x *apd.Decimal) int {
	if x.IsZero() {
		return 0
	}
	return max(int(x.NumDigits())+int(x.Exponent), 0)
}

// units sets z to the magnitude of x in units of 10^-scale, which must be no coarser than its own.
func units(z *apd.BigInt, x *apd.Decimal, scale int) *apd.BigInt {
	if shift := scale + int(x.Exponent); shift > 0 {
		return z.Mul(&x.Coeff, powerOfTen(shift))
	}
	return z.Set(&x.Coeff)
}

func finish(z *apd.Decimal, scale int, negative bool) *apd.Decimal {
	z.Exponent, z.Negative = int32(-scale), negative && z.Coeff.Sign() != 0
	return z
}

// Add returns x + y.
func Add(x, y *apd.Decimal) *apd.Decimal { return add(x, y, y.Negative) }

// Sub returns x - y.
func Sub(x, y *apd.Decimal) *apd.Decimal { return add(x, y, !y.Negative) }

func add(x, y *apd.Decimal, yNegative bool) *apd.Decimal {
	var a, b apd.BigInt
	z, scale := new(apd.Decimal), max(Scale(x), Scale(y))
	units(&a, x, scale)
	units(&b, y, scale)
	switch {
	case x.Negative == yNegative:
		z.Coeff.Add(&a, &b)
	case a.Cmp(&b) >= 0:
		z.Coeff.Sub(&a, &b)
	default:
		z.Coeff.Sub(&b, &a)
		return finish(z, scale, yNegative)
	}
	return finish(z, scale, x.Negative)
}

// Mul returns x × y.
func Mul(x, y *apd.Decimal) *apd.Decimal {
	z := new(apd.Decimal)
	z.Coeff.Mul(&x.Coeff, &y.Coeff)
	if finish(z, -int(x.Exponent+y.Exponent), x.Negative != y.Negative); Scale(z) > maxDigits {
		return Round(z, maxDigits, TowardZero)
	}
	return z
}

// Div returns x / y, cut off where MySQL stops: at the end of the word that has the digits
// of both operands and some more. y must not be 0.
func Div(x, y *apd.Decimal, more int) *apd.Decimal {
	if x.IsZero() {
		return new(apd.Decimal)
	}
	words := func(digits int) int { return (digits + wordDigits - 1) / wordDigits }
	scale := wordDigits * max(words(Scale(x))+words(Scale(y)), words(Scale(x)+Scale(y)+more))
	return Quo(x, y, min(scale, maxDigits))
}

// Quo returns x / y, cut off after some digits. y must not be 0.
func Quo(x, y *apd.Decimal, scale int) *apd.Decimal {
	var a, b apd.BigInt
	z, common := new(apd.Decimal), max(Scale(x)-scale, Scale(y))
	z.Coeff.Quo(units(&a, x, common+scale), units(&b, y, common))
	return finish(z, scale, x.Negative != y.Negative)
}

// Rem returns what is left of x by a whole multiple of y, which must not be 0.
func Rem(x, y *apd.Decimal) *apd.Decimal {
	var a, b apd.BigInt
	z, scale := new(apd.Decimal), max(Scale(x), Scale(y))
	z.Coeff.Rem(units(&a, x, scale), units(&b, y, scale))
	return finish(z, scale, x.Negative)
}

// WithSign returns x or -x.
func WithSign(x *apd.Decimal, negative bool) *apd.Decimal {
	return finish(new(apd.Decimal).Set(x), -int(x.Exponent), negative)
}

// A Direction says which way a number is rounded.
type Direction uint8

// The directions. Nearest takes a half away from zero.
const (
	Nearest Direction = iota
	TowardZero
	Down
	Up
)

// Round returns x with just so many digits after the point. A negative scale makes zeros before it.
func Round(x *apd.Decimal, scale int, to Direction) *apd.Decimal {
	dropped := -int(x.Exponent) - scale
	if dropped == 0 && scale >= 0 && (!x.Negative || !x.IsZero()) {
		return x
	}
	z := new(apd.Decimal)
	if dropped <= 0 {
		units(&z.Coeff, x, max(scale, 0))
		return finish(z, max(scale, 0), x.Negative)
	}
	var rest apd.BigInt
	unit := powerOfTen(dropped)
	z.Coeff.QuoRem(&x.Coeff, unit, &rest)
	outward := to == Down && x.Negative || to == Up && !x.Negative
	if outward && rest.Sign() != 0 || to == Nearest && rest.Add(&rest, &rest).Cmp(unit) >= 0 {
		z.Coeff.Add(&z.Coeff, &powers[0])
	}
	if scale < 0 {
		z.Coeff.Mul(&z.Coeff, powerOfTen(-scale))
	}
	return finish(z, max(scale, 0), x.Negative)
}

// Fit rounds x for a DECIMAL(precision, scale). If it is too large, Fit returns the
// nearest value that is not, and false.
func Fit(x *apd.Decimal, precision, scale int) (*apd.Decimal, bool) {
	if x = Round(x, scale, Nearest); x.Coeff.Cmp(powerOfTen(precision)) < 0 {
		return x, true
	}
	z := new(apd.Decimal)
	z.Coeff.Sub(powerOfTen(precision), &powers[0])
	return finish(z, scale, x.Negative), false
}

// shortened drops digits that Parse would cut off anyway. Reading them takes quadratic time.
func shortened(numeral string) string {
	const kept = 2 * maxDigits
	if len(numeral) <= kept {
		return numeral
	}
	unsigned := strings.TrimLeft(numeral, "+-")
	mantissa, power, _ := strings.Cut(strings.ToLower(unsigned), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := cmp.Or(strings.TrimLeft(whole+fraction, "0"), "0")
	exponent, _ := strconv.ParseInt(cmp.Or(power, "0"), 10, 32) // which saturates
	dropped := max(len(digits)-kept, 0)
	return fmt.Sprintf("%s%se%d", numeral[:len(numeral)-len(unsigned)], digits[:len(digits)-dropped], exponent+int64(dropped-len(fraction)))
}

// Parse reads a well-formed numeral, which may have an exponent. What lies beyond the
// digits that MySQL computes with is cut off, or becomes the greatest number.
func Parse(numeral string) *apd.Decimal {
	x, _, err := apd.NewFromString(shortened(numeral))
	if err != nil || x.Form != apd.Finite { // the exponent is vast
		rough, _ := strconv.ParseFloat(numeral, 64)
		return FromFloat(max(min(rough, math.MaxFloat64), -math.MaxFloat64))
	}
	switch digits := int(x.NumDigits()) + int(x.Exponent); {
	case digits < -maxDigits || x.IsZero() && x.Exponent > 0:
		return new(apd.Decimal)
	case digits > maxDigits:
		x, _ = Fit(finish(apd.New(1, 0), -maxDigits, x.Negative), maxDigits, 0)
		return x
	}
	return Round(x, min(Scale(x), maxDigits), TowardZero)
}

// FromFloat returns the shortest decimal that stands for x.
func FromFloat(x float64) *apd.Decimal {
	if math.IsNaN(x) {
		return new(apd.Decimal)
	}
	return Parse(strconv.FormatFloat(x, 'e', -1, 64))
}

// Float returns the nearest double.
func Float(x *apd.Decimal) float64 {
	// Both operands of this division are exact, so it rounds once.
	if x.Exponent <= 0 && x.Exponent >= -22 && x.Coeff.IsInt64() && x.Coeff.Int64() < 1<<53 {
		return float64(x.Sign()) * float64(x.Coeff.Int64()) / math.Pow10(int(-x.Exponent))
	}
	nearest, _ := x.Float64() // every DECIMAL is in range
	return nearest
}
