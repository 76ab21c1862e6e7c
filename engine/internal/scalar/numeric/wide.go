package numeric

import "math"

// Go's powers and logarithms are out by a few units in the last place, so that its
// LOG10(1000) is below 3, where the C library's are almost always the nearest double.
// These work with about 75 bits, and round once.

// A wide is the sum of a double and a much smaller one.
type wide struct{ hi, lo float64 }

func wideSum(a, b float64) wide {
	sum := a + b
	part := sum - a
	return wide{sum, a - (sum - part) + (b - part)}
}

func (x wide) plus(y wide) wide {
	sum := wideSum(x.hi, y.hi)
	return wideSum(sum.hi, sum.lo+x.lo+y.lo)
}

func (x wide) times(y wide) wide {
	product := float64(x.hi * y.hi) // the conversion keeps the compiler from fusing it
	return wideSum(product, math.FMA(x.hi, y.hi, -product)+x.hi*y.lo+x.lo*y.hi)
}

var (
	ln2        = wide{math.Ln2, 2.3190468138462996e-17}
	inverseLn2 = wide{math.Log2E, 2.0355273740931033e-17}
)

// steps is how many parts rootsOfTwo divide a doubling into.
const steps = 256

var rootsOfTwo = func() (table [steps]wide) {
	for i := range table {
		x, term := ln2.times(wide{hi: float64(i) / steps}), wide{hi: 1}
		for n := 1.0; term.hi > 1e-35; n++ {
			table[i] = table[i].plus(term)
			term = term.times(x).times(wide{1 / n, -math.FMA(1/n, n, -1) / n})
		}
	}
	return table
}()

// wideExp returns eˣ as (root + more) × 2ⁿ. If x is near 0, root is 1.
func wideExp(x wide) (root, more wide, n int) {
	k := math.Round(x.hi * (steps / math.Ln2))
	r := x.plus(ln2.times(wide{hi: -k / steps}))
	tail := r.hi * r.hi * r.hi * (1.0/6 + r.hi*(1.0/24+r.hi*(1.0/120+r.hi*(1.0/720+r.hi/5040))))
	square := r.times(r)
	root = rootsOfTwo[int(k)&(steps-1)]
	return root, root.times(r.plus(wide{square.hi / 2, square.lo/2 + tail})), int(math.Floor(k / steps))
}

func roundedExp(x wide) float64 {
	if math.Abs(x.hi) > 750 {
		return math.Exp(x.hi)
	}
	root, more, n := wideExp(x)
	return math.Ldexp(root.plus(more).hi, n)
}

// wideLog improves Go's logarithm by one of Newton's steps.
func wideLog(x float64) wide {
	fraction, doublings := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, doublings = 2*fraction, doublings-1
	}
	guess := math.Log(fraction)
	root, more, n := wideExp(wide{hi: guess})
	scaled := math.Ldexp(fraction, -n)
	miss := wideSum(scaled, -root.hi).plus(wide{hi: -root.lo}).plus(wide{-more.hi, -more.lo})
	return wideSum(guess, miss.hi/scaled).plus(ln2.times(wide{hi: float64(doublings)}))
}

func exp(x float64) float64  { return roundedExp(wide{hi: x}) }
func ln(x float64) float64   { return wideLog(x).hi }
func log2(x float64) float64 { return wideLog(x).times(inverseLn2).hi }

// log10 takes the powers of two apart as glibc does, whose last bit is not always the nearest.
func log10(x float64) float64 {
	const log2Hi, log2Lo = 3.01029995663611771306e-01, 3.69423907715893078616e-13
	fraction, doublings := math.Frexp(x)
	if doublings > 0 {
		fraction, doublings = 2*fraction, doublings-1
	}
	n := float64(doublings)
	return float64(n*log2Lo) + float64(math.Log10E*ln(fraction)) + float64(n*log2Hi)
}

func pow(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	rough := math.Pow(x, y)
	if rough == 0 || math.Abs(x) == 1 || y == 0 || math.IsInf(rough, 0) || math.IsNaN(rough) {
		return rough
	}
	return math.Copysign(roundedExp(wideLog(math.Abs(x)).times(wide{hi: y})), rough)
}
