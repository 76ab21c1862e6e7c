package geo

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/peterstace/simplefeatures/geom"
	"pgregory.net/rapid"
)

// TestMain gives rapid a fixed seed, which -rapid.seed overrides.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

var wgs84 = NewSpheroid(6378137, 298.257223563, 0.017453292519943278)

// coordinate favours whole numbers and the limits, where edge cases are.
func coordinate(limit float64) *rapid.Generator[float64] {
	return rapid.OneOf(
		rapid.Float64Range(-limit, limit),
		rapid.Map(rapid.IntRange(-6, 6), func(i int) float64 { return float64(i) * limit / 6 }),
		rapid.Map(rapid.IntRange(-1e6, 1e6), func(i int) float64 { return float64(i) * limit / 1e6 }),
	)
}

func drawPoint(t *rapid.T) Point {
	return Point{X: coordinate(180).Draw(t, "x"), Y: coordinate(90).Draw(t, "y")}
}

// drawCell returns a box, of any size down to nothing, and a point in it.
func drawCell(t *rapid.T) (Box, Point) {
	p := drawPoint(t)
	reach := func() float64 { return rapid.SampledFrom([]float64{0, 1e-12, 1e-3, 1, 20, 400}).Draw(t, "reach") }
	return Box{
		Point{X: max(p.X-reach(), -180), Y: max(p.Y-reach(), -90)},
		Point{X: min(p.X+reach(), 180), Y: min(p.Y+reach(), 90)},
	}, p
}

func parse(t rapid.TB, wkt string) geom.Geometry {
	g, err := geom.UnmarshalWKT(wkt, geom.NoValidate{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// drawGeometry returns a geometry that need not be valid.
func drawGeometry(t *rapid.T, point func(*rapid.T) Point) geom.Geometry {
	var path []string
	for range rapid.SampledFrom([]int{3, 3, 4, 40}).Draw(t, "vertices") {
		p := point(t)
		path = append(path, fmt.Sprint(p.X, p.Y))
	}
	all := strings.Join(path, ",")
	return parse(t, rapid.SampledFrom([]string{
		"POINT(" + path[0] + ")", "MULTIPOINT(" + all + ")", "LINESTRING(" + all + ")", "POLYGON((" + all + "," + path[0] + "))",
	}).Draw(t, "wkt"))
}

func drawShape(t *rapid.T) *Shape {
	return NewShape(drawGeometry(t, drawPoint), rapid.SampledFrom([]*Spheroid{nil, wgs84}).Draw(t, "earth"))
}

// An index has only a shape's cover, and an edge between antipodes has no course of its own.
func TestAShapeIsNoNearerThanItsCover(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var last Point
		oftenOpposite := func(t *rapid.T) Point {
			miss := func() float64 { return rapid.SampledFrom([]float64{0, 0, 1e-13, -1e-11, 1e-7, -1e-3}).Draw(t, "miss") }
			opposite := Point{X: math.Remainder(last.X+180+miss(), 360), Y: min(max(miss()-last.Y, -90), 90)}
			last = rapid.SampledFrom([]Point{opposite, opposite, drawPoint(t)}).Draw(t, "vertex")
			return last
		}
		last = drawPoint(t)
		s := NewShape(drawGeometry(t, oftenOpposite), wgs84)
		for range 20 {
			q := drawPoint(t)
			if d, least := s.DistanceTo(q), wgs84.metres(angleSpan(q, s.Cover())).Lo; d < least {
				t.Fatalf("%v is %v m from %v, and %v m from its cover %v", q, d, s.geometry.AsText(), least, s.Cover())
			}
		}
	})
}

func TestDistancesToEdgesWithNoNearestPointOrNoCourse(t *testing.T) {
	const quarterMeridian = 10001965.7
	for _, c := range []struct {
		wkt  string
		from Point
		want float64
	}{
		{"LINESTRING(-179.75 0,0.25 0)", Point{X: -90}, 0},
		{"LINESTRING(-179.75 0,0.25 0)", Point{X: -180}, 27829.9},
		{"LINESTRING(30 -90,30 90)", Point{X: 30, Y: 45}, 0},
		{"LINESTRING(-162.25 -2.2737367544323206e-13,1 0)", Point{Y: -90}, quarterMeridian},
	} {
		// Andoyer's formula is good to some metres in a quarter of the globe.
		if got := NewShape(parse(t, c.wkt), wgs84).DistanceTo(c.from); math.Abs(got-c.want) > 1e-5*c.want {
			t.Errorf("%v is %v m from %s, want %v", c.from, got, c.wkt, c.want)
		}
	}
}

func TestSpansHoldEveryDistanceInTheCell(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, q := drawShape(t), drawPoint(t)
		for range 20 {
			cell, p := drawCell(t)
			holds := func(what string, span Span, d float64) {
				if !(span.Lo <= d && d <= span.Hi) {
					t.Fatalf("%s distance %v of %v is outside %v, the span of %v", what, d, p, span, cell)
				}
			}
			holds("shape", s.DistanceSpan(cell), s.DistanceTo(p))
			holds("sphere", wgs84.Sphere().DistanceSpan(q, cell), wgs84.Sphere().Distance(p, q))
			holds("plane", planarSpan(q, cell), planarDistance(p, q))
		}
	})
}

