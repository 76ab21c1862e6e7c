package geo

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestUnprojectUndoesProject(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zone := rapid.IntRange(1, 60).Draw(t, "zone")
		p := Point{X: math.Remainder(float64(6*zone-183)+coordinate(40).Draw(t, "east"), 360), Y: coordinate(89).Draw(t, "north")}
		for _, projection := range []Projection{wgs84.WebMercator(), wgs84.UTM(zone, false), wgs84.UTM(zone, true)} {
			flat, there := projection.Project(p)
			q, back := projection.Unproject(flat)
			if !there || !back || !(math.Hypot(math.Remainder(q.X-p.X, 360), q.Y-p.Y) < 1e-10) {
				t.Fatalf("%v goes to %v, and comes back as %v", p, flat, q)
			}
		}
	})
}
