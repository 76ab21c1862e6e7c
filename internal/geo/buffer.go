package geo

import (
	"fmt"
	"math"

	"github.com/peterstace/simplefeatures/geom"
)

const (
	// pointsPerCircle is MySQL's default.
	pointsPerCircle = 32
	// maxBufferVertices bounds the work of Buffer, whose pieces can each cross
	// all the others.
	maxBufferVertices = 10_000
)

// Buffer returns the points within a distance of the planar geometry g. A
// negative distance shrinks its polygons, and leaves nothing of the rest.
func Buffer(g geom.Geometry, distance float64) (geom.Geometry, error) {
	if n := g.DumpCoordinates().Length(); n > maxBufferVertices {
		return geom.Geometry{}, fmt.Errorf("%w: it has %d vertices, and a buffer takes at most %d", ErrInvalid, n, maxBufferVertices)
	}
	if math.Abs(distance) > maxCoordinate {
		return geom.Geometry{}, fmt.Errorf("%w: distances beyond %g overflow", ErrInvalid, maxCoordinate)
	}
	return guarded(func() (geom.Geometry, error) {
		var parts []geom.Geometry
		for _, part := range g.Dump() {
			grown, err := bufferPart(part, distance)
			if err != nil {
				return geom.Geometry{}, err
			}
			parts = append(parts, grown)
		}
		return unite(parts)
	}, g)
}

func bufferPart(part geom.Geometry, distance float64) (geom.Geometry, error) {
	b := brush{radius: math.Abs(distance)}
	switch {
	case part.IsPolygon():
		for _, ring := range part.MustAsPolygon().Coordinates() {
			b.stroke(ring)
		}
		band, err := unite(b.pieces)
		if err != nil {
			return geom.Geometry{}, err
		}
		if distance < 0 {
			return overlaid(geom.Difference, part, band)
		}
		return overlaid(geom.Union, part, band)
	case distance < 0:
	case part.IsLineString():
		b.stroke(part.MustAsLineString().Coordinates())
	default:
		p, _ := part.MustAsPoint().XY()
		b.add(b.arc(nil, p, Point{X: 1}, 2*math.Pi))
		if b.pieces == nil {
			return geom.Geometry{}, fmt.Errorf("a distance of %g is lost in rounding at %g %g", distance, p.X, p.Y)
		}
	}
	return unite(b.pieces)
}

// unite merges neighbours first. One overlay of all the pieces would intersect
// every pair of them, where this discards inner edges as it goes.
func unite(pieces []geom.Geometry) (geom.Geometry, error) {
	switch len(pieces) {
	case 0:
		return geom.Geometry{}, nil
	case 1:
		return pieces[0], nil
	}
	left, err := unite(pieces[:len(pieces)/2])
	if err != nil {
		return geom.Geometry{}, err
	}
	right, err := unite(pieces[len(pieces)/2:])
	if err != nil {
		return geom.Geometry{}, err
	}
	if err := checkCrossings(left, right); err != nil {
		return geom.Geometry{}, err
	}
	return overlaid(geom.Union, left, right)
}

// brush collects convex pieces whose union is the neighbourhood of a path: a
// rectangle along each edge, and a fan on the outside of each turn.
type brush struct {
	radius float64
	pieces []geom.Geometry
}

func (b *brush) stroke(path geom.Sequence) {
	points := []Point{path.GetXY(0)}
	for i := range path.Length() {
		if p := path.GetXY(i); p != points[len(points)-1] {
			points = append(points, p)
		}
	}
	last := len(points) - 1
	right := func(i int) Point {
		d := points[i+1].Sub(points[i])
		length := math.Hypot(d.X, d.Y)
		return Point{X: d.Y / length, Y: -d.X / length}
	}
	closed := points[0] == points[last]
	previous := right(0).Scale(-1) // an open end is a turn through 180°
	if closed {
		previous = right(last - 1)
	}
	for i := range last {
		p, q, normal := points[i], points[i+1], right(i)
		b.turn(p, previous, normal)
		offset := normal.Scale(b.radius)
		b.add([]Point{p, p.Add(offset), q.Add(offset), q, q.Sub(offset), p.Sub(offset)})
		previous = normal
	}
	if !closed {
		b.turn(points[last], previous, previous.Scale(-1))
	}
}

// turn fills the gap between two edges at p, given their right-hand normals.
func (b *brush) turn(p, in, out Point) {
	if in.Cross(out) < 0 && in != out.Scale(-1) {
		in, out = out.Scale(-1), in.Scale(-1)
	}
	sweep := math.Atan2(math.Abs(in.Cross(out)), in.Dot(out))
	b.add(append(b.arc([]Point{p}, p, in, sweep), p.Add(out.Scale(b.radius))))
}

// arc appends an anticlockwise arc about centre, without its last point.
func (b *brush) arc(dst []Point, centre, from Point, sweep float64) []Point {
	steps := math.Ceil(sweep*pointsPerCircle/(2*math.Pi) - 1e-9)
	for i := range int(steps) {
		sin, cos := sinCos(sweep * float64(i) / steps)
		dst = append(dst, centre.Add(Point{X: from.X*cos - from.Y*sin, Y: from.X*sin + from.Y*cos}.Scale(b.radius)))
	}
	return dst
}

// add keeps a piece unless rounding has left it with no area.
func (b *brush) add(ring []Point) {
	piece := geom.NewPolygon([]geom.LineString{lineThrough(append(ring, ring[0]))})
	if piece.Validate() == nil {
		b.pieces = append(b.pieces, piece.AsGeometry())
	}
}
