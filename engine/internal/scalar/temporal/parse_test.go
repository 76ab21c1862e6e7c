package temporal

import "testing"

func (r Reading) describe() string {
	if r.Flaw == Invalid {
		return "invalid"
	}
	text := r.Text(r.Digits) + [...]string{"", " trailing", " clamped"}[r.Flaw]
	if r.Zoned {
		text += " at " + Value{Kind: KindTime, Clock: r.Offset}.Text(0)
	}
	return text
}

var dates = map[string]string{
	"2024-03-05":                  "2024-03-05",
	"  24/3/5 7.30 ":              "2024-03-05 07:30:00",
	"70-1-1":                      "1970-01-01",
	"0001-03-03":                  "0001-03-03",
	"2024.3.5":                    "2024-03-05",
	"240305":                      "2024-03-05",
	"20240305073000.25":           "2024-03-05 07:30:00.25",
	"20240305T073000":             "2024-03-05 07:30:00",
	"2024-01-05T10:11":            "2024-01-05 10:11:00",
	"2024-01-05T10:11:12Z":        "2024-01-05 10:11:12 trailing",
	"2024-01-05 10:11:12.5-05:30": "2024-01-05 10:11:12.5 at -05:30:00",
	"2024-01-05 10:11:12+14:01":   "invalid",
	"2024-12-31 23:59:59.9999995": "2025-01-01 00:00:00.000000",
	"9999-12-31 23:59:59.9999995": "invalid",
	"00-00-00":                    "0000-00-00",
	"2024-00-05":                  "2024-00-05",
	"2023-02-29":                  "invalid",
	"2024-01-05 24:00:00":         "invalid",
	"2024 01 05":                  "invalid",
	"2024-01":                     "invalid",
	"":                            "invalid",
}

var times = map[string]string{
	"11:15":                 "11:15:00",
	"1115":                  "00:11:15",
	"-1 2:03:04.5":          "-26:03:04.5",
	"2 10":                  "58:00:00",
	"101112.123456":         "10:11:12.123456",
	"10:11:12.1234565":      "10:11:12.123457",
	"839:00:00":             "838:59:59 clamped",
	"10:60:00":              "invalid",
	"10:11:12 pm":           "10:11:12 trailing",
	"2024-03-05":            "00:20:24 trailing",
	"2024-03-05 07:30:00.5": "2024-03-05 07:30:00.5",
	"2024-02-30 07:30:00":   "invalid",
	"1e3":                   "invalid",
	"noon":                  "invalid",
}

func TestStringsAreReadAsMySQLReadsThem(t *testing.T) {
	for text, want := range dates {
		if got := ParseDate(text).describe(); got != want {
			t.Errorf("the date %q is %s, want %s", text, got, want)
		}
	}
	for text, want := range times {
		if got := ParseTime(text).describe(); got != want {
			t.Errorf("the time %q is %s, want %s", text, got, want)
		}
	}
}

func TestNumbersAreReadByTheirLength(t *testing.T) {
	for n, want := range map[int64][2]string{
		0:              {"0000-00-00 00:00:00", "00:00:00"},
		100:            {"invalid", "00:01:00"},
		101:            {"2000-01-01", "00:01:01"},
		-101:           {"invalid", "-00:01:01"},
		991231:         {"1999-12-31", "99:12:31"},
		20240131:       {"2024-01-31", "invalid"},
		240131101112:   {"2024-01-31 10:11:12", "2024-01-31 10:11:12"},
		20240131241112: {"invalid", "invalid"},
	} {
		if got := [2]string{DateOfNumber(n, 0).describe(), TimeOfNumber(n, 0).describe()}; got != want {
			t.Errorf("%d is %q, want %q", n, got, want)
		}
	}
}

// Whatever is read prints as something that is read as the same.
func FuzzParse(f *testing.F) {
	for _, seeds := range []map[string]string{dates, times} {
		for text := range seeds {
			f.Add(text, "%Y-%m-%d %T.%f")
		}
	}
	f.Add("2024 10 Monday 1:02:03 PM", "%X %V %W %r")
	f.Fuzz(func(t *testing.T, text, format string) {
		for _, r := range []Reading{ParseDate(text), ParseTime(text), Unformat(text, format)} {
			if r.Flaw == Invalid {
				continue
			}
			parse := ParseDate
			if r.Kind == KindTime {
				parse = ParseTime
			}
			if again := parse(r.Text(MaxDigits)); again.Value != r.Value || again.Flaw != Sound {
				t.Errorf("%q is %s, and that is %s", text, r.describe(), again.describe())
			}
			r.Format(format)
		}
		for _, u := range units {
			i, _ := u.Parse(text)
			if moved, ok := ParseDate("2024-01-31 10:00").Add(i); ok && !moved.exists() {
				t.Errorf("the interval %q leads to %s", text, moved.Text(0))
			}
		}
	})
}
