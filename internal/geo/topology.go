package geo

// Topology is how a shape A lies to a shape B: the part of their DE-9IM matrix
// that the named predicates read. Neither shape is empty.
type Topology struct {
	dimA, dimB int8
	interiors  int8 // the dimension of what the interiors share, or apart
	meet       bool // A and B share a point
	aOutside   bool // some of A is outside B
	bOutside   bool // some of B is outside A
	rectangles bool // A and B are MBRs
}

const apart = -1

// Transpose returns how B lies to A.
func (t Topology) Transpose() Topology {
	t.dimA, t.dimB = t.dimB, t.dimA
	t.aOutside, t.bOutside = t.bOutside, t.aOutside
	return t
}

// Predicate is a named relation between two shapes.
type Predicate uint8

// The predicates of the OpenGIS standard.
const (
	Intersects Predicate = iota
	Disjoint
	Contains
	Within
	Covers
	CoveredBy
	Equals
	Touches
	Crosses
	Overlaps
)

// Test reports whether p holds of A and B. SQL/MM leaves Touches, Crosses and
// Overlaps undefined for some dimensions, unless the shapes are MBRs.
func (t Topology) Test(p Predicate) (holds, defined bool) {
	share := t.interiors != apart
	switch p {
	case Intersects:
		return t.meet, true
	case Disjoint:
		return !t.meet, true
	case Contains:
		return share && !t.bOutside, true
	case Within:
		return share && !t.aOutside, true
	case Covers:
		return !t.bOutside, true
	case CoveredBy:
		return !t.aOutside, true
	case Equals:
		return !t.aOutside && !t.bOutside, true
	case Touches:
		return t.meet && !share, t.rectangles || t.dimA+t.dimB > 0
	case Crosses:
		if t.dimA == 1 && t.dimB == 1 {
			return t.interiors == 0, true
		}
		return t.dimA < t.dimB && share && t.aOutside, t.dimA < 2 && t.dimB > 0
	default:
		alike := t.dimA == t.dimB
		return alike && t.interiors == t.dimA && t.aOutside && t.bOutside, t.rectangles || alike
	}
}
