// Package zone converts between instants, which a TIMESTAMP column stores, and the
// wall times that a session reads and writes. Both are a time.Time at offset zero, and
// the zero date is its own wall time.
package zone

import (
	"strings"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A Zone is a session's time_zone.
type Zone struct {
	location *time.Location
	// Named is set for a zone such as Europe/Paris, and not for SYSTEM or an offset.
	Named bool
}

// byName holds every valid Zone that has been asked for.
var byName sync.Map

// Of returns the session's zone.
func Of(ctx *sql.Context) (Zone, error) {
	v, err := ctx.GetSessionVariable(ctx, "time_zone")
	if err != nil {
		return Zone{}, err
	}
	if z, known := byName.Load(v); known {
		return z.(Zone), nil
	}
	name, _ := v.(string)
	z, err := Parse(name)
	if err == nil {
		byName.Store(v, z)
	}
	return z, err
}

// Parse returns the zone that a value of time_zone stands for.
func Parse(name string) (Zone, error) {
	if strings.EqualFold(name, "SYSTEM") {
		return Zone{location: time.Local}, nil
	}
	if offset, err := sql.MySQLOffsetToDuration(name); err == nil {
		return Zone{location: time.FixedZone(name, int(offset.Seconds()))}, nil
	}
	location, err := time.LoadLocation(name)
	if err != nil {
		return Zone{}, sql.ErrInvalidTimeZone.New(name)
	}
	return Zone{location, true}, nil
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