func TestUniformCellsAgreeWithTheirPoints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawShape(t)
		for range 20 {
			cell, p := drawCell(t)
			if loc, uniform := s.Classify(cell); uniform && loc != s.Locate(p) {
				t.Fatalf("cell %v is all at %d, but its point %v is at %d", cell, loc, p, s.Locate(p))
			}
			at := s.MBR().RelateBox(BoxAt(p))
			if loc, uniform := s.MBR().Classify(cell); uniform && (at.meet != (loc == Interior) || at.meet && at.interiors == apart) {
				t.Fatalf("cell %v is all at %d of the MBR, but its point %v is %+v", cell, loc, p, at)
			}
		}
		for p := range s.vertices {
			if s.Locate(p) == Exterior || !s.MBR().RelateBox(BoxAt(p)).meet {
				t.Fatalf("vertex %v is outside its own shape or MBR %v", p, s.MBR())
			}
		}
	})
}

// Test answers most pairs without an overlay. On a small grid the overlay is
// exact, and so can judge those short cuts.
func TestPredicatesAgreeWithTheOverlay(t *testing.T) {
	onGrid := func(t *rapid.T) Point {
		return Point{X: float64(rapid.IntRange(0, 4).Draw(t, "x")), Y: float64(rapid.IntRange(0, 4).Draw(t, "y"))}
	}
	simple := rapid.Custom(func(t *rapid.T) geom.Geometry { return drawGeometry(t, onGrid) }).
		Filter(func(g geom.Geometry) bool { return g.Validate() == nil && isSimple(g) })
	oracles := map[Predicate]func(a, b geom.Geometry) (bool, error){
		Disjoint: geom.Disjoint, Contains: geom.Contains, Within: geom.Within, Covers: geom.Covers,
		Equals: geom.Equals, Touches: geom.Touches, Crosses: geom.Crosses, Overlaps: geom.Overlaps,
	}
	rapid.Check(t, func(t *rapid.T) {
		a, b := simple.Draw(t, "a"), simple.Draw(t, "b")
		s, u := NewShape(a, nil), NewShape(b, nil)
		for p, oracle := range oracles {
			got, defined, err := s.Test(p, u)
			if want, _ := oracle(a, b); err != nil || defined && got != want {
				t.Fatalf("predicate %d of %s and %s = %v, %v", p, a.AsText(), b.AsText(), got, err)
			}
		}
		if want, _ := geom.Distance(a, b); math.Abs(s.Distance(u)-want) > 1e-12 {
			t.Fatalf("distance of %s and %s = %v, want %v", a.AsText(), b.AsText(), s.Distance(u), want)
		}
	})
}

