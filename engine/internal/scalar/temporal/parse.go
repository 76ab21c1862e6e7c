package temporal

import "strings"

// A Reading is what was made of a string or a number.
type Reading struct {
	Value
	Flaw Flaw
	// Digits is how many its fraction was written with, up to MaxDigits.
	Digits int
	// Offset is its distance east of UTC, if it is Zoned.
	Offset Duration
	Zoned  bool
}

var invalid = Reading{Flaw: Invalid}

// ParseDate reads a DATE or a DATETIME. Its parts may be parted by any punctuation, as in
// 24/3/5 7.30, or by none, as in 20240305073000, and those of the time may be left off from
// the right. Parts of the date may be 0.
func ParseDate(text string) Reading {
	r, _ := parseDate(scanner(text))
	return r
}

// The positions of a date's parts, in the order in which they are written.
const (
	atYear = iota
	atMonth
	atDay
	atHour
	atMinute
	atSecond
)

// parseDate also reports whether the text could be nothing but a date and a time: it has a
// gap after its third part, or no punctuation.
func parseDate(s scanner) (r Reading, hasBoth bool) {
	s.run(isSpace)
	yearWidth, width := widthsOf(s)
	var parts [atSecond + 1]int
	var count, yearDigits int
	var marked, parted bool
	for count < len(parts) && s.at(0, isDigit) {
		if count == atYear {
			parts[count], yearDigits = s.field(yearWidth)
		} else {
			parts[count], _ = s.field(width)
		}
		if count++; count == len(parts) {
			break
		}
		if count == atHour && s.take('T') {
			parted = true
			continue
		}
		gap := s.run(func(c byte) bool { return isMark(c) || isSpace(c) })
		spaced := strings.ContainsAny(gap, " \t\n\v\f\r")
		if spaced && count != atHour && s != "" {
			return invalid, false
		}
		marked, parted = marked || gap != "", parted || spaced && s != ""
	}
	hasBoth = count > 0 && (parted || !marked)
	r.Date = Date{parts[atYear], parts[atMonth], parts[atDay]}
	if count <= atDay || parts[atHour] > 23 || parts[atMinute] > 59 || parts[atSecond] > 59 {
		return invalid, hasBoth
	}
	if r.Clock = Clock(parts[atHour], parts[atMinute], parts[atSecond], 0); count > atHour {
		r.Kind = KindDateTime
	}
	if count == len(parts) && !r.readEnding(&s) {
		return invalid, hasBoth
	}
	if yearDigits == 2 && (!r.IsZero() || r.Clock != 0) {
		r.Year = FullYear(r.Year)
	}
	r.Flaw = s.end()
	return r.checked(), hasBoth
}

// widthsOf returns how many digits the year may have, and how many each other part. Without
// punctuation, only the length of the whole can tell.
func widthsOf(s scanner) (year, other int) {
	length := len(s.run(func(c byte) bool { return isDigit(c) || c == 'T' }))
	switch {
	case s.end() != Sound && !s.take('.'):
		return anyWidth, anyWidth
	case length == 4 || length == 8 || length >= 14:
		return 4, 2
	}
	return 2, 2
}

// readEnding reads what may follow the seconds: a fraction, and an offset such as +05:30.
func (r *Reading) readEnding(s *scanner) (ok bool) {
	if s.take('.') {
		var fraction Duration
		fraction, r.Digits = s.fraction()
		r.Clock += fraction
	}
	if !s.at(0, func(c byte) bool { return c == '+' || c == '-' }) {
		return true
	}
	west := (*s)[0] == '-'
	*s = (*s)[1:]
	hours, hourDigits := s.field(2)
	colon := s.take(':')
	minutes, minuteDigits := s.field(2)
	r.Offset, r.Zoned = Clock(hours, minutes, 0, 0), true
	ok = hourDigits == 2 && colon && minuteDigits == 2 && minutes < 60 && r.Offset <= 14*Hour && s.end() == Sound
	if west {
		r.Offset = -r.Offset
	}
	return ok && r.IsComplete() && (!west || r.Offset != 0)
}

