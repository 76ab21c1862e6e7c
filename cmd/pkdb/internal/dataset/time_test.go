package dataset

import "testing"

func TestOnlyTimesThatLoseNothingAreRead(t *testing.T) {
	for text, want := range map[string]string{
		"2024-02-29": "2024-02-29", "2024-01-02T03:04": "2024-01-02 03:04:00", "2024-01-02T03:04:05.250Z": "2024-01-02 03:04:05.25",
		"2023-02-29": "", "01/02/2024": "", "2024-01-02T03:04:05+02:00": "", "2024-01-02 03:04:05.1234567": "", "2024-01-02Z": "", "2024-01-02 3:04:05.25": "",
	} {
		got := ""
		if parsed, ok := ParseTime([]byte(text)); ok {
			got = string(parsed.AppendPlain(nil))
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func FuzzTime(f *testing.F) {
	f.Add("2024-01-02T03:04:05.25+00:00")
	f.Add("2024-01-02 03:04")
	f.Fuzz(func(t *testing.T, text string) {
		if first, ok := ParseTime([]byte(text)); ok {
			if again, ok := ParseTime(first.AppendPlain(nil)); !ok || !again.Equal(first.Time) || again.Fraction > first.Fraction {
				t.Fatalf("%q is %+v, and then %+v", text, first, again)
			}
		}
	})
}
