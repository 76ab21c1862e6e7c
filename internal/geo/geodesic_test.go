package geo

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// Andoyer's formula is good to some tens of metres on a long way, and to a decimetre on a short one.
func TestInterpolatedPointDividesTheWay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q, share := drawPoint(t), drawPoint(t), rapid.Float64Range(0, 1).Draw(t, "share")
		at, whole := wgs84.interpolate(p, q, share), wgs84.Distance(p, q)
		slack := 0.5 + whole*5e-5
		if whole > 19e6 {
			slack = whole / 200 // the way between opposite points need not be the shortest
		}
		if from, to := wgs84.Distance(p, at), wgs84.Distance(at, q); !(math.Abs(from-share*whole) < slack && math.Abs(from+to-whole) < slack) {
			t.Fatalf("%v is %v m along, and %v m from the end, of %v m", at, from, to, whole)
		}
	})
}

func TestCircleHoldsItsCentreAndHasItsRadius(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		centre, metres := drawPoint(t), rapid.SampledFrom([]float64{1, 1e3, 1e6, 9.95e6}).Draw(t, "metres")
		circle, err := wgs84.Circle(centre, metres)
		if err != nil || NewShape(circle, wgs84).Locate(centre) != Interior {
			t.Fatalf("%s does not hold its centre: %v", circle.AsText(), err)
		}
		for _, p := range vertices(circle.DumpCoordinates()) {
			if d := wgs84.Distance(centre, p); !(math.Abs(d-metres) < 0.2+metres*2e-5) {
				t.Fatalf("%v is %v m away", p, d)
			}
		}
	})
}
