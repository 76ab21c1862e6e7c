package geo

import (
	"math"
	"testing"

	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/geom"
	"pgregory.net/rapid"
)

func TestOutlineLocatesAsAShapeDoes(t *testing.T) {
	found := map[Location]int{}
	rapid.Check(t, func(t *rapid.T) {
		earth := rapid.SampledFrom([]*Spheroid{nil, wgs84}).Draw(t, "earth")
		centre, size := drawPoint(t), rapid.SampledFrom([]float64{1e-8, 0.01, 1, 6, 30}).Draw(t, "size")
		onMap := func(p Point) Point { return Point{X: math.Remainder(p.X, 360), Y: min(max(p.Y, -90), 90)} }
		nearby := func() Point {
			return onMap(centre.Add(Point{X: coordinate(size).Draw(t, "east"), Y: coordinate(size).Draw(t, "north")}))
		}
		var rings []geom.LineString
		for range 3 {
			var ring []Point
			for range rapid.SampledFrom([]int{3, 8, 9, 64, 70}).Draw(t, "vertices") {
				ring = append(ring, nearby())
			}
			rings = append(rings, polygonWithin(ring).ExteriorRing())
		}
		g := geom.NewMultiPolygon([]geom.Polygon{geom.NewPolygon(rings[:2]), geom.NewPolygon(rings[2:])}).AsGeometry()
		outline, shape := NewOutline(g, earth), NewShape(g, earth)
		if shape.outline = func() *Outline { return nil }; !geom.ExactEquals(shape.seamless, g) {
			return // rings that cross themselves mean something else once sewn
		}
		for range 50 {
			e := rapid.SampledFrom(shape.edges).Draw(t, "edge")
			miss := rapid.SampledFrom([]float64{0, 1e-14, -1e-10, 1e-8, -1e-6, 1e-3}).Draw(t, "miss")
			middle := fromVector(s2.Point{Vector: toVector(e.a).Add(toVector(e.b).Vector)})
			for _, p := range []Point{nearby(), e.a, e.a.Midpoint(e.b), middle, {X: e.a.X, Y: e.b.Y}} {
				p = onMap(p.Add(Point{Y: miss}))
				if got, sure := outline.Locate(p); sure {
					if found[got]++; got != shape.Locate(p) {
						t.Fatalf("%v is at %d of the outline, and at %d of the shape %s", p, got, shape.Locate(p), g.AsText())
					}
				}
			}
		}
	})
	if found[Interior] < 1000 || found[Exterior] < 1000 {
		t.Errorf("the outlines were seldom sure: %v", found)
	}
}
