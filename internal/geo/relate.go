package geo

import (
	"errors"

	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/geom"
)

var (
	// ErrInvalid is returned for a geometry that breaks the OpenGIS rules, by
	// operations that have no meaning for one.
	ErrInvalid = errors.New("invalid geometry")
	// ErrTooLarge is returned for geographic shapes that no flat map can show
	// with their edges straight.
	ErrTooLarge = errors.New("the shapes do not fit in one hemisphere")
)

// RelatePoint returns how a point at the given location lies to s.
func (s *Shape) RelatePoint(loc Location) Topology {
	t := relatePoint(loc, s.dim)
	t.bOutside = loc != Interior || s.dim > 0 || !s.isOnePlace()
	return t
}

// relatePoint is RelatePoint for a shape that has more than that point.
func relatePoint(loc Location, dim int8) Topology {
	t := Topology{dimB: dim, interiors: apart, meet: loc != Exterior, aOutside: loc == Exterior, bOutside: true}
	if loc == Interior {
		t.interiors = 0
	}
	return t
}

func (s *Shape) isOnePlace() bool {
	if _, ok := s.Point(); ok || s.earth == nil {
		return ok
	}
	for i := range s.arcs {
		if s.arcDistance(i, s.arcs[0].V0) > onArc {
			return false
		}
	}
	return true
}

// Test reports whether the predicate holds of s and t, and whether it is
// defined for them. It cannot fail if their covers are disjoint.
func (s *Shape) Test(p Predicate, t *Shape) (holds, defined bool, err error) {
	top := Topology{dimA: s.dim, dimB: t.dim, interiors: apart, aOutside: true, bOutside: true}
	switch {
	case !s.Cover().Intersects(t.Cover()):
	case s.dim == 0:
		top = s.relatePoints(t)
	case t.dim == 0:
		top = t.relatePoints(s).Transpose()
	case !s.intersects(t):
	case p == Intersects || p == Disjoint:
		top.meet = true
	default:
		if top, err = s.relateByOverlay(t); err != nil {
			return false, false, err
		}
	}
	holds, defined = top.Test(p)
	return holds, defined, nil
}

// TestMayFail reports whether there is a shape with which Test of s can fail.
func (s *Shape) TestMayFail(p Predicate) bool { return s.dim > 0 && p != Intersects && p != Disjoint }

// relatePoints relates s, which has only points, to t.
func (s *Shape) relatePoints(t *Shape) Topology {
	top := Topology{dimB: t.dim, interiors: apart, bOutside: t.dim > 0}
	for p := range s.vertices {
		at := t.RelatePoint(t.Locate(p))
		top.interiors = max(top.interiors, at.interiors)
		top.meet, top.aOutside = top.meet || at.meet, top.aOutside || at.aOutside
	}
	for p := range t.vertices {
		if top.bOutside {
			break
		}
		top.bOutside = s.Locate(p) == Exterior
	}
	return top
}

// intersects reports whether a vertex of one shape is in the other, or two of
// their edges cross.
func (s *Shape) intersects(t *Shape) bool {
	if !s.Cover().Intersects(t.Cover()) {
		return false
	}
	for _, pair := range [...][2]*Shape{{s, t}, {t, s}} {
		for p := range pair[0].vertices {
			if pair[1].Locate(p) != Exterior {
				return true
			}
		}
	}
	for i, e := range s.edges {
		crosses := func(j int) bool {
			if s.earth == nil {
				return segmentsCross(e.a, e.b, t.edges[j].a, t.edges[j].b)
			}
			return s2.CrossingSign(s.arcs[i].V0, s.arcs[i].V1, t.arcs[j].V0, t.arcs[j].V1) == s2.Cross
		}
		if t.anyEdge(e.cover, crosses) {
			return true
		}
	}
	return false
}

func (s *Shape) relateByOverlay(t *Shape) (Topology, error) {
	flat, err := flatten(s, t)
	if err != nil {
		return Topology{}, err
	}
	m, err := guarded(func() (string, error) { return geom.Relate(flat[0], flat[1]) }, flat...)
	if err != nil {
		return Topology{}, err
	}
	// The rows of m are A's interior, boundary and exterior; the columns are B's.
	top := Topology{
		dimA: s.dim, dimB: t.dim, interiors: apart, meet: true,
		aOutside: m[2] != 'F' || m[5] != 'F', bOutside: m[6] != 'F' || m[7] != 'F',
	}
	if m[0] != 'F' {
		top.interiors = int8(m[0] - '0')
	}
	return top, nil
}

// IsValid reports whether s keeps the OpenGIS rules: rings that do not cross,
// holes inside their shells, and so on.
func (s *Shape) IsValid() (bool, error) {
	if s.dim < 2 {
		return s.geometry.Validate() == nil, nil
	}
	flat, err := flatten(s)
	if err != nil {
		return false, err
	}
	if err := checkMagnitude(flat[0]); err != nil {
		return false, err
	}
	return flat[0].Validate() == nil, nil
}

// flatten returns planar geometries with the topology of the shapes.
func flatten(shapes ...*Shape) ([]geom.Geometry, error) {
	flat := make([]geom.Geometry, len(shapes))
	var vertices []s2.Point
	for i, s := range shapes {
		flat[i] = s.seamless
		for _, arc := range s.arcs {
			vertices = append(vertices, arc.V0, arc.V1)
		}
	}
	if vertices == nil {
		return flat, nil
	}
	project, ok := gnomonic(vertices)
	if !ok {
		return nil, ErrTooLarge
	}
	for i := range flat {
		flat[i] = flat[i].TransformXY(project)
	}
	return flat, nil
}

// gnomonic returns a projection in which every great circle is a straight line, if there is one
// that shows all the vertices.
func gnomonic(vertices []s2.Point) (project func(Point) Point, ok bool) {
	centre, ok := hemisphere(vertices)
	if !ok {
		return nil, false
	}
	across := centre.Ortho()
	up := centre.Cross(across)
	return func(p Point) Point {
		// The overlay joins what is within 512 units in the last place. The
		// offset keeps that unit above the error of the vectors, so that a
		// vertex on another shape's edge stays on it.
		v := toVector(p)
		return Point{X: 1 + v.Dot(across)/v.Dot(centre.Vector), Y: 1 + v.Dot(up)/v.Dot(centre.Vector)}
	}, true
}

// IsSimple reports whether no member of s crosses or touches itself.
func (s *Shape) IsSimple() (bool, error) {
	flat, err := flatten(s)
	if err != nil {
		return false, err
	}
	return isSimple(flat[0]), nil
}

func isSimple(g geom.Geometry) bool {
	if simple, defined := g.IsSimple(); defined {
		return simple
	}
	collection := g.MustAsGeometryCollection()
	for i := range collection.NumGeometries() {
		if !isSimple(collection.GeometryN(i)) {
			return false
		}
	}
	return true
}
