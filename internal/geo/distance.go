package geo

import (
	"math"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/rtree"
)

// PointDistance returns the distance between two points: in metres on a
// spheroid, or in their own unit if earth is nil.
func PointDistance(p, q Point, earth *Spheroid) float64 {
	if earth == nil {
		return planarDistance(p, q)
	}
	return earth.Distance(p, q)
}

// Distance returns the least PointDistance between s and t. It is not finite
// if it overflows.
func (s *Shape) Distance(t *Shape) float64 {
	if s.dim+t.dim > 0 && s.intersects(t) {
		return 0
	}
	// Edges that do not cross are closest at an end of one of them.
	d := math.Inf(1)
	for _, pair := range [...][2]*Shape{{s, t}, {t, s}} {
		for p := range pair[0].vertices {
			d = min(d, pair[1].edgeDistance(p))
		}
	}
	return d
}

// DistanceTo returns the least PointDistance between p and s.
func (s *Shape) DistanceTo(p Point) float64 {
	if s.dim > 0 && s.Locate(p) != Exterior {
		return 0
	}
	return s.edgeDistance(p)
}

func (s *Shape) edgeDistance(p Point) float64 {
	d := math.Inf(1)
	if s.earth != nil {
		// The nearest arc on the sphere need not be the nearest on the spheroid.
		v := toVector(p)
		for i, e := range s.edges {
			if s.earth.metres(Span{Lo: s.arcDistance(i, v).Radians() - arcError}).Lo < d {
				d = min(d, s.earth.Distance(p, e.a), s.earth.Distance(p, e.b))
				if arc := s.arcs[i]; arc.V0 != arc.V1 {
					// From a right angle away the whole arc is as near, and the foot may be anywhere.
					if foot := s2.Project(v, arc.V0, arc.V1); foot != arc.V0 && foot != arc.V1 && s.arcDistance(i, foot) <= arcError {
						d = min(d, s.earth.Distance(p, fromVector(foot)))
					}
				}
			}
		}
		return d
	}
	index := s.edgeIndex()
	if index == nil {
		for _, e := range s.edges {
			d = min(d, segmentDistance(p, e.a, e.b))
		}
		return d
	}
	// The slack makes the result the same as that of the loop above.
	slack := s.roundingNear(BoxAt(p))
	_ = index.PrioritySearch(BoxAt(p).rtree(), func(i int) error { // it returns only errors other than Stop
		e := &s.edges[i]
		if planarSpan(p, e.cover).Lo > d+slack {
			return rtree.Stop
		}
		d = min(d, segmentDistance(p, e.a, e.b))
		return nil
	})
	return d
}

func planarSpan(q Point, cell Box) Span {
	return EuclideanSpan([]float64{cell.Min.X, cell.Min.Y}, []float64{cell.Max.X, cell.Max.Y}, []float64{q.X, q.Y})
}

// roundingNear bounds the error of a planar distance between s and the cell.
// The constant term covers underflow.
func (s *Shape) roundingNear(cell Box) float64 {
	size := s.mbr.union(cell).magnitude()
	if size > maxCoordinate {
		return math.Inf(1)
	}
	return size*1e-13 + 1e-150
}

// DistanceSpan bounds the distance from s to any point or shape within cell.
// Its upper end is not finite if that distance could overflow.
func (s *Shape) DistanceSpan(cell Box) Span {
	q, single := s.Point()
	switch {
	case s.earth == nil && single:
		return planarSpan(q, cell).Widen(0, s.roundingNear(cell))
	case s.earth == nil:
		d := s.DistanceTo(cell.centre())
		return Span{d, d}.Widen(0, planarSpan(cell.centre(), cell).Hi+s.roundingNear(cell))
	case single && cell.Min == cell.Max:
		// Swapping the points can change the last place.
		d := s.earth.Distance(q, cell.Min)
		return Span{d, d}.Widen(1e-13, 0)
	case single:
		return s.earth.metres(angleSpan(q, cell))
	}
	var angle s1.Angle
	if s.Locate(cell.centre()) == Exterior {
		v := toVector(cell.centre())
		angle = s1.InfAngle()
		for i := range s.arcs {
			angle = min(angle, s.arcDistance(i, v))
		}
	}
	return s.earth.metres(Span{angle.Radians(), angle.Radians()}.Widen(0, angleSpan(cell.centre(), cell).Hi+2*arcError))
}

// Length returns the summed PointDistance along the lines and rings of s.
func (s *Shape) Length() (sum float64) {
	for _, part := range s.geometry.Dump() {
		if part.IsPolygon() {
			sum += NewShape(part.Boundary(), s.earth).Length()
			continue
		}
		sum += Path{vertices(part.DumpCoordinates()), s.earth}.Length()
	}
	return sum
}
