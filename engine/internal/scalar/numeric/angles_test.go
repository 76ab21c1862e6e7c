package numeric

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func precise(x float64) *big.Float { return big.NewFloat(x).SetPrec(400) }

// series returns the sine and the cosine, from Taylor's series.
func series(x *big.Float) (sin, cos *big.Float) {
	sums, term := [2]*big.Float{precise(0), precise(0)}, precise(1)
	for n := range 120 {
		sums[n%2].Add(sums[n%2], term)
		if term.Mul(term, x).Quo(term, precise(float64(n+1))); n%2 == 1 {
			term.Neg(term)
		}
	}
	return sums[1], sums[0]
}

func TestAnglesAreCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		x := []float64{14*random.Float64() - 7, Radians(float64(i)), math.Exp(-30 * random.Float64())}[i%3]
		sin, cos := series(precise(x))
		for name, pair := range map[string]struct {
			got  float64
			want *big.Float
		}{"sin": {Sin(x), sin}, "cos": {Cos(x), cos}, "tan": {tan(x), precise(0).Quo(sin, cos)}} {
			if want, _ := pair.want.Float64(); pair.got != want {
				t.Errorf("%s(%v) = %v, want %v", name, x, pair.got, want)
			}
		}
	}
}

// The true angle lies between the midpoints on either side of the nearest double.
func TestInversesAreCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 200 {
		x := []float64{2*random.Float64() - 1, 1 - math.Exp(-35*random.Float64())}[i%2]
		for name, inverse := range map[string]struct {
			angle float64
			of    func(sin, cos *big.Float) *big.Float
		}{
			"asin": {Asin(x), func(sin, _ *big.Float) *big.Float { return sin }},
			"acos": {Acos(x), func(_, cos *big.Float) *big.Float { return cos }},
			"atan": {atan2(x, 1), precise(0).Quo},
		} {
			side := func(towards float64) int {
				middle := precise(math.Nextafter(inverse.angle, towards))
				middle.Add(middle, precise(inverse.angle)).Quo(middle, precise(2))
				return inverse.of(series(middle)).Cmp(precise(x))
			}
			if side(-4) == side(4) {
				t.Errorf("%s(%v) = %v, which is not the nearest", name, x, inverse.angle)
			}
		}
	}
	if got := [...]float64{Acos(1), Acos(-1), Asin(1), Asin(0)}; got != [...]float64{0, math.Pi, math.Pi / 2, 0} || !math.IsNaN(Acos(1+0x1p-52)) {
		t.Errorf("at the ends: got %v, and %v beyond", got, Acos(1+0x1p-52))
	}
}
