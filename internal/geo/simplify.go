package geo

import (
	"context"
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// Simplify drops vertices of a planar geometry by the Douglas-Peucker algorithm, and with them
// the lines and rings that collapse. The result may be empty, or cross itself.
//
// It keeps the vertices that MySQL keeps. simplefeatures' own would keep others, since it
// always keeps the first of a ring, and cannot be stopped.
func Simplify(ctx context.Context, g geom.Geometry, tolerance float64) (geom.Geometry, error) {
	if err := checkMagnitude(g); err != nil {
		return geom.Geometry{}, err
	}
	return simplifier{ctx, tolerance}.geometry(g), ctx.Err()
}

type simplifier struct {
	ctx       context.Context
	tolerance float64
}

func (s simplifier) geometry(g geom.Geometry) geom.Geometry {
	switch g.Type() {
	case geom.TypeLineString:
		return s.line(g.MustAsLineString()).AsGeometry()
	case geom.TypePolygon:
		return s.polygon(g.MustAsPolygon()).AsGeometry()
	case geom.TypeMultiLineString:
		lines := g.MustAsMultiLineString()
		return geom.NewMultiLineString(survivors(lines.NumLineStrings(), lines.LineStringN, s.line)).AsGeometry()
	case geom.TypeMultiPolygon:
		polygons := g.MustAsMultiPolygon()
		return geom.NewMultiPolygon(survivors(polygons.NumPolygons(), polygons.PolygonN, s.polygon)).AsGeometry()
	case geom.TypeGeometryCollection:
		members := g.MustAsGeometryCollection()
		return geom.NewGeometryCollection(survivors(members.NumGeometries(), members.GeometryN, s.geometry)).AsGeometry()
	default:
		return g
	}
}

func survivors[G interface{ IsEmpty() bool }](n int, member func(int) G, simplify func(G) G) (left []G) {
	for i := range n {
		if g := simplify(member(i)); !g.IsEmpty() {
			left = append(left, g)
		}
	}
	return left
}

func (s simplifier) line(line geom.LineString) geom.LineString {
	kept := s.path(vertices(line.Coordinates()))
	if len(kept) == 2 && kept[0] == kept[1] {
		return geom.LineString{}
	}
	return lineThrough(kept)
}

func (s simplifier) polygon(p geom.Polygon) geom.Polygon {
	p = p.ForceCCW()
	shell := s.ring(p.ExteriorRing())
	if shell.IsEmpty() {
		return geom.Polygon{}
	}
	return geom.NewPolygon(append([]geom.LineString{shell}, survivors(p.NumInteriorRings(), p.InteriorRingN, s.ring)...))
}

// ring starts from a vertex that is the farthest from another, and so is a true corner. If the
// ring then collapses or turns inside out, it tries some others.
func (s simplifier) ring(closed geom.LineString) geom.LineString {
	ring := vertices(closed.Coordinates())
	n, area, start := len(ring), signedArea(ring), 0
	for _, shift := range [...]int{0, n / 4, n / 8, n / 4} {
		from := ring[(start+shift)%n]
		start, _ = farthest(ring, func(p Point) float64 { return planarDistance(p, from) })
		kept := s.path(slices.Concat(ring[start:], ring[:start+1]))
		if after := signedArea(kept); len(kept) > 3 && after > 0 == (area > 0) && after < 0 == (area < 0) {
			return lineThrough(kept)
		}
	}
	return geom.LineString{}
}

// path keeps the two ends, and between two that are kept, the farthest if it is too far.
func (s simplifier) path(points []Point) []Point {
	kept, last := []Point{points[0]}, 0
	for ahead := []int{len(points) - 1}; len(ahead) > 0 && s.ctx.Err() == nil; {
		next := ahead[len(ahead)-1]
		i, d := farthest(points[last+1:next], func(p Point) float64 { return segmentDistance(p, points[last], points[next]) })
		if d > s.tolerance {
			ahead = append(ahead, last+1+i)
		} else {
			kept, last, ahead = append(kept, points[next]), next, ahead[:len(ahead)-1]
		}
	}
	return kept
}

// farthest returns the first of the points with the greatest distance.
func farthest(points []Point, distance func(Point) float64) (at int, greatest float64) {
	for i, p := range points {
		if d := distance(p); d > greatest {
			at, greatest = i, d
		}
	}
	return at, greatest
}
