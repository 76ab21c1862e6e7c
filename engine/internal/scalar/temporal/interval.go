package temporal

import "strings"

// A part is one of the numbers of a date or a time.
type part uint8

const (
	years part = iota
	months
	days
	hours
	minutes
	seconds
	microseconds
)

// worth has what one of each part adds.
var worth = [...]Interval{{Months: 12}, {Months: 1}, {Span: Day}, {Span: Hour}, {Span: Minute}, {Span: Second}, {Span: Microsecond}}

// A Unit is what follows the count in an INTERVAL: a run of parts, as in DAY_MINUTE, or a
// multiple of one, as in WEEK.
type Unit struct {
	first, last part
	multiple    int64
}

var units = func() map[string]Unit {
	names := [...]string{"year", "month", "day", "hour", "minute", "second", "microsecond"}
	all := map[string]Unit{"quarter": {months, months, 3}, "week": {days, days, 7}, "year_month": {years, months, 1}}
	for first, name := range names {
		all[name] = Unit{part(first), part(first), 1}
		for last := first + 1; part(first) >= days && last < len(names); last++ {
			all[name+"_"+names[last]] = Unit{part(first), part(last), 1}
		}
	}
	return all
}()

// UnitNamed takes a name in either case, and with or without ODBC's SQL_TSI_ before it.
func UnitNamed(name string) (Unit, bool) {
	u, ok := units[strings.TrimPrefix(strings.ToLower(name), "sql_tsi_")]
	return u, ok
}

// IsCompound reports whether a count of u has several numbers.
func (u Unit) IsCompound() bool { return u.first != u.last }

// HasDate reports whether u has days, or more.
func (u Unit) HasDate() bool { return u.first <= days }

// HasMonths reports whether u's length depends on the calendar.
func (u Unit) HasMonths() bool { return u.first <= months }

// HasClock reports whether u has hours, or less.
func (u Unit) HasClock() bool { return u.last >= hours }

// HasMicroseconds reports whether u ends with them.
func (u Unit) HasMicroseconds() bool { return u.last == microseconds }

// IsSecond reports whether u is the one unit whose count may have a fraction.
func (u Unit) IsSecond() bool { return u.first == seconds && u.last == seconds }

// IsWeek reports whether u is WEEK.
func (u Unit) IsWeek() bool { return u.first == days && u.multiple > 1 }

// An Interval is a number of months or a duration.
type Interval struct {
	Months int64
	Span   Duration
}

// beyond is so long that it leads out of the calendar from any day, and so short that a
// few of it add up without overflow.
var beyond = Interval{Months: 12 * (maxYear + 1), Span: (lastDay + 1) * Day}

// Times returns n of a unit that is not compound.
func (u Unit) Times(n int64) Interval {
	one := worth[u.first]
	limited := func(each, limit int64) int64 {
		if each *= u.multiple; each == 0 {
			return 0
		}
		most := limit/each + 1
		return max(-most, min(n, most)) * each
	}
	return Interval{limited(one.Months, beyond.Months), Duration(limited(int64(one.Span), int64(beyond.Span)))}
}

// Parse reads the count of a compound unit, such as '1 12:30'. Anything parts its numbers,
// and if there are too few, it is the first ones that are missing.
func (u Unit) Parse(text string) (sum Interval, ok bool) {
	s := scanner(text)
	s.run(isSpace)
	negative := s.take('-')
	isGap := func(c byte) bool { return !isDigit(c) }
	var numbers [len(worth)]int64
	var count, digits int
	for s.run(isGap); s != ""; s.run(isGap) {
		if count > int(u.last-u.first) {
			return Interval{}, false
		}
		numbers[count], digits = s.number(anyWidth)
		count++
	}
	if u.HasMicroseconds() && count > 0 && digits < MaxDigits {
		numbers[count-1] *= int64(ticks[digits])
	}
	for i, n := range numbers[:count] {
		p := u.last - part(count-1-i)
		term := Unit{p, p, 1}.Times(n)
		sum = Interval{sum.Months + term.Months, sum.Span + term.Span}
	}
	if negative {
		sum = sum.Negated()
	}
	return sum, true
}

// Negated returns the interval that undoes i.
func (i Interval) Negated() Interval { return Interval{-i.Months, -i.Span} }

// Add moves a complete date, and reports false if it leaves the calendar. Months end at the
// last day of one that is too short.
func (v Value) Add(i Interval) (_ Value, ok bool) {
	if i.Months == 0 {
		moved, ok := At(v.Elapsed() + i.Span)
		moved.Kind = v.Kind
		return moved, ok
	}
	month := int64(v.Year*12+v.Month-1) + i.Months
	if month < 0 || month >= beyond.Months {
		return Value{}, false
	}
	v.Year, v.Month = int(month/12), int(month%12)+1
	v.Day = min(v.Day, v.DaysInMonth())
	return v, true
}

// Between counts the whole units from one complete date to another. The unit is not compound.
func (u Unit) Between(from, to Value) int64 {
	one := u.Times(1)
	if !u.HasMonths() {
		return int64((to.Elapsed() - from.Elapsed()) / one.Span)
	}
	if to.Elapsed() < from.Elapsed() {
		return -u.Between(to, from)
	}
	whole := (to.Year-from.Year)*12 + to.Month - from.Month
	if to.Day < from.Day || to.Day == from.Day && to.Clock < from.Clock {
		whole--
	}
	return int64(whole) / one.Months
}

// Extract returns the parts of v that u names, side by side in one number. WEEK, which needs
// a mode, is left to [Date.Week].
func (u Unit) Extract(v Value) (n int64) {
	if u.first == months && u.multiple > 1 {
		return int64(v.Month+2) / 3
	}
	hour, minute, second, fraction := v.Clock.Parts()
	parts := [...]int{v.Year, v.Month, v.Day, hour, minute, second, fraction}
	for p := u.first; p <= u.last; p++ {
		if n *= 100; p == microseconds {
			n *= 10000
		}
		n += int64(parts[p])
	}
	return n * int64(v.Clock.Sign())
}
