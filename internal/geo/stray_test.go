package geo

import (
	"slices"
	"testing"

	"github.com/peterstace/simplefeatures/geom"
	"pgregory.net/rapid"
)

func TestOverlaysWithADistantPointAddNoVertex(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		corner := func(t *rapid.T) Point {
			return Point{X: float64(rapid.IntRange(-9e4, 9e4).Draw(t, "x")) / 997, Y: float64(rapid.IntRange(-9e4, 9e4).Draw(t, "y")) / 991}
		}
		corners := rapid.SliceOfNDistinct(rapid.Custom(corner), 3, 8, rapid.ID).Draw(t, "corners")
		shape := lineThrough(corners).ConvexHull()
		if shape.IsPolygon() && rapid.Bool().Draw(t, "open") {
			ring := vertices(shape.DumpCoordinates())
			shape = lineThrough(ring[:len(ring)-1]).AsGeometry()
		}
		// Off the grid, since a line is still cut at a vertex of its own that a tie passes through.
		distant := corner(t).Add(Point{X: 200, Y: 0.1234567}).AsPoint().AsGeometry()
		given := append(vertices(shape.DumpCoordinates()), vertices(distant.DumpCoordinates())...)
		for o, parts := range map[Overlay]int{Union: 2, Difference: 1, SymmetricDifference: 2} {
			result, err := o.Apply(shape, distant)
			if err != nil {
				t.Fatal(err)
			}
			added := slices.ContainsFunc(vertices(result.DumpCoordinates()), func(p Point) bool { return !slices.Contains(given, p) })
			if added || len(result.Dump()) != parts || !geom.ExactEquals(result.Dump()[0], shape, geom.IgnoreOrder) {
				t.Fatalf("overlay %d of %s and %s is %s", o, shape.AsText(), distant.AsText(), result.AsText())
			}
		}
	})
}
