package geo

import (
	"math"

	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/geom"
)

// An Outline tells whether polygons hold a point, for a small part of the time and memory that
// a Shape takes to prepare. It leaves the points on an edge, or all but on one, to the Shape.
//
// It counts the edges that pass north of the point. Neighbours in a ring lie close together, so
// the boxes of runs of them, and of runs of those, make a tree without any sorting.
type Outline struct {
	polygons [][]boxedRing
	onGlobe  bool
}

type boxedRing struct {
	// On the globe the longitudes go on past ±180, so that no edge jumps.
	points []Point
	// levels[0] has a box for each run of edges, and the last level a single box.
	levels [][]Box
}

const runLength = 8

// NewOutline returns nil unless g is a polygon or a multipolygon. On a spheroid, each ring must
// also keep away from the poles and within half of the longitudes, so that the poles are outside it.
func NewOutline(g geom.Geometry, earth *Spheroid) *Outline {
	if !g.IsPolygon() && !g.IsMultiPolygon() {
		return nil
	}
	o := &Outline{onGlobe: earth != nil}
	for _, polygon := range takeApart(g).polygons {
		rings := make([]boxedRing, len(polygon))
		for i, points := range polygon {
			if o.onGlobe && !unwrap(points) {
				return nil
			}
			rings[i] = o.boxed(points)
		}
		o.polygons = append(o.polygons, rings)
	}
	return o
}

// unwrap makes a ring's longitudes continuous, and reports whether an Outline can have it.
func unwrap(ring []Point) bool {
	west, east := ring[0].X, ring[0].X
	for i := 1; i < len(ring); i++ {
		p, last := &ring[i], ring[i-1].X
		if math.Abs(p.X-last) > 180 {
			p.X += math.Copysign(360, last-p.X)
		}
		if west, east = min(west, p.X), max(east, p.X); math.Abs(p.X-last) > 90 || math.Abs(p.Y) > 89.9 {
			return false
		}
	}
	return east-west < 179
}

func (o *Outline) boxed(points []Point) boxedRing {
	r := boxedRing{points: points}
	n, box := len(points)-1, func(i int) Box { return o.cover(points[i], points[i+1]) }
	for len(r.levels) == 0 || n > 1 {
		level := make([]Box, (n+runLength-1)/runLength)
		for i := range n {
			if run := &level[i/runLength]; i%runLength == 0 {
				*run = box(i)
			} else {
				*run = run.union(box(i))
			}
		}
		r.levels, n, box = append(r.levels, level), len(level), func(i int) Box { return level[i] }
	}
	return r
}

// cover returns a box that holds the points which count as on an edge.
func (o *Outline) cover(a, b Point) Box {
	box := BoxAt(a).union(BoxAt(b))
	if !o.onGlobe {
		return box
	}
	// Along an arc over a longitude λ, the tangent of the latitude exceeds that at the ends by at
	// most a factor sec(λ/2). Up to a right angle, that is less than λ²/10 in the latitude.
	λ := b.X - a.X
	margin := Point{X: coverMargin, Y: coverMargin + λ*λ*degree/10}
	return Box{box.Min.Sub(margin), box.Max.Add(margin)}
}

// Locate returns Interior or Exterior, if it is sure. It never is if o is nil.
func (o *Outline) Locate(p Point) (loc Location, sure bool) {
	if o == nil {
		return Exterior, false
	}
	for _, rings := range o.polygons {
		crossings := 0
		for i := range rings {
			r, at := &rings[i], p
			top := len(r.levels) - 1
			if whole := &r.levels[top][0]; o.onGlobe && at.X < whole.Min.X {
				at.X += 360
			} else if o.onGlobe && at.X > whole.Max.X {
				at.X -= 360
			}
			n, sure := o.crossings(r, at, top, 0)
			if !sure {
				return Exterior, false
			}
			crossings += n
		}
		if crossings%2 == 1 {
			loc = Interior
		}
	}
	return loc, true
}

// crossings returns a number as odd as that of the edges in one box that pass north of p.
func (o *Outline) crossings(r *boxedRing, p Point, level, i int) (n int, sure bool) {
	var box Box
	if level < 0 {
		box = o.cover(r.points[i], r.points[i+1])
	} else {
		box = r.levels[level][i]
	}
	if p.X < box.Min.X || p.X > box.Max.X || p.Y > box.Max.Y {
		return 0, true
	}
	edges := 1
	for range level + 1 {
		edges *= runLength
	}
	a, b := r.points[i*edges], r.points[min((i+1)*edges, len(r.points)-1)]
	if passes := a.X > p.X != (b.X > p.X); passes {
		n = 1
	}
	switch {
	case p.Y < box.Min.Y: // a path that is all to the north passes as its chord does
		return n, true
	case level < 0:
		hand := o.side(a, b, p)
		if hand < 0 != (b.X > a.X) {
			n = 0
		}
		return n, hand != 0
	}
	n = 0
	for j := i * runLength; j < (i+1)*runLength && j*(edges/runLength) < len(r.points)-1; j++ {
		more, sure := o.crossings(r, p, level-1, j)
		if !sure {
			return 0, false
		}
		n += more
	}
	return n, true
}

// side is that of the plane, or on the globe one that is 0 within a millimetre of the edge.
func (o *Outline) side(a, b, p Point) int {
	if !o.onGlobe {
		return side(a, b, p)
	}
	const near = 1e-10 // radians; more than onArc, and than coverMargin
	u, v, w := toVector(a), toVector(b), toVector(p)
	switch {
	case s2.DistanceFromSegment(w, u, v) < near:
		return 0
	case s2.RobustSign(u, v, w) == s2.Clockwise:
		return -1
	}
	return 1
}

// RelatePoint returns how a point at the given location lies to the polygons.
func (*Outline) RelatePoint(loc Location) Topology { return relatePoint(loc, 2) }
