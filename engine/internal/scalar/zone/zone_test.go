package zone

import (
	"math/rand/v2"
	"testing"
	"time"
	_ "time/tzdata"
)

func TestWallTimesLeadBackToTheirInstantsAndLieInTheirSpans(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	// Lord Howe changes by half an hour, and Apia once skipped a day.
	for _, name := range []string{"SYSTEM", "-03:30", "Europe/Paris", "America/St_Johns", "Australia/Lord_Howe", "Pacific/Apia"} {
		z, ok := Named(name)
		if !ok {
			t.Fatalf("there is no zone %s", name)
		}
		for range 5000 {
			instant := time.Unix(1+r.Int64N(1<<31-1), 0)
			if _, change := instant.In(z.location).ZoneBounds(); !change.IsZero() {
				instant = change.Add(time.Duration(r.IntN(17)-8) * 15 * time.Minute)
			}
			wall := z.Wall(instant)
			if got, want := wall.Format(time.DateTime), instant.In(z.location).Format(time.DateTime); got != want {
				t.Fatalf("%s: %v shows as %s, want %s", name, instant, got, want)
			}
			if back, exists := z.Instant(wall); !exists || !back.Equal(instant) {
				t.Fatalf("%s: %v came back as %v", name, instant, back)
			}
			if back, _ := z.Instant(wall.UTC(), wall); !back.Equal(instant) {
				t.Fatalf("%s: a copy of %v came back as %v", name, instant, back)
			}
			at, reach := float64(instant.UnixMicro()), float64(r.IntN(3))*3600e6
			if lo, hi := z.Span(at-reach, at+reach); float64(wall.UnixMicro()) < lo || float64(wall.UnixMicro()) > hi {
				t.Fatalf("%s: %v is outside its span", name, instant)
			}
		}
	}
}
