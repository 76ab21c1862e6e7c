package temporal

import (
	"strings"
	"time"
)

// KindOfFormat returns what STR_TO_DATE makes with a format, and with how many digits.
func KindOfFormat(format string) (kind Kind, digits int) {
	var hasDate, hasClock bool
	for i := 0; i < len(format)-1; i++ {
		if format[i] != '%' {
			continue
		}
		i++
		if format[i] == 'f' {
			digits = MaxDigits
		}
		// A day of the month is not among these: beside a time, it counts 24 hours.
		hasDate = hasDate || strings.IndexByte("YyXxMmbcUuVvWwaj", format[i]) >= 0
		hasClock = hasClock || strings.IndexByte("HhIkliSsfrT", format[i]) >= 0
	}
	switch {
	case !hasClock:
		return KindDate, 0
	case hasDate:
		return KindDateTime, digits
	}
	return KindTime, digits
}

// Unformat is STR_TO_DATE. It returns a DATETIME, in which whatever the text does not
// reach is 0.
func Unformat(text, format string) Reading {
	u := unformatter{scanner: scanner(text)}
	if !u.read(format) || !u.settleHour() || !u.settleDate() || u.hour > 23 || u.minute > 59 || u.second > 59 {
		return invalid
	}
	v := Value{KindDateTime, u.Date, Clock(u.hour, u.minute, u.second, u.fraction)}
	return Reading{Value: v, Flaw: u.end()}.checked()
}

// An unformatter gathers the fields of a text. Some mean nothing until others are known.
type unformatter struct {
	scanner
	Date
	hour, minute, second, fraction int
	ofTwelve, afternoon            bool

	yearDay, week, weekYear    int
	weekLetter, weekYearLetter byte // 0 until those are read
	weekday                    time.Weekday
	hasWeekday                 bool
}

func (u *unformatter) read(format string) bool {
	for i := 0; i < len(format); i++ {
		if u.run(isSpace); u.scanner == "" {
			break
		}
		if format[i] == '%' && i < len(format)-1 {
			if i++; !u.readField(format[i]) {
				return false
			}
		} else if !isSpace(format[i]) && !u.take(format[i]) {
			return false
		}
	}
	return true
}

// into reads a number of at most width digits, and reports whether there was one.
func (u *unformatter) into(n *int, width int) bool {
	var digits int
	*n, digits = u.field(width)
	return digits > 0
}

func (u *unformatter) readField(letter byte) (ok bool) {
	var n, digits int
	switch letter {
	case 'Y':
		if u.Year, digits = u.field(4); digits <= 2 {
			u.Year = FullYear(u.Year)
		}
		return digits > 0
	case 'y':
		ok = u.into(&n, 2)
		u.Year = FullYear(n)
	case 'm', 'c':
		return u.into(&u.Month, 2)
	case 'M', 'b':
		n, ok = u.name(monthNames, nameLength(letter))
		u.Month = n + 1
	case 'd', 'e':
		return u.into(&u.Day, 2)
	case 'D':
		ok = u.into(&u.Day, 2)
		u.scanner = u.scanner[min(len("th"), len(u.scanner)):]
	case 'j':
		return u.into(&u.yearDay, 3)
	case 'W', 'a':
		n, ok = u.name(dayNames, nameLength(letter))
		u.weekday, u.hasWeekday = time.Weekday(n), true
	case 'w':
		ok = u.into(&n, 1) && n < 7
		u.weekday, u.hasWeekday = time.Weekday(n), true
	case 'U', 'u', 'V', 'v':
		u.weekLetter = letter
		return u.into(&u.week, 2) && u.week <= 53 && (u.week > 0 || weekModes[letter]&WholeWeeks == 0)
	case 'X', 'x':
		u.weekYearLetter = letter
		return u.into(&u.weekYear, 4)
	case '.':
		u.run(isMark)
		return true
	case '@':
		u.run(isLetter)
		return true
	case '#':
		u.run(isDigit)
		return true
	default:
		return u.readClockField(letter)
	}
	return ok
}

func nameLength(letter byte) int {
	if letter == 'a' || letter == 'b' {
		return shortName
	}
	return longName
}

func (u *unformatter) readClockField(letter byte) bool {
	switch letter {
	case 'h', 'I', 'l':
		u.ofTwelve = true
		return u.into(&u.hour, 2)
	case 'H', 'k':
		return u.into(&u.hour, 2)
	case 'i':
		return u.into(&u.minute, 2)
	case 'S', 's':
		return u.into(&u.second, 2)
	case 'f':
		n, digits := u.field(MaxDigits)
		u.fraction = n * int(ticks[digits])
		return digits > 0
	case 'p':
		u.afternoon = u.take('P') || u.take('p')
		return u.ofTwelve && (u.afternoon || u.take('A') || u.take('a')) && (u.take('M') || u.take('m'))
	case 'r':
		return u.read(twelveHours)
	case 'T':
		return u.read(twentyFourHours)
	}
	return false
}

func (u *unformatter) settleHour() bool {
	if !u.ofTwelve {
		return true
	}
	ok := 1 <= u.hour && u.hour <= 12
	if u.hour %= 12; u.afternoon {
		u.hour += 12
	}
	return ok
}

// settleDate finds the date that a day of the year stands for, or a day of a week.
func (u *unformatter) settleDate() bool {
	if u.yearDay > 0 {
		u.Date = DateOfDay(Date{u.Year, 1, 1}.DayNumber() + u.yearDay - 1)
	}
	if u.weekLetter == 0 || !u.hasWeekday {
		return true
	}
	mode, year := weekModes[u.weekLetter], u.Year
	// %V goes with %X, %v with %x, and the other weeks with neither.
	if mode&WholeWeeks != 0 {
		if year = u.weekYear; weekModes[u.weekYearLetter] != mode {
			return false
		}
	} else if u.weekYearLetter != 0 {
		return false
	}
	u.Date = DateOfDay(mode.weekOne(year) + 7*(u.week-1) + (int(u.weekday)+7-int(mode&FromMonday))%7)
	return !u.IsZero()
}
