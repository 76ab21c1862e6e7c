// Package timetype has the SQL type TIME(n). go-mysql-server has only TIME(6).
package timetype

import (
	"context"
	"fmt"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

// MaxDigits is how many digits of a second a TIME can have.
const MaxDigits = 6

// New returns the TIME with from 0 to MaxDigits digits of a second. Its values are
// go-mysql-server's Timespans.
func New(digits int) types.TimeType {
	if digits == MaxDigits {
		return types.Time
	}
	return coarse{digits: digits}
}

// Is reports whether a type is a TIME. go-mysql-server's IsTimespan knows only its own.
func Is(typ sql.Type) bool {
	_, ok := typ.(types.TimeType)
	return ok
}

// Digits undoes New.
func Digits(typ sql.Type) int {
	if t, ok := typ.(coarse); ok {
		return t.digits
	}
	return MaxDigits
}

// coarse is a TIME with fewer digits than MaxDigits.
type coarse struct {
	types.TimespanType_
	digits int
}

func (t coarse) round(span types.Timespan) types.Timespan {
	tick := time.Second
	for range t.digits {
		tick /= 10
	}
	return t.MicrosecondsToTimespan(span.AsTimeDuration().Round(tick).Microseconds())
}

// spare returns by how much the text of a value is shorter than a TIME(6)'s.
func (t coarse) spare() int {
	if t.digits == 0 {
		return len(".000000")
	}
	return MaxDigits - t.digits
}

func (t coarse) Convert(_ context.Context, v any) (any, sql.ConvertInRange, error) {
	if v == nil {
		return nil, sql.InRange, nil
	}
	span, err := t.ConvertToTimespan(v)
	return t.round(span), sql.InRange, err
}

func (t coarse) SQL(_ *sql.Context, dest []byte, v any) (sqltypes.Value, error) {
	if v == nil {
		return sqltypes.NULL, nil
	}
	span, err := t.ConvertToTimespan(v)
	length := t.round(span).AsTimeDuration()
	if length < 0 {
		dest, length = append(dest, '-'), -length
	}
	dest = fmt.Appendf(dest, "%02d:%02d:%02d.%06d", length/time.Hour, length/time.Minute%60, length/time.Second%60, length%time.Second/time.Microsecond)
	return sqltypes.MakeTrusted(sqltypes.Time, dest[:len(dest)-t.spare()]), err
}

func (t coarse) MaxTextResponseByteLength(ctx *sql.Context) uint32 {
	return t.TimespanType_.MaxTextResponseByteLength(ctx) - uint32(t.spare())
}

func (t coarse) Equals(other sql.Type) bool { return other == sql.Type(t) }

func (t coarse) String() string {
	if t.digits == 0 {
		return "time"
	}
	return fmt.Sprintf("time(%d)", t.digits)
}
