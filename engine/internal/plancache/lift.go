package plancache

import (
	"strings"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// Lift takes the literals out of a statement's text. It appends to shape the text
// with a question mark for each, and to args the literals. It reports false for
// text that is not one plain statement.
func Lift(text string, shape []byte, args []Arg) ([]byte, []Arg, bool) {
	// The parser reads these comments with a second tokenizer.
	if strings.Contains(text, "/*!") || strings.Contains(text, "/*M!") {
		return shape, args, false
	}
	var previous, beforeSign sqltext.Token
	copied := 0
	for t := range sqltext.Tokens(text) {
		if t.Unclosed || previous.Is(";") || t.Is("?") || t.Is(":") {
			return shape, args, false
		}
		lead, start := previous, t.Offset
		if t.Kind == sqltext.Number && previous.Is("-") && previous.End() == t.Offset {
			lead, start = beforeSign, previous.Offset
		}
		if (t.Kind == sqltext.Number || t.Text[0] == '\'') && leadsToValue(lead) {
			shape = append(append(shape, text[copied:start]...), '?')
			args = append(args, literal(text[start:t.End()]))
			copied = t.End()
		}
		beforeSign, previous = previous, t
	}
	return append(shape, text[copied:]...), args, true
}

// leadsToValue reports whether a literal that follows t stands alone, as those
// after DATE, LIMIT or a character set do not.
func leadsToValue(t sqltext.Token) bool {
	if t.Kind == sqltext.Symbol {
		return strings.Contains("(,=<>+-*/", t.Text)
	}
	return t.Is("BETWEEN") || t.Is("AND")
}

func literal(source string) Arg {
	arg := Arg{Type: sqltypes.Int64, Text: source, source: source}
	switch {
	case source[0] == '\'':
		arg.Type, arg.Text = sqltypes.VarChar, sqltext.UnquoteString(source)
	case strings.ContainsAny(source, "eE"):
		arg.Type = sqltypes.Float64
	case strings.Contains(source, "."):
		arg.Type = sqltypes.Decimal
	}
	return arg
}

// restore puts the pinned literals back into lifted text. It must be parsed with
// them, since they can name columns, or stand for columns by position.
func (t *Template) restore(shape string, args []Arg) string {
	var out strings.Builder
	copied, i := 0, 0
	for token := range sqltext.Tokens(shape) {
		if !token.Is("?") {
			continue
		}
		if t.roles[i] == pinned {
			out.WriteString(shape[copied:token.Offset])
			out.WriteString(args[i].source)
			copied = token.End()
		}
		i++
	}
	return out.String() + shape[copied:]
}
