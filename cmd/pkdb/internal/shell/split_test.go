package shell

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
)

func splitAll(script string) (statements []statement, err error) {
	s := newSplitter()
	for line := range strings.Lines(script) {
		complete, lineErr := s.feed(line)
		statements, err = append(statements, complete...), cmp.Or(err, lineErr)
	}
	last, lastErr := s.finish()
	return append(statements, last...), cmp.Or(err, lastErr)
}

var scripts = map[string]string{
	"a; b;;\nc": `1:"a" 1:"b" 2:"c"`,
	"a ';' \";\" `;` 'x\\';' /* ; */ -- ;\n# ;\n;":  `1:"a ';' \";\" ` + "`;`" + ` 'x\\';' /* ; */ -- ;\n# ;"`,
	"a 'x;\n';\nb 'y\n'';\n'; c":                    `1:"a 'x;\n'" 3:"b 'y\n'';\n'" 5:"c"`,
	"-- note\n/* long;\n/ note */ a--1;":            `3:"a--1"`,
	"/*M!999999\\- sandbox */\n/*!40101 SET x */;":  `2:"/*!40101 SET x */"`,
	"delimiter $$\nBEGIN a; END$$\nDELIMITER ;\nb;": `2:"BEGIN a; END" 4:"b"`,
	"DELIMITER ;;\r\n/*!50003 a;\r\nb */;;\r\n":     `2:"/*!50003 a;\r\nb */"`,
	"SELECT\ndelimiter\nFROM t;":                    `1:"SELECT\ndelimiter\nFROM t"`,
	"a\\G b\\g":                                     `1:"a"\G 1:"b"`,
	"a;\nb 'open;\n":                                `1:"a" line 2: the statement has a ' that is never closed`,
	"a; /* open":                                    `1:"a" the script ends inside a comment`,
}

func TestScriptsSplitAsInTheMySQLClient(t *testing.T) {
	for script, want := range scripts {
		statements, err := splitAll(script)
		var got []string
		for _, s := range statements {
			got = append(got, fmt.Sprintf("%d:%q", s.line, s.text)+map[bool]string{true: `\G`}[s.vertical])
		}
		if err != nil {
			got = append(got, err.Error())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %s, want %s", script, got, want)
		}
	}
}

// With no comments or DELIMITER to drop, statements are pieces of the script, in order.
func FuzzSplit(f *testing.F) {
	for script := range scripts {
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script string) {
		statements, _ := splitAll(script)
		if strings.ContainsAny(script, "#*-") || strings.Contains(strings.ToUpper(script), "DELIMITER") {
			return
		}
		rest := script
		for _, s := range statements {
			var found bool
			if _, rest, found = strings.Cut(rest, s.text); !found {
				t.Fatalf("%q is not next in %q", s.text, script)
			}
		}
	})
}
