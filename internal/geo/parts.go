package geo

import (
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// parts is a geometry as lists of vertices, which can be edited.
type parts struct {
	polygons [][][]Point
	lines    [][]Point
	points   []geom.Geometry
}

func takeApart(g geom.Geometry) (p parts) {
	for _, part := range g.Dump() {
		switch {
		case part.IsPolygon():
			var rings [][]Point
			for _, ring := range part.MustAsPolygon().Coordinates() {
				rings = append(rings, vertices(ring))
			}
			p.polygons = append(p.polygons, rings)
		case part.IsLineString():
			p.lines = append(p.lines, vertices(part.DumpCoordinates()))
		default:
			p.points = append(p.points, part)
		}
	}
	return p
}

// paths returns the rings and the lines.
func (p parts) paths() [][]Point { return append(slices.Concat(p.polygons...), p.lines...) }

// redrawn returns the parts, not all points, with each path edited, as the narrowest type that
// holds them. It returns the fallback if an edge has moved across a vertex that it all but touched.
func (p parts) redrawn(edit func([]Point) []Point, fallback geom.Geometry) geom.Geometry {
	draw := func(paths [][]Point) (lines []geom.LineString) {
		for _, path := range paths {
			lines = append(lines, lineThrough(edit(path)))
		}
		return lines
	}
	var all []geom.Geometry
	var polygons []geom.Polygon
	for _, rings := range p.polygons {
		polygon := geom.NewPolygon(draw(rings))
		polygons, all = append(polygons, polygon), append(all, polygon.AsGeometry())
	}
	lines := draw(p.lines)
	for _, line := range lines {
		all = append(all, line.AsGeometry())
	}
	var whole geom.Geometry
	switch all = append(all, p.points...); len(all) {
	case 1:
		whole = all[0]
	case len(polygons):
		whole = geom.NewMultiPolygon(polygons).AsGeometry()
	case len(lines):
		whole = geom.NewMultiLineString(lines).AsGeometry()
	default:
		whole = geom.NewGeometryCollection(all).AsGeometry()
	}
	if whole.Validate() != nil {
		return fallback
	}
	return whole
}

func vertexSet(g geom.Geometry) map[Point]bool {
	set := map[Point]bool{}
	for _, p := range vertices(g.DumpCoordinates()) {
		set[p] = true
	}
	return set
}

func vertices(path geom.Sequence) []Point {
	points := make([]Point, path.Length())
	for i := range points {
		points[i] = path.GetXY(i)
	}
	return points
}

func lineThrough(points []Point) geom.LineString {
	coordinates := make([]float64, 0, 2*len(points))
	for _, p := range points {
		coordinates = append(coordinates, p.X, p.Y)
	}
	return geom.NewLineString(geom.NewSequence(coordinates, geom.DimXY))
}

// polygonWithin closes a ring.
func polygonWithin(ring []Point) geom.Polygon {
	return geom.NewPolygon([]geom.LineString{lineThrough(append(ring, ring[0]))})
}

// signedArea is positive if a closed ring runs anticlockwise.
func signedArea(ring []Point) (area float64) {
	for i := 2; i < len(ring); i++ {
		area += ring[i-1].Sub(ring[0]).Cross(ring[i].Sub(ring[0])) / 2
	}
	return area
}
