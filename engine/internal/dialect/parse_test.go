package dialect

import (
	"strings"
	"testing"
)

func TestUnmarkKeepsTheContentOfExecutableComments(t *testing.T) {
	const dumped = "/*!50003 CREATE*/ /*!50003 TRIGGER t /* why */\n  SET a = '*/' */"
	if got, want := unmark(dumped), "CREATE TRIGGER t /* why */\n  SET a = '*/'"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// FuzzText covers what looks at a statement before the parser does.
func FuzzText(f *testing.F) {
	f.Add("/*M!999999\\- x */ SELECT CASE WHEN (a OR b) THEN 'secret' END FROM t, u JOIN v FOR SHARE; /*!80000 ) */")
	f.Fuzz(func(t *testing.T, text string) {
		tooDeep(strings.Repeat(" ", maxDepth) + text)
		respell(text)
		unmark(text)
	})
}
