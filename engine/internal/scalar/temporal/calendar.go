package temporal

import "time"

// A Date is a day of the Gregorian calendar, extended backwards. Any part may be 0.
type Date struct{ Year, Month, Day int }

const (
	maxYear = 9999
	// lastDay is the day number of 9999-12-31, and epochDay that of 1970-01-01.
	lastDay, epochDay = 3_652_424, 719_528
	secondsInDay      = int64(Day / Second)
)

// IsZero reports whether d is 0000-00-00.
func (d Date) IsZero() bool { return d == Date{} }

// IsComplete reports whether d has a month and a day.
func (d Date) IsComplete() bool { return d.Month != 0 && d.Day != 0 }

// exists allows for parts that are 0.
func (d Date) exists() bool {
	return d.Year <= maxYear && d.Month <= 12 && d.Day <= 31 && (d.Month == 0 || d.Day <= d.DaysInMonth())
}

// isLeap follows MySQL, in which the year 0 is not.
func isLeap(year int) bool { return year%4 == 0 && (year%100 != 0 || year%400 == 0 && year != 0) }

// DaysInMonth needs a month.
func (d Date) DaysInMonth() int {
	if d.Month == 2 && isLeap(d.Year) {
		return 29
	}
	return [...]int{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[d.Month-1]
}

// DayNumber counts as TO_DAYS does: 0000-01-01 is day 1.
func (d Date) DayNumber() int {
	if d.Year == 0 && d.Month == 0 {
		return 0
	}
	daysBefore := [...]int{-31, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334}
	last := d.Year // the last year whose February is over
	if d.Month <= 2 {
		last--
	}
	return 365*d.Year + last/4 - last/100 + last/400 + daysBefore[d.Month] + d.Day
}

// DateOfDay undoes DayNumber. It gives the zero date outside the years 0 to 9999.
func DateOfDay(number int) Date {
	switch {
	case number < 1 || number > lastDay:
		return Date{}
	case number <= 365: // Go's year 0 has a leap day, and its year 1 has none
		d := DateOfDay(number + 365)
		return Date{0, d.Month, d.Day}
	}
	year, month, day := time.Unix(int64(number-epochDay)*secondsInDay, 0).UTC().Date()
	return Date{year, int(month), day}
}

// YearDay is 1 on the first of January.
func (d Date) YearDay() int { return d.DayNumber() - Date{d.Year, 1, 1}.DayNumber() + 1 }

// Weekday needs a complete date.
func (d Date) Weekday() time.Weekday { return time.Weekday((d.DayNumber() + 6) % 7) }

// FullYear returns the year from 1970 to 2069 that two digits stand for.
func FullYear(year int) int {
	if year < 70 {
		return 2000 + year
	}
	return 1900 + year
}

// A WeekMode is the second argument of WEEK, of which three bits count.
type WeekMode uint8

// The bits of a WeekMode.
const (
	// FromMonday starts a week on Monday and not on Sunday. It also changes which is the
	// first: the one with four days in the year, and not the first that is whole.
	FromMonday WeekMode = 1 << iota
	// WholeWeeks gives every day of a week the same number and year, so there is no week 0.
	WholeWeeks
	// OtherFirst takes the other rule for the first week.
	OtherFirst
)

// weekOne returns the day number at which a year's first week starts.
func (m WeekMode) weekOne(year int) int {
	newYear := Date{year, 1, 1}
	into := (int(newYear.Weekday()) + 7 - int(m&FromMonday)) % 7 // how many days of its week are the old year's
	fourWillDo := (m&FromMonday != 0) != (m&OtherFirst != 0)
	if into == 0 || fourWillDo && into <= 3 {
		return newYear.DayNumber() - into
	}
	return newYear.DayNumber() - into + 7
}

// Week returns the number of d's week, and the year in which it has that number.
func (d Date) Week(mode WeekMode) (year, week int) {
	year, day := d.Year, d.DayNumber()
	switch {
	case mode&WholeWeeks == 0:
	case day < mode.weekOne(year) && year > 0:
		year--
	case day >= mode.weekOne(year+1):
		year++
	}
	return year, (day - mode.weekOne(year) + 7) / 7
}
