package geo

import "math"

// A Floor is a lower bound on the distance from one point, which is close and costs
// a tenth of what a Span does. Its arguments are x and y, and it is an index.Metric.
type Floor interface {
	// Distance is at most the distance to a point.
	Distance(point []float64) float64
	// Bound is at most the distance to any point between two corners.
	Bound(lo, hi []float64) float64
}

// PlaneFloor returns the Floor of PointDistance on the plane, from q to the points
// of a box, or nil if one of those distances could overflow.
func PlaneFloor(q Point, within Box) Floor {
	reach := max(math.Abs(q.X), math.Abs(q.Y), -within.Min.X, -within.Min.Y, within.Max.X, within.Max.Y)
	if reach >= 1e100 {
		return nil
	}
	// Squares lose their precision below 1e-308.
	return &planeFloor{q, 1e-13*reach + 1e-150}
}

type planeFloor struct {
	q Point
	// slack is more than the distance can round by.
	slack float64
}

func (f *planeFloor) Distance(point []float64) float64 {
	return f.length(point[0]-f.q.X, point[1]-f.q.Y)
}

func (f *planeFloor) Bound(lo, hi []float64) float64 {
	return f.length(gap(f.q.X, lo[0], hi[0]), gap(f.q.Y, lo[1], hi[1]))
}

func (f *planeFloor) length(dx, dy float64) float64 { return math.Sqrt(dx*dx+dy*dy) - f.slack }

// gap returns how far x is from lo..hi.
func gap(x, lo, hi float64) float64 {
	switch {
	case x < lo:
		return lo - x
	case x > hi:
		return x - hi
	}
	return 0
}

// Floor returns the Floor of s.Distance from q. All points must be in range.
func (s Sphere) Floor(q Point) Floor { return &sphereFloor{q, cosineFloor(q.Y), s.Radius} }

type sphereFloor struct {
	q            Point
	cosQ, radius float64
}

func (f *sphereFloor) Distance(point []float64) float64 {
	return f.length(f.east(point[0]), math.Abs(point[1]-f.q.Y), point[1])
}

func (f *sphereFloor) Bound(lo, hi []float64) float64 {
	east := 0.0
	if f.q.X < lo[0] || f.q.X > hi[0] {
		east = min(f.east(lo[0]), f.east(hi[0]))
	}
	return f.length(east, gap(f.q.Y, lo[1], hi[1]), max(-lo[1], hi[1]))
}

// east returns the degrees to a longitude, the short way round.
func (f *sphereFloor) east(x float64) float64 { return 180 - math.Abs(180-math.Abs(x-f.q.X)) }

// length is the haversine formula, with the slack of angleSpan.
func (f *sphereFloor) length(east, north, latitude float64) float64 {
	e, n := sineFloor(east*(degree/2)), sineFloor(north*(degree/2))
	half := math.Sqrt((n*n + f.cosQ*cosineFloor(latitude)*e*e) * (1 - 1e-13))
	if half < 0.01 {
		half += half * half * half * (1.0/6 + 3.0/40*half*half) // the first terms of the arc sine
	} else {
		half = math.Asin(half)
	}
	return f.radius * (2*half*(1-1e-13) - 1e-13)
}

// sineFloor is for 0 to π/2. The series alternates, so it is too small when it ends
// on a negative term: here by at most 7e-12.
func sineFloor(x float64) float64 {
	xx := x * x
	return x * (1 + xx*(-1.0/6+xx*(1.0/120+xx*(-1.0/5040+xx*(1.0/362880+
		xx*(-1.0/39916800+xx*(1.0/6227020800-xx*(1.0/1307674368000))))))))
}

func cosineFloor(latitude float64) float64 { return sineFloor((90 - math.Abs(latitude)) * degree) }
