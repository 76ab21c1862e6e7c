package geo

import (
	"cmp"
	"math"
	"math/big"
)

// Euclidean returns the distance between two points of any dimension. It is
// infinite if the sum of squares overflows.
func Euclidean(p, q []float64) float64 {
	var sum float64
	for i := range p {
		d := p[i] - q[i]
		sum += float64(d * d) // the conversion forbids a fused multiply-add
	}
	return math.Sqrt(sum)
}

// EuclideanSpan bounds Euclidean(p, q) for p in the box from lo to hi. It
// needs no slack, since it takes the same steps and each rounds monotonically.
func EuclideanSpan(lo, hi, q []float64) Span {
	var near, far float64
	for i := range q {
		below, above := lo[i]-q[i], q[i]-hi[i]
		if below < above {
			below, above = above, below
		}
		if below > 0 {
			near += float64(below * below)
		}
		far += float64(above * above)
	}
	return Span{math.Sqrt(near), math.Sqrt(far)}
}

func planarDistance(p, q Point) float64 {
	return Euclidean([]float64{p.X, p.Y}, []float64{q.X, q.Y})
}

// segmentDistance returns the distance from p to the segment ab.
func segmentDistance(p, a, b Point) float64 {
	ab := b.Sub(a)
	along, whole := p.Sub(a).Dot(ab), ab.Dot(ab)
	switch {
	case along <= 0:
		return planarDistance(p, a)
	case along >= whole:
		return planarDistance(p, b)
	}
	return planarDistance(p, a.Add(ab.Scale(along/whole)))
}

// side returns +1 if p is left of the line from a to b, -1 if it is right of
// it, and 0 if it is exactly on it.
func side(a, b, p Point) int {
	left, right := float64((b.X-a.X)*(p.Y-a.Y)), float64((b.Y-a.Y)*(p.X-a.X))
	// Each product carries three roundings and their difference a fourth, of
	// 2⁻⁵³ each. The constant term covers underflow.
	if math.Abs(left-right) > (math.Abs(left)+math.Abs(right))*0x1p-50+0x1p-1000 {
		return cmp.Compare(left, right)
	}
	if p == b || (a.X == b.X || p.Y == a.Y) && (a.Y == b.Y || p.X == a.X) {
		return 0
	}
	minus := func(x, y float64) *big.Rat {
		r := new(big.Rat).SetFloat64(x)
		return r.Sub(r, new(big.Rat).SetFloat64(y))
	}
	l, r := minus(b.X, a.X), minus(b.Y, a.Y)
	return l.Mul(l, minus(p.Y, a.Y)).Cmp(r.Mul(r, minus(p.X, a.X)))
}

// lineMisses reports whether the whole box is strictly on one side of the line
// through a and b.
func lineMisses(a, b Point, box Box) bool {
	s := side(a, b, box.Min)
	return s != 0 && s == side(a, b, box.Max) &&
		s == side(a, b, Point{X: box.Min.X, Y: box.Max.Y}) && s == side(a, b, Point{X: box.Max.X, Y: box.Min.Y})
}

// segmentsCross reports whether ab and cd cross at a point inside both.
func segmentsCross(a, b, c, d Point) bool {
	return side(a, b, c)*side(a, b, d) < 0 && side(c, d, a)*side(c, d, b) < 0
}
