package dataset

import (
	"bytes"
	"time"
)

// A Time is a date, or a date and a time of day.
type Time struct {
	time.Time
	// Clock says that it has a time of day, and Fraction counts its decimals.
	Clock    bool
	Fraction int
	// Zoned says that it is marked as UTC.
	Zoned bool
}

// ParseTime reads the forms of ISO 8601 that a DATETIME holds without loss: with
// no zone or in UTC, and to the microsecond at most.
func ParseTime(text []byte) (t Time, ok bool) {
	const dateLen, secondsLen = len(time.DateOnly), len(time.DateTime)
	if len(text) < dateLen || len(text) > len(time.RFC3339Nano) || text[4] != '-' || text[0] == '0' {
		return t, false
	}
	layout := time.DateOnly
	if t.Clock = len(text) > dateLen; t.Clock {
		bare := bytes.TrimSuffix(bytes.TrimSuffix(text, []byte("Z")), []byte("+00:00"))
		text, t.Zoned = bare, len(bare) < len(text)
		// time.Parse also takes an hour of one digit, which would shift the fraction.
		if hourEnd := dateLen + len(" 15"); len(text) <= hourEnd || text[hourEnd] != ':' {
			return t, false
		}
		if layout = time.DateTime; text[dateLen] == 'T' {
			layout = "2006-01-02T15:04:05"
		}
		if len(text) == secondsLen-len(":05") {
			layout = layout[:len(text)]
		}
		t.Fraction = max(len(text)-secondsLen-1, 0)
	}
	var err error
	t.Time, err = time.Parse(layout, string(text))
	return t, err == nil && t.Fraction <= 6
}

// AppendPlain appends the time as SQL spells it.
func (t Time) AppendPlain(dst []byte) []byte {
	if t.Clock {
		return t.AppendFormat(dst, time.DateTime+".999999")
	}
	return t.AppendFormat(dst, time.DateOnly)
}
