package geo

import (
	"cmp"
	"slices"
)

// MBR is a shape's minimum bounding rectangle. A rectangle with no width or
// height is a line or a point, and has that figure's interior.
type MBR struct {
	// On the globe Min.X is the western limit, and Max.X exceeds 180 if the
	// rectangle crosses the antimeridian.
	Box
	wraps bool
}

// Relate returns how m lies to n.
func (m MBR) Relate(n MBR) Topology {
	x, y := relateSpans(m.x(), n.x()), relateSpans(m.y(), n.y())
	if m.wraps {
		x = relateLongitudes(m.x(), n.x())
	}
	t := Topology{
		rectangles: true,
		dimA:       x.dimA + y.dimA, dimB: x.dimB + y.dimB,
		meet:     x.meet && y.meet,
		aOutside: x.aOutside || y.aOutside, bOutside: x.bOutside || y.bOutside,
		interiors: x.interiors + y.interiors,
	}
	if x.interiors == apart || y.interiors == apart {
		t.interiors = apart
	}
	return t
}

// RelateBox returns how a box of coordinates lies to m.
func (m MBR) RelateBox(b Box) Topology {
	// Most rows that a filter sees are points well inside.
	if p := b.Min; p == b.Max && !m.wraps && m.Min.X < p.X && p.X < m.Max.X && m.Min.Y < p.Y && p.Y < m.Max.Y {
		return Topology{dimB: 2, meet: true, bOutside: true, rectangles: true}
	}
	return MBR{b, m.wraps}.Relate(m)
}

// Classify reports where in m the cell lies, if all of it is in the interior
// or all of it is outside.
func (m MBR) Classify(cell Box) (loc Location, uniform bool) {
	t := m.RelateBox(cell)
	if !t.meet {
		return Exterior, true
	}
	inside := func(p Point) bool { return m.RelateBox(BoxAt(p)).interiors != apart }
	return Interior, !t.aOutside && inside(cell.Min) && inside(cell.Max)
}

func relateSpans(a, b Span) Topology {
	t := Topology{
		meet:     a.Lo <= b.Hi && b.Lo <= a.Hi,
		aOutside: a.Lo < b.Lo || a.Hi > b.Hi, bOutside: b.Lo < a.Lo || b.Hi > a.Hi,
		interiors: apart,
	}
	if a.Lo < a.Hi {
		t.dimA = 1
	}
	if b.Lo < b.Hi {
		t.dimB = 1
	}
	if a == b || a.Lo < b.Hi && b.Lo < a.Hi {
		t.interiors = min(t.dimA, t.dimB)
	}
	return t
}

func relateLongitudes(a, b Span) Topology {
	t := relateSpans(a, b)
	for _, u := range [...]Topology{relateSpans(a.Shift(360), b), relateSpans(a, b.Shift(360))} {
		t.meet = t.meet || u.meet
		t.aOutside, t.bOutside = t.aOutside && u.aOutside, t.bOutside && u.bOutside
		t.interiors = max(t.interiors, u.interiors)
	}
	if a == allLongitudes || b == allLongitudes {
		t.meet, t.interiors = true, min(t.dimA, t.dimB)
		t.aOutside, t.bOutside = b != allLongitudes, a != allLongitudes
	}
	return t
}

var allLongitudes = Span{-180, 180}

// coverLongitudes returns the shortest range that covers the given ones: all
// but the widest gap between them. It reorders spans.
func coverLongitudes(spans []Span) Span {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Lo, b.Lo) })
	east := slices.MaxFunc(spans, func(a, b Span) int { return cmp.Compare(a.Hi, b.Hi) }).Hi
	best, widest := Span{spans[0].Lo, east}, spans[0].Lo+360-east
	reached := max(spans[0].Hi, east-360)
	for _, s := range spans[1:] {
		if gap := s.Lo - reached; gap > widest {
			best, widest = Span{s.Lo, max(reached+360, east)}, gap
		}
		reached = max(reached, s.Hi)
	}
	if widest <= 0 {
		return allLongitudes
	}
	return best
}

// coverMargin is in degrees. onArc is 3e-10 degrees of longitude at latitude 89.9.
const coverMargin = 1e-9

// cover returns a box that holds every spelling of every point that counts as
// in m. On the globe that takes a margin for onArc, and all longitudes next to
// the antimeridian or a pole, where one place has several.
func (m MBR) cover() Box {
	if !m.wraps {
		return m.Box
	}
	x, y := m.x().Widen(0, coverMargin), m.y().Widen(0, coverMargin)
	if x.Lo < -180 || x.Hi > 180 || y.Abs().Hi > 89.9 {
		x = allLongitudes
	}
	return Box{Point{X: x.Lo, Y: max(y.Lo, -90)}, Point{X: x.Hi, Y: min(y.Hi, 90)}}
}
