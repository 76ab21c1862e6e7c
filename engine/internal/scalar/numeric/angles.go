package numeric

import (
	"math"
	"math/big"
	"sync"
)

// The law of cosines takes ACOS of a sum that is 1 at the centre, and one unit more makes
// that NULL. So these round once, as the C library's almost always do.

// π as three doubles, which leaves the remainder of an angle its digits.
const (
	piHigh   = 0x1.921fb54442d18p1
	piMiddle = 0x1.1a62633145c07p-53
	piLow    = math.Pi - piHigh - piMiddle
)

// halfTurn is how many parts the table of sines divides π into.
const halfTurn = 256

var sines = func() (table [2 * halfTurn]wide) {
	for i := 1; i <= halfTurn/2; i++ {
		x := wide{piHigh, piMiddle}.times(wide{hi: float64(i) / halfTurn})
		for term, n := x, 2.0; math.Abs(term.hi) > 1e-38; n += 2 {
			table[i] = table[i].plus(term)
			term = term.times(x).times(x).over(wide{hi: -n * (n + 1)})
		}
		table[halfTurn-i], table[halfTurn+i], table[2*halfTurn-i] = table[i], table[i].negated(), table[i].negated()
	}
	return table
}()

func (x wide) negated() wide { return wide{-x.hi, -x.lo} }

func (x wide) over(y wide) wide {
	guess := x.hi / y.hi
	return wideSum(guess, x.plus(y.times(wide{hi: -guess})).hi/y.hi)
}

// A turn is an angle, as a place in the table and the small angle r that is left.
type turn struct {
	place int
	// sin is the sine of r, and drop its cosine less 1.
	sin, drop wide
}

// largestTurn is the angle beyond which three doubles of π are too few.
const largestTurn = 1e9

// widePi has the bits to reduce the largest double.
var widePi = sync.OnceValue(func() *big.Float {
	const bits = 1024 + 256
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(bits) }
	// Gauss and Legendre's iteration doubles the digits that are right.
	a, b, t := number(1), number(0).Sqrt(number(0.5)), number(0.25)
	for weight := 1.0; weight < bits; weight *= 2 {
		mean := number(0).Mul(number(0).Add(a, b), number(0.5))
		step := number(0).Sub(a, mean)
		t.Sub(t, step.Mul(step, step).Mul(step, number(weight)))
		a, b = mean, b.Sqrt(b.Mul(a, b))
	}
	return a.Quo(a.Mul(a, a), t)
})

// withinTurn returns what is left of an angle by whole turns.
func withinTurn(x float64) wide {
	if math.Abs(x) < largestTurn {
		return wide{hi: x}
	}
	full := new(big.Float).Add(widePi(), widePi())
	rest := big.NewFloat(x).SetPrec(full.Prec())
	turns, _ := new(big.Float).Quo(rest, full).Int(nil)
	rest.Sub(rest, full.Mul(full, new(big.Float).SetInt(turns)))
	hi, _ := rest.Float64()
	lo, _ := rest.Sub(rest, big.NewFloat(hi)).Float64()
	return wide{hi, lo}
}

func turnOf(angle float64) turn {
	x := withinTurn(angle)
	k := math.Round(x.hi * (halfTurn / math.Pi))
	back := wide{hi: -k / halfTurn}
	r := x.plus(back.times(wide{hi: piHigh})).plus(back.times(wide{piMiddle, piLow}))
	square := r.times(r)
	s := square.hi
	return turn{
		place: int(int64(k) & (2*halfTurn - 1)),
		sin:   r.plus(wide{hi: r.hi * s * (-1.0/6 + s*(1.0/120+s*(-1.0/5040+s/362880)))}),
		drop:  wideSum(-s/2, -square.lo/2+s*s*(1.0/24+s*(-1.0/720+s/40320))),
	}
}

// sine returns that of the angle after some more quarters of a turn.
func (t turn) sine(quarters int) wide {
	sin, cos := sines[(t.place+quarters*halfTurn/2)%len(sines)], sines[(t.place+(quarters+1)*halfTurn/2)%len(sines)]
	return sin.plus(cos.times(t.sin).plus(sin.times(t.drop)))
}

// Sin returns the double nearest to the sine.
func Sin(x float64) float64 {
	if x == 0 || !(math.Abs(x) <= math.MaxFloat64) {
		return math.Sin(x)
	}
	return turnOf(x).sine(0).hi
}

// Cos returns the double nearest to the cosine.
func Cos(x float64) float64 {
	if !(math.Abs(x) <= math.MaxFloat64) {
		return math.Cos(x)
	}
	return turnOf(x).sine(1).hi
}

func tan(x float64) float64 {
	if x == 0 || !(math.Abs(x) <= math.MaxFloat64) {
		return math.Tan(x)
	}
	t := turnOf(x)
	return t.sine(0).over(t.sine(1)).hi
}

// direction improves Go's angle of a vector by one of Newton's steps.
func direction(y, x wide) float64 {
	guess := math.Atan2(y.hi, x.hi)
	if size := math.Abs(x.hi) + math.Abs(y.hi); guess == 0 || !(size > 1e-100 && size < 1e100) {
		return guess
	}
	t := turnOf(guess)
	sin, cos := t.sine(0), t.sine(1)
	return guess + y.times(cos).plus(x.times(sin).negated()).hi/(x.hi*cos.hi+y.hi*sin.hi)
}

// otherSide returns √(1 − x²).
func otherSide(x float64) wide {
	square := wideSum(1, -x).times(wideSum(1, x))
	root := wide{hi: math.Sqrt(square.hi)}
	if root.hi == 0 {
		return root
	}
	return wideSum(root.hi, square.plus(root.times(root).negated()).hi/(2*root.hi))
}

// Asin returns the double nearest to the arc sine, or NaN.
func Asin(x float64) float64 { return direction(wide{hi: x}, otherSide(x)) }

// Acos returns the double nearest to the arc cosine, or NaN.
func Acos(x float64) float64 { return direction(otherSide(x), wide{hi: x}) }

func atan2(y, x float64) float64 { return direction(wide{hi: y}, wide{hi: x}) }

// Radians multiplies by one rounded constant, as MySQL does.
func Radians(degrees float64) float64 { return float64(degrees*(float64(math.Pi)/180)) + 0 }

// Degrees multiplies by one rounded constant, as MySQL does.
func Degrees(radians float64) float64 { return float64(radians*(180/float64(math.Pi))) + 0 }
