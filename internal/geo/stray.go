package geo

import (
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// simplefeatures ties the parts of an overlay's operands together with lines of its own,
// and leaves a vertex wherever one of those crosses an edge. Such a stray vertex is
// rounded, and so bends the edge: the union of a polygon and a distant point would no
// longer cover the polygon. A line is even cut in two there.

// strayTolerance is how far from its edge a stray vertex may lie, as a share of the largest
// coordinate. It is the 512 units in the last place within which simplefeatures puts a
// point on a line.
const strayTolerance = 0x1p-43

// overlaid runs one of simplefeatures' overlays.
func overlaid(operation func(a, b geom.Geometry) (geom.Geometry, error), a, b geom.Geometry) (geom.Geometry, error) {
	result, err := operation(a, b)
	if err != nil {
		return result, err
	}
	return withoutStrays(result, a, b), nil
}

// withoutStrays returns the result of an overlay less the vertices that no operand has, and
// at which it neither turns nor branches.
func withoutStrays(result geom.Geometry, operands ...geom.Geometry) geom.Geometry {
	strays := findStrays(result, geom.NewGeometryCollection(operands).AsGeometry())
	if len(strays) == 0 {
		return result
	}
	var polygons []geom.Polygon
	var paths [][]Point
	var points []geom.Geometry
	for _, part := range result.Dump() {
		switch {
		case part.IsPolygon():
			polygons = append(polygons, strays.fromPolygon(part.MustAsPolygon()))
		case part.IsLineString():
			paths = append(paths, vertices(part.MustAsLineString().Coordinates()))
		default:
			points = append(points, part)
		}
	}
	var lines []geom.LineString
	for _, path := range strays.rejoin(paths) {
		lines = append(lines, strays.fromPath(path))
	}
	if straightened := assemble(polygons, lines, points); straightened.Validate() == nil {
		return straightened
	}
	return result // an edge has moved across a vertex that it all but touched
}

type strays map[Point]bool

func findStrays(result, operands geom.Geometry) strays {
	given := map[Point]bool{}
	for _, p := range vertices(operands.DumpCoordinates()) {
		given[p] = true
	}
	neighbours := map[Point][]Point{}
	link := func(p, q Point) {
		if !given[p] {
			neighbours[p] = append(neighbours[p], q)
		}
	}
	for _, part := range result.Dump() {
		paths := []geom.Sequence{part.DumpCoordinates()}
		if part.IsPolygon() {
			paths = part.MustAsPolygon().Coordinates()
		}
		for _, path := range paths {
			for i := range path.Length() - 1 {
				link(path.GetXY(i), path.GetXY(i+1))
				link(path.GetXY(i+1), path.GetXY(i))
			}
		}
	}
	lo, hi, _ := operands.Envelope().MinMaxXYs()
	found, tolerance := strays{}, Box{lo, hi}.magnitude()*strayTolerance
	for p, ends := range neighbours {
		if len(ends) == 2 && segmentDistance(p, ends[0], ends[1]) <= tolerance {
			found[p] = true
		}
	}
	return found
}

func (s strays) fromPolygon(polygon geom.Polygon) geom.Polygon {
	var rings []geom.LineString
	for _, ring := range polygon.Coordinates() {
		rings = append(rings, s.fromPath(vertices(ring)))
	}
	return geom.NewPolygon(rings)
}

// fromPath leaves a ring as it is if too little of it would remain.
func (s strays) fromPath(path []Point) geom.LineString {
	kept := slices.DeleteFunc(slices.Clone(path), func(p Point) bool { return s[p] })
	closed := path[0] == path[len(path)-1]
	if closed && s[path[0]] && len(kept) > 0 {
		kept = append(kept, kept[0])
	}
	if closed && len(kept) < 4 {
		kept = path
	}
	return lineThrough(kept)
}

// rejoin makes one path of those that end at the same stray vertex.
func (s strays) rejoin(paths [][]Point) (joined [][]Point) {
	endingAt := map[Point][]int{}
	for i, path := range paths {
		for _, end := range [...]Point{path[0], path[len(path)-1]} {
			if s[end] {
				endingAt[end] = append(endingAt[end], i)
			}
		}
	}
	taken := make([]bool, len(paths))
	extend := func(path []Point) []Point {
		for {
			end := path[len(path)-1]
			at := slices.IndexFunc(endingAt[end], func(i int) bool { return !taken[i] })
			if at < 0 {
				return path
			}
			next := endingAt[end][at]
			if taken[next] = true; paths[next][0] != end {
				slices.Reverse(paths[next])
			}
			path = append(path, paths[next][1:]...)
		}
	}
	for i, path := range paths {
		if taken[i] {
			continue
		}
		taken[i] = true
		for range 2 { // at each end, which also restores its direction
			path = extend(path)
			slices.Reverse(path)
		}
		joined = append(joined, path)
	}
	return joined
}

// assemble returns some parts as the narrowest type that holds them. Not all are points.
func assemble(polygons []geom.Polygon, lines []geom.LineString, points []geom.Geometry) geom.Geometry {
	var parts []geom.Geometry
	for _, polygon := range polygons {
		parts = append(parts, polygon.AsGeometry())
	}
	for _, line := range lines {
		parts = append(parts, line.AsGeometry())
	}
	switch parts = append(parts, points...); len(parts) {
	case 1:
		return parts[0]
	case len(polygons):
		return geom.NewMultiPolygon(polygons).AsGeometry()
	case len(lines):
		return geom.NewMultiLineString(lines).AsGeometry()
	}
	return geom.NewGeometryCollection(parts).AsGeometry()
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
