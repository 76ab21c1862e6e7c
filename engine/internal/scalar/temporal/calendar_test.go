package temporal

import (
	"testing"
	"time"
)

func TestTheCalendarIsGos(t *testing.T) {
	for number := 366; number <= lastDay; number += 11 {
		d := DateOfDay(number)
		want := time.Date(1, 1, number-365, 0, 0, 0, 0, time.UTC)
		year, week := d.Week(FromMonday | WholeWeeks)
		isoYear, isoWeek := want.ISOWeek()
		if d != FromGo(want).Date || d.DayNumber() != number || d.Weekday() != want.Weekday() ||
			d.YearDay() != want.YearDay() || year != isoYear || week != isoWeek {
			t.Fatalf("day %d is %v, a %s in week %d of %d; want %s", number, d, d.Weekday(), week, year, want)
		}
	}
}

func TestEachModeCountsTheWeeksRoundNewYear(t *testing.T) {
	for d, want := range map[Date][8]int{
		{2000, 1, 1}:   {0, 0, 52, 52, 0, 0, 52, 52},
		{2024, 1, 1}:   {0, 1, 53, 1, 1, 1, 1, 1},
		{2024, 12, 31}: {52, 53, 52, 1, 53, 53, 1, 53},
	} {
		for mode := range want {
			if _, week := d.Week(WeekMode(mode)); week != want[mode] {
				t.Errorf("%v is in week %d by mode %d, want %d", d, week, mode, want[mode])
			}
		}
	}
}
