package dataset

import (
	"strconv"
	"testing"
)

func TestNumbersAsPeopleSpellThem(t *testing.T) {
	for text, want := range map[string][2]string{ // with a decimal point, and with a comma
		"12": {"12", "12"}, "-1.5": {"-1.5", ""}, "−1,5": {"", "-1.5"}, "+.5": {".5", ""}, "1.5E-3": {"1.5E-3", ""},
		"1,234": {"1234", "1.234"}, "0,234": {"", "0.234"}, "1.234,5": {"", "1234.5"}, "1,234,567.5": {"1234567.5", ""},
		"1\u00a0234,5": {"", "1234.5"}, "1'234.5": {"1234.5", ""}, "1,23,456": {}, "1,234.567,8": {}, "1,2345": {"", "1.2345"},
		"5.": {}, "-": {}, "1e": {}, "1e999": {}, "1e-999": {}, "NaN": {}, "Inf": {}, "0x10": {}, "1_000": {}, "1 ": {},
	} {
		for i, mark := range []byte(".,") {
			got := ""
			if n, ok := ParseNumber([]byte(text), mark); ok {
				got = string(n.AppendPlain(nil))
			}
			if got != want[i] {
				t.Errorf("%q with %q: got %q, want %q", text, mark, got, want[i])
			}
		}
	}
}

// A number has the value that strconv gives its plain spelling.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"-1,234.5", "9223372036854775807", "-9223372036854775808", "18446744073709551617", "0.1e5", "0.30000000000000004"} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, comma bool) {
		n, ok := ParseNumber([]byte(text), ".,"[oneIf(comma)])
		if !ok {
			return
		}
		plain := string(n.AppendPlain(nil))
		if want, err := strconv.ParseFloat(plain, 64); err != nil || n.Float() != want {
			t.Fatalf("%q is %v, and %q is %v, %v", text, n.Float(), plain, want, err)
		}
		got, fits := n.Int()
		if want, err := strconv.ParseInt(plain, 10, 64); fits && (err != nil || got != want) || !fits && err == nil && !n.LeadingZero {
			t.Fatalf("%q is %d, %v, and %q is %d, %v", text, got, fits, plain, want, err)
		}
	})
}