// checked returns r if its date exists.
func (r Reading) checked() Reading {
	ok := r.exists()
	if ok {
		r.Value, ok = r.carried()
	}
	if !ok {
		return invalid
	}
	return r
}

// ParseTime reads a TIME: 'D H:M:S.F' with parts left off at either end, or 'HHMMSS.F' with
// digits left off at the left. If the text is a whole DATETIME, it returns that.
func ParseTime(text string) (r Reading) {
	s := scanner(text)
	s.run(isSpace)
	negative := s.take('-')
	if len(s) >= len("YYMMDDHHMMSS") {
		if whole, hasBoth := parseDate(s); hasBoth {
			return whole
		}
	}
	start := s
	days, parts, ok := s.clockParts()
	var fraction Duration
	if (s.at(1, isDigit) || len(s) == 1) && s.take('.') {
		fraction, r.Digits = s.fraction()
	}
	if !ok || s == start || s.atExponent() {
		return invalid
	}
	const tooLong = 1000 // as days or as hours
	d := Duration(min(days, tooLong))*Day + Clock(min(parts[0], tooLong), parts[1], parts[2], 0) + fraction
	if negative {
		d = -d
	}
	r.Value, r.Flaw = Time(d)
	r.Flaw = max(r.Flaw, s.end())
	return r
}

// clockParts reads a duration's days, and its hours, minutes and seconds.
func (s *scanner) clockParts() (days int, parts [3]int, ok bool) {
	first, _ := s.number(anyWidth)
	parts[0] = int(min(first, 1e9))
	switch gap := s.run(isSpace); {
	case gap != "" && len(*s) > 1 && s.at(0, isDigit):
		days = parts[0]
		parts[0], _ = s.field(anyWidth)
	case !strings.HasPrefix(string(*s), ":") || !s.at(1, isDigit):
		parts = [3]int{parts[0] / 10000, int(first / 100 % 100), int(first % 100)}
	}
	for i := 1; i < len(parts) && s.at(1, isDigit) && s.take(':'); i++ {
		parts[i], _ = s.field(anyWidth)
	}
	return days, parts, first < 1<<32 && parts[1] < 60 && parts[2] < 60
}

// atExponent reports whether what was read is the start of a number such as 1e10.
func (s scanner) atExponent() bool {
	if !s.take('e') && !s.take('E') {
		return false
	}
	_ = s.take('-') || s.take('+')
	return s.at(0, isDigit)
}

// DateOfNumber reads YYMMDD or YYYYMMDD, either of which may be followed by HHMMSS. The
// fraction counts only after the seconds.
func DateOfNumber(n int64, fraction Duration) (r Reading) {
	date, clock := n, int64(0)
	if n > 9999_12_31 || n == 0 {
		r.Kind, date, clock = KindDateTime, n/1e6, n%1e6
	}
	if n < 0 || fraction < 0 || date > 9999_12_31 || n != 0 && date < 1_01 {
		return invalid
	}
	r.Date = Date{int(date / 10000), int(date / 100 % 100), int(date % 100)}
	if n != 0 && r.Year < 100 {
		if r.Year == 70 && r.Month == 0 {
			return invalid
		}
		r.Year = FullYear(r.Year)
	}
	if r.Kind == KindDateTime {
		time := TimeOfNumber(clock, 0)
		if time.Flaw != Sound || time.Clock >= Day {
			return invalid
		}
		r.Clock = time.Clock + fraction
	}
	return r.checked()
}

// TimeOfNumber reads HHMMSS. If the number is a whole DATETIME, it returns that.
func TimeOfNumber(n int64, fraction Duration) (r Reading) {
	if n >= 1e10 {
		return DateOfNumber(n, fraction)
	}
	if n < -838_59_59 || n > 838_59_59 {
		return invalid
	}
	sign, size := Duration(n).Sign(), int(max(n, -n))
	if size/100%100 > 59 || size%100 > 59 {
		return invalid
	}
	r.Value, r.Flaw = Time(sign*Clock(size/10000, size/100%100, size%100, 0) + fraction)
	return r
}
