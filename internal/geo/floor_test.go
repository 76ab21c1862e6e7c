package geo

import (
	"testing"

	"pgregory.net/rapid"
)

func TestFloorsLieJustBelowTheDistance(t *testing.T) {
	world := Box{Point{X: -180, Y: -90}, Point{X: 180, Y: 90}}
	rapid.Check(t, func(t *rapid.T) {
		near, q := drawCell(t)
		for i := range 20 {
			cell, p := drawCell(t)
			if i == 0 {
				cell, p = near, near.Max
			}
			check := func(what string, f Floor, d float64) {
				point, bound := f.Distance([]float64{p.X, p.Y}), f.Bound([]float64{cell.Min.X, cell.Min.Y}, []float64{cell.Max.X, cell.Max.Y})
				if !(bound <= d && point <= d && point >= d*(1-1e-5)-1e-3) {
					t.Fatalf("%s: %v is %v from %v, but its floor is %v, and that of %v is %v", what, p, d, q, point, cell, bound)
				}
			}
			check("plane", PlaneFloor(q, world), PointDistance(p, q, nil))
			for _, sphere := range []Sphere{wgs84.Sphere(), {Radius: 6370986}} {
				check("sphere", sphere.Floor(q), min(sphere.Distance(p, q), sphere.Distance(q, p)))
			}
		}
	})
}

func TestPlaneHasNoFloorWhereADistanceCouldOverflow(t *testing.T) {
	if f := PlaneFloor(Point{}, Box{Max: Point{X: 1e200}}); f != nil {
		t.Errorf("got %v", f)
	}
}
