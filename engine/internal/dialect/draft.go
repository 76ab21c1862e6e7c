package dialect

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// A draft is a statement on its way to a spelling that vitess understands. Its
// tokens are the user's. Each can be respelled, dropped or have text put around
// it, but no expression is moved or repeated, so placeholders keep their numbers
// and every position in the result leads back to the user's text.
type draft struct {
	source
	tokens   []token
	lockMode storage.LockMode
	writing  writing
	// invalid is the error for a literal that has no value.
	invalid error
}

type token struct {
	sqltext.Token
	// key is a word in upper case, or a symbol, or @ for a variable. It is empty for
	// other tokens, and for a word that is known to be a name.
	key  string
	edit *edit
	// from and to are its bounds in the last rendering, with what was put around it.
	from, to int
}

type edit struct{ before, text, after string }

var longOperators = []string{"<=", ">=", "<>", "!=", "<=>", "<<", ">>", ":=", "||", "&&", "->", "->>"}

func newDraft(s source) *draft {
	d := &draft{source: s, lockMode: storage.Exclusive}
	for t := range s.firstStatement() {
		last := len(d.tokens) - 1
		switch {
		case t.Kind == sqltext.Comment && !t.Unclosed:
			if last >= 0 && d.tokens[last].edit == nil && strings.HasPrefix(t.Text, "/*+") {
				d.append(last, t.Text)
			}
		case last >= 0 && d.tokens[last].End() == t.Offset && continues(d.tokens[last].Token, t):
			start := d.tokens[last].Token
			start.Text, start.Unclosed = s.text[start.Offset:t.End()], t.Unclosed
			if start.Text[0]|0x20 == 'n' {
				start.Kind = sqltext.String
			}
			d.tokens[last] = newToken(start)
		case last >= 0 && d.tokens[last].End() == t.Offset && t.Text[0] == '.' && len(t.Text) > 1 && d.isName(last):
			// The 2d of t.2d is a name, and no fraction.
			d.tokens = append(d.tokens,
				newToken(sqltext.Token{Kind: sqltext.Symbol, Text: ".", Offset: t.Offset}),
				newToken(sqltext.Token{Kind: sqltext.Word, Text: t.Text[1:], Offset: t.Offset + 1}))
		default:
			d.tokens = append(d.tokens, newToken(t))
		}
	}
	return d
}

func newToken(t sqltext.Token) token {
	if t.Text[0] == '@' {
		return token{Token: t, key: "@"}
	}
	if t.Kind == sqltext.Word || t.Kind == sqltext.Symbol {
		return token{Token: t, key: strings.ToUpper(t.Text)}
	}
	return token{Token: t}
}

// continues reports whether MySQL reads two tokens that touch as one.
func continues(t, next sqltext.Token) bool {
	switch {
	case t.Kind == sqltext.Symbol:
		return next.Kind == sqltext.Symbol && slices.Contains(longOperators, t.Text+next.Text)
	case t.Text == "@":
		return next.Kind == sqltext.String || next.Kind == sqltext.Name
	case t.Text[0] == '@':
		return next.Is(".") || strings.HasSuffix(t.Text, ".") && (next.Kind == sqltext.Word || next.Kind == sqltext.Name)
	}
	return next.Text[0] == '\'' && (t.Is("X") || t.Is("B") || t.Is("N"))
}

// key returns the key of a token, or none beyond the ends.
func (d *draft) key(i int) string {
	if i < 0 || i >= len(d.tokens) {
		return ""
	}
	return d.tokens[i].key
}

// touches reports whether token i is followed by another, with no space between.
func (d *draft) touches(i int) bool {
	return i >= 0 && i+1 < len(d.tokens) && d.tokens[i].End() == d.tokens[i+1].Offset
}

func (d *draft) editAt(i int) *edit {
	t := &d.tokens[i]
	if t.edit == nil {
		t.edit = &edit{text: t.Text}
	}
	return t.edit
}

func (d *draft) replace(i int, text string) { d.editAt(i).text = text }

// prepend puts text before token i, and before all that was put there.
func (d *draft) prepend(i int, text string) {
	e := d.editAt(i)
	e.before = text + " " + e.before
}

// append puts text after token i, and after all that was put there.
func (d *draft) append(i int, text string) { d.editAt(i).after += " " + text }

// render returns the text for vitess. Of the comments, it has only the hints.
func (d *draft) render() string {
	var out strings.Builder
	out.Grow(len(d.text))
	for i := range d.tokens {
		t := &d.tokens[i]
		if i > 0 && d.standsApart(i) {
			out.WriteByte(' ')
		}
		t.from = out.Len()
		if t.edit == nil {
			out.WriteString(t.Text)
		} else {
			out.WriteString(t.edit.before + t.edit.text + t.edit.after)
		}
		t.to = out.Len()
	}
	return out.String() + " " // so that dropped tokens at the end lie within it
}

// standsApart reports whether token i is rendered after a space. Only the parts
// of an account, and of a placeholder or a label, depend on touching.
func (d *draft) standsApart(i int) bool {
	left, right := d.tokens[i-1].Text, d.tokens[i].Text
	inAccount := right[0] == '@' && d.tokens[i-1].Kind != sqltext.Symbol || left[len(left)-1] == '@'
	return !d.touches(i-1) || !inAccount && left != ":"
}
