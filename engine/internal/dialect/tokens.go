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
		case t.key == "CURRENT_USER" && d.is(i-1, "=") && d.is(i-2, "DEFINER") && d.is(0, "CREATE"):
			d.dropDefiner(i)
		case t.Kind == sqltext.Word && !strings.Contains(t.Text, "@"):
			d.respellWord(i)
		}
	}
	if shared && !exclusive {
		d.lockMode = storage.Shared
	}
	d.respellOpening()
}

// dropDefiner drops DEFINER = CURRENT_USER, which is the default, given its last word.
func (d *draft) dropDefiner(user int) {
	last := user
	if d.is(user+1, "(") && d.is(user+2, ")") {
		last += 2
	}
	if d.is(last+1, "SQL", "VIEW", "TRIGGER", "PROCEDURE", "FUNCTION", "EVENT") {
		for i := user - 2; i <= last; i++ {
			d.replace(i, "")
		}
	}
}

func (d *draft) respellString(i int) {
	if t := d.tokens[i]; escapesWildcard(t.Token) || t.Text[0]|0x20 == 'n' {
		d.replace(i, sqltext.QuoteString(d.stringAt(i)))
	}
}

// stringAt returns the value of a string. An N before it asks for UTF-8, which it is.
func (d *draft) stringAt(i int) string {
	return sqltext.UnquoteString(strings.TrimLeft(d.tokens[i].Text, "Nn"))
}

var (
	plainWord   = regexp.MustCompile(`^@?[A-Za-z_]\w*$`)
	hexadecimal = regexp.MustCompile(`^0x[0-9A-Fa-f]+$`)
	binary      = regexp.MustCompile(`^0b[01]+$`)
)

// respellVariable respells the user's variables that vitess would cut short, such as @'a b' or @a$b.
func (d *draft) respellVariable(i int) {
	text := d.tokens[i].Text
	isHost := d.touches(i-1) && d.tokens[i-1].Kind != sqltext.Symbol && !reserved[d.key(i-1)]
	if isHost || text == "@" || text[1] == '@' || plainWord.MatchString(text) {
		return
	}
	name := text[1:]
	for t := range d.lexer().Tokens(name) {
		switch {
		case t.Kind != sqltext.String && t.Kind != sqltext.Name:
		case t.Text != name:
			return // only a part is in quotes
		case t.Kind == sqltext.String:
			text = "@" + sqltext.UnquoteString(name)
		default:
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
	case !qualified && binary.MatchString(t.Text):
		t.Kind = sqltext.Number
		d.replace(i, "b'"+t.Text[2:]+"'")
	case strings.Contains(t.Text, "."): // a number that runs into a word
	case qualified, d.is(i+1, ".") && d.touches(i), !plainWord.MatchString(t.Text):
		// Beside a dot every word is a name. Vitess also knows no letters beyond ASCII, nor $.
		d.quote(i)
		t.key = ""
	}
}
