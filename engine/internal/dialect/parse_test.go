package dialect

import (
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

func TestUnmarkKeepsTheContentOfExecutableComments(t *testing.T) {
	const dumped = "/*!50003 CREATE*/ /*!50003 TRIGGER t /* why */\n  SET a = '*/' */"
	if got, want := unmark(source{text: dumped}), "CREATE TRIGGER t /* why */\n  SET a = '*/'"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("/*M!999999\\- x */ SELECT CASE WHEN (a OR b) THEN 'se\\_t' END FROM t, u JOIN v FOR SHARE; /*!80000 ) */")
	f.Fuzz(func(t *testing.T, text string) {
		tooDeep(strings.Repeat(" ", maxDepth) + text)
		if parsed, err := Parse(text, true, sqlparser.ParserOptions{}); err == nil && !strings.HasSuffix(trim(text), parsed.Rest) {
			t.Errorf("%q does not end with %q", text, parsed.Rest)
		}
	})
}
