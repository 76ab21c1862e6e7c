package temporal

import "strings"

var (
	monthNames = strings.Fields("January February March April May June July August September October November December")
	dayNames   = strings.Fields("Sunday Monday Tuesday Wednesday Thursday Friday Saturday")
)

// The lengths of a name, when it is cut short and when it is not.
const shortName, longName = 3, len("September")

// weekModes has how each of a format's letters for a week, or for its year, counts.
var weekModes = map[byte]WeekMode{
	'U': 0, 'u': FromMonday,
	'V': WholeWeeks, 'v': WholeWeeks | FromMonday,
	'X': WholeWeeks, 'x': WholeWeeks | FromMonday,
}

// The formats that %r and %T stand for.
const twelveHours, twentyFourHours = "%h:%i:%s %p", "%H:%i:%s"

// HasNames reports whether a format may have the name of a month or a day.
func HasNames(format string) bool {
	for i := 1; i < len(format); i++ {
		if format[i-1] == '%' && strings.IndexByte("MbWa", format[i]) >= 0 {
			return true
		}
	}
	return false
}

// Format is DATE_FORMAT, or TIME_FORMAT if v is a TIME. It reports false if the format needs
// a part that v lacks.
func (v Value) Format(format string) (string, bool) {
	out := make([]byte, 0, 2*len(format)+8)
	if v.Clock < 0 {
		out = append(out, '-')
	}
	out, ok := v.appendFormat(out, format)
	return string(out), ok
}

func (v Value) appendFormat(out []byte, format string) (_ []byte, ok bool) {
	for i := 0; i < len(format); i++ {
		if format[i] != '%' || i == len(format)-1 {
			out = append(out, format[i])
			continue
		}
		i++
		if out, ok = v.appendField(out, format[i]); !ok {
			return nil, false
		}
	}
	return out, true
}

func (v Value) appendField(out []byte, letter byte) (_ []byte, ok bool) {
	hour, minute, second, fraction := v.Clock.Parts()
	switch letter {
	case 'Y':
		return appendPadded(out, v.Year, 4), true
	case 'y':
		return appendPadded(out, v.Year%100, 2), true
	case 'm':
		return appendPadded(out, v.Month, 2), true
	case 'c':
		return appendPadded(out, v.Month, 1), true
	case 'd':
		return appendPadded(out, v.Day, 2), true
	case 'e':
		return appendPadded(out, v.Day, 1), true
	case 'H':
		return appendPadded(out, hour, 2), true
	case 'k':
		return appendPadded(out, hour, 1), true
	case 'h', 'I':
		return appendPadded(out, (hour+11)%12+1, 2), true
	case 'l':
		return appendPadded(out, (hour+11)%12+1, 1), true
	case 'i':
		return appendPadded(out, minute, 2), true
	case 'S', 's':
		return appendPadded(out, second, 2), true
	case 'f':
		return appendPadded(out, fraction, MaxDigits), true
	case 'p':
		return append(out, "AP"[hour%24/12], 'M'), true
	case 'r':
		return v.appendFormat(out, twelveHours)
	case 'T':
		return v.appendFormat(out, twentyFourHours)
	case 'M', 'b':
		if v.Month == 0 {
			return nil, false
		}
		return appendName(out, monthNames[v.Month-1], letter == 'b'), true
	case 'W', 'a':
		return appendName(out, dayNames[v.Weekday()], letter == 'a'), v.Year != 0 || v.Month != 0
	case 'w':
		return appendPadded(out, int(v.Weekday()), 1), v.Year != 0 || v.Month != 0
	case 'D':
		return append(appendPadded(out, v.Day, 1), ordinalEnding(v.Day)...), v.Kind != KindTime
	case 'j':
		return appendPadded(out, v.YearDay(), 3), v.IsComplete()
	case 'U', 'u', 'V', 'v':
		_, week := v.Week(weekModes[letter])
		return appendPadded(out, week, 2), v.IsComplete()
	case 'X', 'x':
		year, _ := v.Week(weekModes[letter])
		return appendPadded(out, year, 4), v.IsComplete()
	}
	return append(out, letter), true
}

func appendName(out []byte, name string, short bool) []byte {
	if short {
		name = name[:shortName]
	}
	return append(out, name...)
}

func ordinalEnding(n int) string {
	if n%10 > 3 || n/10 == 1 {
		return "th"
	}
	return [...]string{"th", "st", "nd", "rd"}[n%10]
}
