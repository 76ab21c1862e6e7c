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

// A Style says how a buffer goes round points, the ends of lines, and corners.
type Style struct {
	// These are how many sides a whole circle would have. With none, a point becomes a square,
	// an end is flat, and a corner is mitred.
	PointSides, EndSides, JoinSides int
	// MitreLimit is how far a mitre may reach, as a multiple of the distance.
	MitreLimit float64
}

// Round is MySQL's default.
var Round = Style{PointSides: pointsPerCircle, EndSides: pointsPerCircle, JoinSides: pointsPerCircle}

// Fineness is how many times the work of Round the style may take.
func (s Style) Fineness() int {
	return (max(s.PointSides, s.EndSides, s.JoinSides, 1) + pointsPerCircle - 1) / pointsPerCircle
}

// Buffer returns the points within a distance of the planar geometry g. A
// negative distance shrinks its polygons, and leaves nothing of the rest.
func Buffer(g geom.Geometry, distance float64, style Style) (geom.Geometry, error) {
	if n, most := g.DumpCoordinates().Length(), maxBufferVertices/style.Fineness(); n > most {
		return geom.Geometry{}, fmt.Errorf("%w: it has %d vertices, and a buffer with such circles takes at most %d", ErrInvalid, n, most)
	}
	if math.Abs(distance) > maxCoordinate {
		return geom.Geometry{}, fmt.Errorf("%w: distances beyond %g overflow", ErrInvalid, maxCoordinate)
	}
	return guarded(func() (geom.Geometry, error) {
		var parts []geom.Geometry
		for _, part := range g.Dump() {
			grown, err := bufferPart(part, distance, style)
			if err != nil {
				return geom.Geometry{}, err
			}
			parts = append(parts, grown)
		}
		return unite(parts)
	}, g)
}

func bufferPart(part geom.Geometry, distance float64, style Style) (geom.Geometry, error) {
	b := brush{Style: style, radius: math.Abs(distance)}
	switch {
	case part.IsPolygon():
		b.hand = math.Copysign(1, distance)
		for _, ring := range part.MustAsPolygon().ForceCCW().Coordinates() {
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
		if b.dot(p); b.pieces == nil {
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
	Style
	radius float64
	// hand is 0 for a line. For a ring it is 1 if the buffer grows to its right, and -1 if to its left.
	hand   float64
	pieces []geom.Geometry
}

func (b *brush) dot(p Point) {
	if r := b.radius; b.PointSides == 0 {
		b.add([]Point{{X: p.X - r, Y: p.Y - r}, {X: p.X + r, Y: p.Y - r}, {X: p.X + r, Y: p.Y + r}, {X: p.X - r, Y: p.Y + r}})
		return
	}
	sides := max(b.PointSides, 3)
	b.add(b.arc(nil, p, Point{X: 1}, 2*math.Pi/float64(sides), sides))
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
	closed := b.hand != 0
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
	if b.hand*in.Cross(out) < 0 { // a mitre on the other hand could come out of the polygon's far side
		return
	}
	reverses := in.Dot(out) < 0 && math.Abs(in.Cross(out)) < 1e-15
	if in.Cross(out) < 0 && !reverses {
		in, out = out.Scale(-1), in.Scale(-1)
	}
	sweep := math.Atan2(math.Abs(in.Cross(out)), in.Dot(out))
	fan := []Point{p}
	switch {
	case reverses && b.EndSides == 0:
		return
	case reverses: // as in MySQL, an odd number of sides makes the first chord a short one
		sides := max(b.EndSides, 4)
		step, between := 2*math.Pi/float64(sides), (sides-1)/2
		fan = b.arc(append(fan, p.Add(in.Scale(b.radius))), p, rotated(in, math.Pi-step*float64(between)), step, between)
	case b.JoinSides == 0:
		bisector := in.Add(out)
		tip := bisector.Scale(2 / bisector.Dot(bisector)) // where the two sides meet
		if limit := max(b.MitreLimit, 1); !(tip.Length() <= limit) {
			tip = rotated(in, sweep/2).Scale(limit)
		}
		fan = append(fan, p.Add(in.Scale(b.radius)), p.Add(tip.Scale(b.radius)))
	default:
		steps := math.Ceil(sweep*float64(b.JoinSides)/(2*math.Pi) - 1e-9)
		fan = b.arc(fan, p, in, sweep/steps, int(steps))
	}
	b.add(append(fan, p.Add(out.Scale(b.radius))))
}

// arc appends n points about centre, each a step anticlockwise from the last.
func (b *brush) arc(dst []Point, centre, from Point, step float64, n int) []Point {
	for i := range n {
		dst = append(dst, centre.Add(rotated(from, step*float64(i)).Scale(b.radius)))
	}
	return dst
}

func rotated(v Point, angle float64) Point {
	sin, cos := sinCos(angle)
	return Point{X: v.X*cos - v.Y*sin, Y: v.X*sin + v.Y*cos}
}

// add keeps a piece unless rounding has left it with no area.
func (b *brush) add(ring []Point) {
	if piece := polygonWithin(ring); piece.Validate() == nil {
		b.pieces = append(b.pieces, piece.AsGeometry())
	}
}
