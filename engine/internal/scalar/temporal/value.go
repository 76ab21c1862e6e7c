package temporal

import (
	"strconv"
	"time"
)

// A Duration is a number of microseconds. A time.Duration spans only 292 years.
type Duration int64

// The units of a Duration.
const (
	Microsecond Duration = 1
	Second               = 1_000_000 * Microsecond
	Minute               = 60 * Second
	Hour                 = 60 * Minute
	Day                  = 24 * Hour
)

// MaxTime is the longest TIME.
const MaxTime = 838*Hour + 59*Minute + 59*Second

// MaxDigits is how many digits a fraction of a second can have.
const MaxDigits = 6

// ticks has the worth of the last digit, for each number of digits in a fraction.
var ticks = [MaxDigits + 1]Duration{1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// Clock returns the duration that has these parts.
func Clock(hours, minutes, seconds, microseconds int) Duration {
	return Duration(hours)*Hour + Duration(minutes)*Minute + Duration(seconds)*Second + Duration(microseconds)
}

// Parts undoes Clock, and drops the sign.
func (d Duration) Parts() (hours, minutes, seconds, microseconds int) {
	d = max(d, -d)
	return int(d / Hour), int(d % Hour / Minute), int(d % Minute / Second), int(d % Second)
}

// Sign is -1 for a negative duration, and otherwise 1.
func (d Duration) Sign() Duration {
	if d < 0 {
		return -1
	}
	return 1
}

// Truncate keeps so many digits of the fraction.
func (d Duration) Truncate(digits int) Duration { return d - d%ticks[digits] }

// Round is like Truncate, and takes a half away from zero.
func (d Duration) Round(digits int) Duration {
	return (d + d.Sign()*(ticks[digits]/2)).Truncate(digits)
}

// Ticks returns d in units of a fraction's last digit.
func (d Duration) Ticks(digits int) int64 { return int64(d / ticks[digits]) }

// A Kind says which parts a Value has.
type Kind uint8

// The kinds are named after their SQL types.
const (
	KindDate Kind = iota
	KindDateTime
	KindTime
)

func (k Kind) String() string { return [...]string{"date", "datetime", "time"}[k] }

// A Flaw is what was wrong with something that was to be a Value.
type Flaw uint8

// The flaws, from the least to the worst.
const (
	Sound    Flaw = iota
	Trailing      // the value is followed by something else
	Clamped       // the value is the longest TIME, in place of a longer one
	Invalid       // there is no value
)

// A Value is a date, a date with a time of day, or a duration.
type Value struct {
	Kind Kind
	Date
	// Clock is the time of day, or the whole of a duration.
	Clock Duration
}

// Time returns the TIME that is nearest to a duration.
func Time(d Duration) (Value, Flaw) {
	if d < -MaxTime || d > MaxTime {
		return Value{Kind: KindTime, Clock: d.Sign() * MaxTime}, Clamped
	}
	return Value{Kind: KindTime, Clock: d}, Sound
}

// At returns the DATETIME at a distance from the start of day number 0. It reports false
// outside the years 0 to 9999.
func At(since Duration) (Value, bool) {
	if since < Day || since >= (lastDay+1)*Day {
		return Value{}, false
	}
	return Value{KindDateTime, DateOfDay(int(since / Day)), since % Day}, true
}

// Elapsed undoes At. Of a TIME, it is the duration.
func (v Value) Elapsed() Duration { return Duration(v.DayNumber())*Day + v.Clock }

// FromGo returns the DATETIME that t shows in its own location. Any time before the year 0
// stands for the zero date.
func FromGo(t time.Time) Value {
	year, month, day := t.Date()
	if year < 0 {
		return Value{Kind: KindDateTime}
	}
	hour, minute, second := t.Clock()
	return Value{KindDateTime, Date{year, int(month), day}, Clock(hour, minute, second, t.Nanosecond()/1000)}
}

// Go undoes FromGo, in UTC. The date must be complete or zero.
func (v Value) Go() time.Time {
	return time.Date(v.Year, time.Month(v.Month), v.Day, 0, 0, int(v.Clock/Second), int(v.Clock%Second)*1000, time.UTC)
}

// Round keeps so many digits of the fraction. It reports false if that leads to a day that
// does not exist.
func (v Value) Round(digits int) (Value, bool) {
	v.Clock = v.Clock.Round(digits)
	return v.carried()
}

// carried turns 24:00:00 into the start of the next day.
func (v Value) carried() (Value, bool) {
	switch {
	case v.Kind == KindTime || v.Clock < Day:
		return v, true
	case !v.IsComplete():
		return v, false
	}
	return At(v.Elapsed())
}

// Text returns v as MySQL prints it, with so many digits of its fraction.
func (v Value) Text(digits int) string {
	return string(v.Append(make([]byte, 0, len("2006-01-02 15:04:05.000000")), digits))
}

// Append appends v's Text.
func (v Value) Append(dst []byte, digits int) []byte {
	if v.Kind != KindTime {
		dst = append(appendPadded(dst, v.Year, 4), '-')
		dst = append(appendPadded(dst, v.Month, 2), '-')
		if dst = appendPadded(dst, v.Day, 2); v.Kind == KindDate {
			return dst
		}
		dst = append(dst, ' ')
	} else if v.Clock < 0 {
		dst = append(dst, '-')
	}
	hour, minute, second, fraction := v.Clock.Parts()
	dst = append(appendPadded(dst, hour, 2), ':')
	dst = append(appendPadded(dst, minute, 2), ':')
	if dst = appendPadded(dst, second, 2); digits == 0 {
		return dst
	}
	return appendPadded(append(dst, '.'), fraction/int(ticks[digits]), digits)
}

func appendPadded(dst []byte, n, width int) []byte {
	for limit := 10; width > 1; width, limit = width-1, limit*10 {
		if n < limit {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// Number returns v without its punctuation, as 20240305 is the fifth of March. Both parts
// have the sign of a duration.
func (v Value) Number() (whole int64, fraction Duration) {
	if whole = int64(v.Year*10000 + v.Month*100 + v.Day); v.Kind == KindDate {
		return whole, 0
	}
	hour, minute, second, _ := v.Clock.Parts()
	whole = whole*1e6 + int64(hour*10000+minute*100+second)
	return whole * int64(v.Clock.Sign()), v.Clock % Second
}
