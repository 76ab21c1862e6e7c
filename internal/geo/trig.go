package geo

import (
	"math"
	"math/big"
	"sync"
)

// MySQL's distances come from a C library whose sines are correctly rounded in
// nearly every case. Package math's are off by up to a unit in the last place,
// and the distance formulas magnify that into visible digits. The functions
// here work with about 68 bits and round once.

// wide is the unevaluated sum of a number and a much smaller correction.
type wide struct{ hi, lo float64 }

func (w wide) round() float64 { return w.hi + w.lo }

const stepsPerRadian = 128

// sinCosTable holds the sine and cosine of each step from 0 to 2π.
var sinCosTable = sync.OnceValue(func() [][2]wide {
	num := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(160) }
	times := func(x, y *big.Float) *big.Float { return num(0).Mul(x, y) }
	split := func(x *big.Float) wide {
		hi, _ := x.Float64()
		lo, _ := num(0).Sub(x, num(hi)).Float64()
		return wide{hi, lo}
	}
	stepSin, stepCos, term := num(0), num(0), num(1)
	for n := 0.0; n < 20; n += 2 {
		stepCos.Add(stepCos, term)
		term.Quo(term, num((n+1)*stepsPerRadian))
		stepSin.Add(stepSin, term)
		term.Quo(term, num(-(n+2)*stepsPerRadian))
	}
	table := make([][2]wide, int(math.Ceil(2*math.Pi*stepsPerRadian))+1)
	sin, cos := num(0), num(1)
	for i := range table {
		table[i] = [2]wide{split(sin), split(cos)}
		sin, cos = num(0).Add(times(sin, stepCos), times(cos, stepSin)), num(0).Sub(times(cos, stepCos), times(sin, stepSin))
	}
	return table
})

// wideSinCos takes an angle between -2π and 2π.
func wideSinCos(x float64) (sin, cos wide) {
	step := int(math.Abs(x)*stepsPerRadian + 0.5)
	r := math.Abs(x) - float64(step)/stepsPerRadian
	rr := r * r
	sinTail := r * rr * (-1.0/6 + rr*(1.0/120-rr/5040)) // sin r - r
	cosTail := rr * (-0.5 + rr*(1.0/24-rr/720))         // cos r - 1
	// turn returns u cos r + v sin r.
	turn := func(u, v wide) wide {
		product := float64(v.hi * r)
		sum := u.hi + product
		kept := sum - u.hi
		lost := (u.hi - (sum - kept)) + (product - kept) + math.FMA(v.hi, r, -product)
		return wide{sum, lost + u.lo + v.lo*r + v.hi*sinTail + u.hi*cosTail}
	}
	entry := sinCosTable()[step]
	s, c := entry[0], entry[1]
	sin, cos = turn(s, c), turn(c, wide{-s.hi, -s.lo})
	if x < 0 {
		sin = wide{-sin.hi, -sin.lo}
	}
	return sin, cos
}

func sinCos(x float64) (sin, cos float64) {
	s, c := wideSinCos(x)
	return s.round(), c.round()
}

// asin refines an estimate by one step of Newton's method.
func asin(x float64) float64 {
	y := math.Atan2(x, math.Sqrt((1-x)*(1+x)))
	if sin, cos := wideSinCos(y); cos.hi > 1e-4 {
		y += (x - sin.hi - sin.lo) / cos.hi
	}
	return y
}

// acos refines an estimate by one step of Newton's method.
func acos(x float64) float64 {
	y := math.Atan2(math.Sqrt((1-x)*(1+x)), x)
	if sin, cos := wideSinCos(y); sin.hi > 1e-4 {
		y -= (x - cos.hi - cos.lo) / sin.hi
	}
	return y
}
