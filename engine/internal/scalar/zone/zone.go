// Package zone converts between instants, which a TIMESTAMP column stores, and the
// wall times that a session reads and writes. Both are a time.Time at offset zero, and
// the zero date is its own wall time.
package zone

import (
	"path"
	"strings"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A Zone is a value of time_zone, or an argument of CONVERT_TZ.
type Zone struct{ location *time.Location }

// byName holds every valid Zone that has been asked for.
var byName sync.Map

// Of returns the session's zone.
func Of(ctx *sql.Context) (Zone, error) {
	v, err := ctx.GetSessionVariable(ctx, "time_zone")
	name, _ := v.(string)
	z, ok := Named(name)
	if err == nil && !ok {
		err = sql.ErrInvalidTimeZone.New(name)
	}
	return z, err
}

// Named returns the zone that SYSTEM stands for, or an offset such as +05:30, or a name
// such as Europe/Paris.
func Named(name string) (Zone, bool) {
	if z, known := byName.Load(name); known {
		return z.(Zone), true
	}
	location := locate(name)
	if location != nil {
		byName.Store(name, Zone{location})
	}
	return Zone{location}, location != nil
}

func locate(name string) *time.Location {
	switch offset, err := sql.MySQLOffsetToDuration(name); {
	case err == nil && -14*time.Hour < offset && offset <= 14*time.Hour:
		return time.FixedZone(name, int(offset.Seconds()))
	case strings.EqualFold(name, "SYSTEM"):
		return time.Local
	case strings.EqualFold(name, "UTC"):
		return time.UTC
	case name == "Local", name != path.Clean(name): // Go's own names, and other paths to a zone's file
		return nil
	}
	location, _ := time.LoadLocation(name) // nil if there is none
	return location
}

// day exceeds every offset, and no zone changes twice in two of them.
const day = 24 * time.Hour

func (z Zone) offset(instant time.Time) time.Duration {
	_, seconds := instant.In(z.location).Zone()
	return time.Duration(seconds) * time.Second
}

// A wall time that the clocks show twice, having been set back, has one of these for its
// location. So a row that is read and written again keeps its instants.
var firstPass, secondPass = time.FixedZone("UTC", 0), time.FixedZone("UTC", 0)

func hasPass(wall time.Time) bool {
	return wall.Location() == firstPass || wall.Location() == secondPass
}

// Wall returns what the clocks show at an instant.
func (z Zone) Wall(instant time.Time) time.Time {
	if instant.Equal(types.ZeroTime) {
		return instant
	}
	wall := instant.UTC().Add(z.offset(instant))
	switch first, last, _ := z.Instants(wall); {
	case first.Equal(last):
		return wall
	case first.Equal(instant):
		return wall.In(firstPass)
	}
	return wall.In(secondPass)
}

// Instants returns the first and the last instant at which the clocks show a wall time.
// If they skip it, it returns two instants on either side of the skip, and false.
func (z Zone) Instants(wall time.Time) (first, last time.Time, exists bool) {
	if wall = wall.UTC(); wall.Equal(types.ZeroTime) {
		return wall, wall, true
	}
	before, after := z.offset(wall.Add(-day)), z.offset(wall.Add(day))
	byBefore, byAfter := wall.Add(-before), wall.Add(-after)
	switch early, late := z.offset(byBefore) == before, z.offset(byAfter) == after; {
	case early && late:
		return byBefore, byAfter, true
	case early:
		return byBefore, byBefore, true
	case late:
		return byAfter, byAfter, true
	}
	return byAfter, byBefore, false
}

// Instant undoes Wall. A wall time from elsewhere, if the clocks show it twice, means
// the first time, unless it may be a copy of a known one.
func (z Zone) Instant(wall time.Time, known ...time.Time) (instant time.Time, exists bool) {
	first, last, exists := z.Instants(wall)
	for _, k := range known {
		// A column may have rounded it to the second.
		if !hasPass(wall) && hasPass(k) && wall.Sub(k).Abs() < time.Second {
			wall = k
		}
	}
	if wall.Location() == secondPass || !exists {
		return last, exists
	}
	return first, true
}

// Nearest is Instant, and gives the moment of the change for a wall time that the clocks skip.
func (z Zone) Nearest(wall time.Time, known ...time.Time) time.Time {
	instant, exists := z.Instant(wall, known...)
	if !exists {
		instant, _ = instant.In(z.location).ZoneBounds()
	}
	return instant.UTC()
}

// Like returns a wall time that was rounded from another, so that it is in the same pass.
func Like(wall, original time.Time) time.Time {
	if hasPass(original) {
		return wall.In(original.Location())
	}
	return wall
}

// Span returns an interval that holds the wall times of an interval of instants, all in
// microseconds since 1970. It is exact unless the clocks change within it.
func (z Zone) Span(lo, hi float64) (float64, float64) {
	const margin, lastInstant = float64(day / time.Microsecond), (1 << 31) * 1e6
	if lo > 0 && hi < lastInstant {
		from := time.UnixMicro(int64(lo)).In(z.location)
		if _, change := from.ZoneBounds(); change.IsZero() || hi < float64(change.UnixMicro()) {
			offset := float64(z.offset(from).Microseconds())
			return lo + offset, hi + offset
		}
	}
	if hi < 0 { // only the zero date
		return lo, hi
	}
	return lo - margin, hi + margin
}