func TestBufferHoldsWhatIsNearAndNothingFar(t *testing.T) {
	valid := rapid.Custom(func(t *rapid.T) geom.Geometry {
		return drawGeometry(t, func(t *rapid.T) Point {
			return Point{X: float64(rapid.IntRange(-180, 180).Draw(t, "x")), Y: float64(rapid.IntRange(-90, 90).Draw(t, "y"))}
		})
	}).Filter(func(g geom.Geometry) bool { return g.Validate() == nil && g.DumpCoordinates().Length() < 10 })
	rapid.Check(t, func(t *rapid.T) {
		g, radius := valid.Draw(t, "g"), rapid.Float64Range(1, 80).Draw(t, "radius")
		grown, err := Buffer(g, radius, Round)
		if err != nil {
			t.Fatalf("buffer of %s: %v", g.AsText(), err)
		}
		core, buffer := NewShape(g, nil), NewShape(grown, nil)
		for range 50 {
			p := drawPoint(t)
			d, in := core.DistanceTo(p), buffer.Locate(p) != Exterior
			if in && d > radius*1.000001 || !in && d < radius*0.995 {
				t.Fatalf("%v is %v from %s, and in its buffer: %v", p, d, g.AsText(), in)
			}
		}
	})
}

func TestSideIsExactWhereRoundingWouldErr(t *testing.T) {
	a, b := Point{X: 12, Y: 12}, Point{X: 24, Y: 24}
	for want, y := range map[int]float64{0: 0.5, 1: math.Nextafter(0.5, 1), -1: math.Nextafter(0.5, 0)} {
		if got := side(a, b, Point{X: 0.5, Y: y}); got != want {
			t.Errorf("side of (0.5, %v) = %d, want %d", y, got, want)
		}
	}
}

func TestTrigonometryIsWithinAPlaceOfPackageMath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := coordinate(2*math.Pi).Draw(t, "x")
		sin, cos := sinCos(x)
		if math.Abs(sin-math.Sin(x)) > 0x1p-52 || math.Abs(cos-math.Cos(x)) > 0x1p-52 {
			t.Fatalf("sinCos(%v) = %v, %v", x, sin, cos)
		}
		if math.Abs(math.Sin(asin(sin))-sin) > 0x1p-51 || math.Abs(math.Cos(acos(cos))-cos) > 0x1p-51 {
			t.Fatalf("asin(%v) = %v, acos(%v) = %v", sin, asin(sin), cos, acos(cos))
		}
	})
}

func TestOverlaysRefuseTooManyCrossings(t *testing.T) {
	zigzag := make([]string, 400)
	for i := range zigzag {
		zigzag[i] = fmt.Sprint(i, i%2*400)
	}
	comb := parse(t, "LINESTRING("+strings.Join(zigzag, ",")+")")
	turned := comb.TransformXY(func(p Point) Point { return Point{X: p.Y - 0.25, Y: p.X + 0.5} })
	if _, err := Union.Apply(comb, turned); !errors.Is(err, ErrInvalid) {
		t.Errorf("the union of two combs gives %v", err)
	}
	if _, err := Union.Apply(comb, geom.Geometry{}); err != nil {
		t.Errorf("one comb gives %v", err)
	}
}

func TestSpanOfAPointWrittenOnBothSidesOfTheAntimeridian(t *testing.T) {
	s := NewShape(parse(t, "MULTIPOINT(-180 -3.1460073880394415,180 -3.1460073880394415)"), wgs84)
	p := Point{X: -178, Y: -2}
	if span, d := s.DistanceSpan(BoxAt(p)), s.DistanceTo(p); d < span.Lo || d > span.Hi {
		t.Errorf("%v is outside %v", d, span)
	}
}
