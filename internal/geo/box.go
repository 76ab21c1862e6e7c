package geo

import (
	"math"

	"github.com/peterstace/simplefeatures/geom"
	"github.com/peterstace/simplefeatures/rtree"
)

// Point is a position on the plane, or a longitude (X) and latitude (Y).
type Point = geom.XY

// Box is a closed rectangle of coordinates. It does not wrap round the globe.
type Box struct{ Min, Max Point }

// BoxAt returns the box that holds only p.
func BoxAt(p Point) Box { return Box{p, p} }

// Intersects reports whether the boxes share a point.
func (b Box) Intersects(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X && b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y
}

func (b Box) union(c Box) Box {
	return Box{
		Point{X: min(b.Min.X, c.Min.X), Y: min(b.Min.Y, c.Min.Y)},
		Point{X: max(b.Max.X, c.Max.X), Y: max(b.Max.Y, c.Max.Y)},
	}
}

func (b Box) centre() Point { return b.Min.Scale(0.5).Add(b.Max.Scale(0.5)) }

// magnitude is the largest absolute coordinate in b, which sets the size of
// rounding errors there.
func (b Box) magnitude() float64 { return max(-b.Min.X, -b.Min.Y, b.Max.X, b.Max.Y) }

func (b Box) x() Span { return Span{b.Min.X, b.Max.X} }
func (b Box) y() Span { return Span{b.Min.Y, b.Max.Y} }

func (b Box) rtree() rtree.Box {
	return rtree.Box{MinX: b.Min.X, MinY: b.Min.Y, MaxX: b.Max.X, MaxY: b.Max.Y}
}

// Span is a closed interval.
type Span struct{ Lo, Hi float64 }

// Widen moves each end of s outwards by a share of its size and then by a
// fixed amount.
func (s Span) Widen(relative, absolute float64) Span {
	return Span{s.Lo - math.Abs(s.Lo)*relative - absolute, s.Hi + math.Abs(s.Hi)*relative + absolute}
}

// Abs returns the span of |x| for x in s.
func (s Span) Abs() Span { return Span{max(s.Lo, -s.Hi, 0), max(-s.Lo, s.Hi)} }

// Scale returns the span of x*factor for x in s. The factor is not negative.
func (s Span) Scale(factor float64) Span { return Span{s.Lo * factor, s.Hi * factor} }

// Shift returns the span of x+offset for x in s.
func (s Span) Shift(offset float64) Span { return Span{s.Lo + offset, s.Hi + offset} }
