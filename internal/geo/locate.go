package geo

import (
	"math"
	"slices"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// Location is where a point lies in a shape.
type Location uint8

// A polygon's boundary is its rings, and a line's is its two ends. A point has
// none.
const (
	Exterior Location = iota
	Boundary
	Interior
)

// Locate returns where p lies in s. On the plane the answer is exact.
func (s *Shape) Locate(p Point) Location {
	if b := s.edgeBands(); b != nil && b.ofOnePolygon {
		return b.locate(s.edges, p)
	}
	if !s.Cover().Intersects(BoxAt(p)) {
		return Exterior
	}
	var v s2.Point
	if s.earth != nil {
		if loc, sure := s.outline().Locate(p); sure {
			return loc
		}
		v = toVector(p)
	}
	var rings []int // the polygons on whose rings p lies
	var onLine, onPoint bool
	s.anyEdge(BoxAt(p), func(i int) bool {
		e := &s.edges[i]
		if s.earth == nil && side(e.a, e.b, p) != 0 || s.earth != nil && s.arcDistance(i, v) > onArc {
			return false
		}
		onLine, onPoint = onLine || e.owner == ofLine, onPoint || e.owner == ofPoint
		if e.owner >= 0 {
			rings = append(rings, e.owner)
		}
		return false
	})
	switch {
	case s.dim == 2 && s.earth == nil && s.ringsEnclose(p, rings):
		return Interior
	case rings != nil:
		return Boundary
	case s.loopsContain(v):
		return Interior
	case onLine && s.endsAt(p)%2 == 1:
		return Boundary
	case onLine || onPoint:
		return Interior
	}
	return Exterior
}

func (s *Shape) arcDistance(i int, v s2.Point) s1.Angle {
	return s2.DistanceFromSegment(v, s.arcs[i].V0, s.arcs[i].V1)
}

// endsAt counts the lines that end at p. An even number join up there.
func (s *Shape) endsAt(p Point) (n int) {
	for _, end := range s.ends {
		if end == p || s.earth != nil && toVector(end) == toVector(p) {
			n++
		}
	}
	return n
}

// ringsEnclose reports whether a ray from p crosses the rings of some polygon,
// other than those listed, an odd number of times.
func (s *Shape) ringsEnclose(p Point, except []int) bool {
	odd := make([]int, 0, 8)
	s.anyEdge(Box{p, Point{X: s.mbr.Max.X, Y: p.Y}}, func(i int) bool {
		e := &s.edges[i]
		rising := e.b.Y > p.Y
		if e.owner < 0 || rising == (e.a.Y > p.Y) || rising != (side(e.a, e.b, p) > 0) || slices.Contains(except, e.owner) {
			return false
		}
		if at := slices.Index(odd, e.owner); at >= 0 {
			odd = slices.Delete(odd, at, at+1)
		} else {
			odd = append(odd, e.owner)
		}
		return false
	})
	return len(odd) > 0
}

func (s *Shape) loopsContain(v s2.Point) bool {
	for _, loops := range s.polygons {
		inside := false
		for _, loop := range loops {
			inside = inside != loop.ContainsPoint(v)
		}
		if inside {
			return true
		}
	}
	return false
}

// Classify returns the Location of every point of cell, if it can tell that
// they all have the same one.
func (s *Shape) Classify(cell Box) (loc Location, uniform bool) {
	if cell.Min == cell.Max {
		return s.Locate(cell.Min), true
	}
	if !s.Cover().Intersects(cell) {
		return Exterior, true
	}
	// A cell that no edge enters is all on one side of the boundary.
	mayEnter := func(i int) bool { return !lineMisses(s.edges[i].a, s.edges[i].b, cell) }
	if s.earth != nil {
		centre := toVector(cell.centre())
		radius := s1.Angle(angleSpan(cell.centre(), cell).Hi) + arcError
		mayEnter = func(i int) bool { return radius > math.Pi/2 || s.arcDistance(i, centre) <= radius }
	}
	if s.anyEdge(cell, mayEnter) {
		return Exterior, false
	}
	return s.Locate(cell.Min), true
}

// arcError exceeds the error of arcDistance, which grows to 3e-8 radians near a
// right angle and near the antipode.
const arcError = 1e-7
