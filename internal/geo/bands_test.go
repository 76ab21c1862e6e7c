package geo

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// The vertices and the points lie on one small grid, so that many a point is on an
// edge or level with a vertex. Rings may cross themselves and each other.
func TestBandsLocateAsASearchOfEveryEdgeDoes(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(1, 1)), map[Location]int{}
	ring := func() string {
		path, y := make([]string, 20), r.IntN(12)
		for i := range path {
			y = min(max(y+r.IntN(5)-2, 0), 12)
			path[i] = fmt.Sprint(r.IntN(12), y)
		}
		return "(" + strings.Join(path, ",") + "," + path[0] + ")"
	}
	for i := range 60 {
		wkt := "POLYGON(" + ring() + "," + ring() + ")"
		if i%3 == 0 {
			wkt = "MULTIPOLYGON((" + ring() + "),(" + ring() + "))"
		}
		g := parse(t, wkt)
		often := NewShape(g, nil)
		for range 200 {
			p := Point{X: float64(r.IntN(28)-2) / 2, Y: float64(r.IntN(28)-2) / 2}
			want := NewShape(g, nil).Locate(p)
			if got := often.Locate(p); got != want {
				t.Fatalf("%v is at %v in %s, want %v", p, got, wkt, want)
			}
			if often.bands != nil && often.bands.ofOnePolygon {
				seen[want]++
			}
		}
	}
	if len(seen) != 3 {
		t.Errorf("the bands met only the locations %v", seen)
	}
}
