package geo

import (
	"math"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// Sphere measures along great circles.
type Sphere struct {
	Radius float64
	// Degree is the size of a degree in radians, as a reference system states
	// it. Zero stands for multiplying by π and then dividing by 180, which
	// rounds differently.
	Degree float64
}

func (s Sphere) radians(p Point) Point {
	if s.Degree == 0 {
		return Point{X: p.X * math.Pi / 180, Y: p.Y * math.Pi / 180}
	}
	return Point{X: float64(p.X * s.Degree), Y: float64(p.Y * s.Degree)}
}

// Distance applies the haversine formula to two points that are in range.
func (s Sphere) Distance(p, q Point) float64 {
	p, q = s.radians(p), s.radians(q)
	north, _ := sinCos((q.Y - p.Y) / 2)
	east, _ := sinCos((q.X - p.X) / 2)
	_, cosP := sinCos(p.Y)
	_, cosQ := sinCos(q.Y)
	h := float64(north*north) + float64(cosP*cosQ*(east*east))
	return s.Radius * (2 * asin(math.Sqrt(min(h, 1))))
}

// DistanceSpan bounds the Distance from q to the points of cell.
func (s Sphere) DistanceSpan(q Point, cell Box) Span {
	return angleSpan(q, cell).Scale(s.Radius)
}

const degree = math.Pi / 180

// angleSpan bounds the angle in radians between q and the points of cell.
func angleSpan(q Point, cell Box) Span {
	h := HaversineSpan(q.Scale(degree), Box{cell.Min.Scale(degree), cell.Max.Scale(degree)})
	// The slack covers the differing sizes of a degree.
	return Span{2 * math.Asin(math.Sqrt(h.Lo)), 2 * math.Asin(math.Sqrt(h.Hi))}.Widen(1e-13, 1e-13)
}

// HaversineSpan bounds sin²(θ/2), where θ is the angle between q and a point
// of cell. Both are in radians, with latitudes between the poles.
func HaversineSpan(q Point, cell Box) Span {
	hav := func(x float64) float64 { s := math.Sin(x / 2); return s * s }
	cosQ := math.Cos(q.Y)
	var h Span
	if cell.Min == cell.Max {
		h.Lo = hav(cell.Min.Y-q.Y) + cosQ*math.Cos(cell.Min.Y)*hav(cell.Min.X-q.X)
		h.Hi = h.Lo
	} else {
		north, lat := cell.y().Shift(-q.Y).Abs(), cell.y().Abs()
		east := cell.x().Shift(-q.X)
		east = east.Shift(-2 * math.Pi * math.Round((east.Lo+east.Hi)/(4*math.Pi))).Abs()
		h.Lo = hav(north.Lo) + cosQ*math.Cos(lat.Hi)*hav(east.Lo)
		h.Hi = hav(north.Hi) + cosQ*math.Cos(lat.Lo)*hav(min(east.Hi, math.Pi))
	}
	h = h.Widen(1e-13, 0)
	return Span{min(max(h.Lo, 0), 1), min(max(h.Hi, 0), 1)}
}

// onArc is how near an arc, in radians, a point counts as on it: 64 nm on the
// Earth. A point on a meridian is rounded off it when it becomes a vector.
const onArc = s1.Angle(1e-14)

func toVector(p Point) s2.Point {
	if math.Abs(p.Y) == 90 {
		return s2.PointFromCoords(0, 0, p.Y)
	}
	if p.X == -180 {
		p.X = 180
	}
	return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Y, p.X))
}

func fromVector(v s2.Point) Point {
	ll := s2.LatLngFromPoint(v)
	return Point{X: ll.Lng.Degrees(), Y: ll.Lat.Degrees()}
}

// waypoint returns the middle of an edge whose ends are opposite, or so nearly that
// rounding would choose its course, and differently for each question asked of it.
// Between true antipodes it is the middle on the map.
func waypoint(a, b Point) (via Point, needed bool) {
	const nearly, truly = 1e-4, 1e-13 // radians
	if math.Abs(a.Y+b.Y) > nearly/degree {
		return via, false
	}
	switch sum := toVector(a).Add(toVector(b).Vector); {
	case sum.Norm() < truly:
		return a.Midpoint(b), true
	case sum.Norm() < nearly && a.X != b.X: // a meridian keeps its course
		return fromVector(s2.Point{Vector: sum}), true
	}
	return via, false
}

// arcMBR returns the bounds of the arc from a to b. It keeps the ends' own
// coordinates wherever they are the extremes.
func arcMBR(a, b Point, arc s2.Edge) MBR {
	m := MBR{Box: BoxAt(a).union(BoxAt(b)), wraps: true}
	if m.Max.X-m.Min.X > 180 {
		m.Min.X, m.Max.X = m.Max.X, m.Min.X+360
	}
	if a.X == b.X || math.Abs(a.Y) == 90 || math.Abs(b.Y) == 90 {
		return m
	}
	// The arc bulges if it is heading north at one end and south at the other.
	normal := arc.V0.PointCross(arc.V1)
	riseA, riseB := normal.Cross(arc.V0.Vector).Z, normal.Cross(arc.V1.Vector).Z
	top := min(math.Atan2(math.Hypot(normal.X, normal.Y), math.Abs(normal.Z))/degree, 90)
	if riseA > 0 && riseB < 0 {
		m.Max.Y = max(m.Max.Y, top)
	} else if riseA < 0 && riseB > 0 {
		m.Min.Y = min(m.Min.Y, -top)
	}
	return m
}

// smallerSide returns the loop that encloses the lesser part of the globe,
// whichever way the ring runs, or nil if the ring has no area.
func smallerSide(ring []s2.Edge) *s2.Loop {
	var vertices []s2.Point
	for _, e := range ring {
		if e.V0 != e.V1 {
			vertices = append(vertices, e.V0)
		}
	}
	if len(vertices) < 3 {
		return nil
	}
	loop := s2.LoopFromPoints(vertices)
	// Normalize goes by the turning angle, which says nothing of a ring that
	// crosses itself. The far side of the globe is a surer guide.
	if centre, ok := hemisphere(vertices); !ok {
		loop.Normalize()
	} else if loop.ContainsPoint(s2.Point{Vector: centre.Mul(-1)}) {
		loop.Invert()
	}
	return loop
}

// hemisphere looks for a point from which every vertex is less than 89° away.
func hemisphere(vertices []s2.Point) (centre s2.Point, ok bool) {
	for _, v := range vertices {
		centre.Vector = centre.Add(v.Vector)
	}
	// Adding a vertex that is too far away turns the sum towards it.
	for range 64 {
		unit, farthest := centre.Normalize(), vertices[0]
		for _, v := range vertices {
			if v.Dot(unit) < farthest.Dot(unit) {
				farthest = v
			}
		}
		if farthest.Dot(unit) > math.Cos(89*degree) {
			return s2.Point{Vector: unit}, true
		}
		centre.Vector = unit.Add(farthest.Mul(0.125))
	}
	return s2.Point{}, false
}
