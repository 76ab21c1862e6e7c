package temporal

import "testing"

func TestUnformatUndoesFormat(t *testing.T) {
	formats := []string{
		"%Y-%m-%d %T.%f", "%W, %M %D %Y %r %f", "%a %e %b %Y %l:%i:%S%p %f", "%Y %j %k %i %s %f",
		"%X %V %w %T %f", "%x %v %W %T %f", "%Y %U %a %T %f", "%Y %u %w %T %f",
	}
	for since := epochDay * Day; since < (epochDay+3000)*Day; since += 23*Hour + 7*Minute + 1_000_003 {
		v, _ := At(since)
		for _, format := range formats {
			text, _ := v.Format(format)
			if r := Unformat(text, format); r.Value != v || r.Flaw != Sound {
				t.Fatalf("%s as %q is %q, and that is %s", v.Text(MaxDigits), format, text, r.describe())
			}
		}
	}
}
