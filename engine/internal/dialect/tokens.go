package dialect

import (
	"regexp"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// respellTokens makes the edits that need no grammar, and so hold in every kind
// of statement.
func (d *draft) respellTokens() {
	shared, exclusive := false, false
	for i, t := range d.tokens {
		switch {
		case t.Unclosed:
		case t.Kind == sqltext.String:
			d.respellString(i)
		case d.isVariable(i):
			d.respellVariable(i)
		case t.key == "SHARE" && d.is(i-1, "FOR"):
			d.replace(i, "UPDATE") // which takes the same options
			shared = true
		case t.key == "UPDATE" && d.is(i-1, "FOR"):
			exclusive = true
		case t.Kind == sqltext.Word && !strings.Contains(t.Text, "@"):
			d.respellWord(i)
		}
	}
	if shared && !exclusive {
		d.lockMode = storage.Shared
	}
	d.respellOpening()
}

func (d *draft) respellString(i int) {
	t := d.tokens[i]
	literal := strings.TrimLeft(t.Text, "Nn") // the national character set is UTF-8
	if escapesWildcard(t.Token) || literal != t.Text {
		d.replace(i, sqltext.QuoteString(sqltext.UnquoteString(literal)))
	}
}

var (
	plainWord   = regexp.MustCompile(`^@?[A-Za-z_]\w*$`)
	hexadecimal = regexp.MustCompile(`^0x[0-9A-Fa-f]+$`)
	bits        = regexp.MustCompile(`^0b[01]+$`)
)

// respellVariable respells the user's variables that vitess would cut short, such as @'a b' or @a$b.
func (d *draft) respellVariable(i int) {
	text := d.tokens[i].Text
	isHost := d.touches(i-1) && d.tokens[i-1].Kind != sqltext.Symbol && !reserved[d.key(i-1)]
	if isHost || text == "@" || text[1] == '@' || plainWord.MatchString(text) {
		return
	}
	for t := range d.lexer().Tokens(text[1:]) {
		if t.Kind == sqltext.String && !t.Unclosed {
			text = "@" + sqltext.UnquoteString(t.Text)
		} else if t.Kind == sqltext.Name && !t.Unclosed {
			text = "@" + unquoteName(t)
		}
	}
	d.replace(i, sqltext.QuoteName(text))
}

func (d *draft) respellWord(i int) {
	t := &d.tokens[i]
	qualified := d.is(i-1, ".") && d.touches(i-1)
	switch {
	case !qualified && hexadecimal.MatchString(t.Text), strings.HasSuffix(t.Text, "'"):
		t.Kind = sqltext.Number
	case !qualified && bits.MatchString(t.Text):
		t.Kind = sqltext.Number
		d.replace(i, "b'"+t.Text[2:]+"'")
	case strings.Contains(t.Text, "."): // a number that runs into a word
	case qualified, d.is(i+1, ".") && d.touches(i), !plainWord.MatchString(t.Text):
		// Beside a dot every word is a name. Vitess also knows no letters beyond ASCII, nor $.
		d.quote(i)
		t.key = ""
	}
}

// openings has the ways to begin a statement that vitess knows by other words.
// Each word is respelled as the one in the same place, and a dash drops it.
var openings = map[string]string{
	"ANALYZE LOCAL TABLE":              "ANALYZE - TABLE",
	"ANALYZE NO_WRITE_TO_BINLOG TABLE": "ANALYZE - TABLE",
	"ANALYZE TABLES":                   "ANALYZE TABLE",
	"DROP TABLES":                      "DROP TABLE",
	"DROP TEMPORARY TABLES":            "DROP TEMPORARY TABLE",
	"LOCK TABLE":                       "LOCK TABLES",
	"RENAME TABLES":                    "RENAME TABLE",
	"SHOW COLUMNS IN":                  "SHOW COLUMNS FROM",
	"SHOW FIELDS IN":                   "SHOW FIELDS FROM",
	"SHOW FULL COLUMNS IN":             "SHOW FULL COLUMNS FROM",
	"SHOW FULL FIELDS IN":              "SHOW FULL FIELDS FROM",
	"SHOW FULL TRIGGERS":               "SHOW - TRIGGERS",
	"SHOW LOCAL":                       "SHOW SESSION",
	"SHOW SCHEMAS":                     "SHOW DATABASES",
	"SHOW STORAGE ENGINES":             "SHOW - ENGINES",
	"UNLOCK TABLE":                     "UNLOCK TABLES",
}

func (d *draft) respellOpening() {
	const longest = 4
	opening := d.key(0)
	for n := 1; n < longest; n++ {
		opening += " " + d.key(n)
		for i, word := range strings.Fields(openings[opening]) {
			d.replace(i, strings.TrimPrefix(word, "-"))
		}
	}
}
