package plancache

import (
	"strings"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// Lift takes the literals out of a statement's text. It appends to shape the text
// with a question mark for each, and to args the literals. It reports false for
// text that is not one plain statement.
//
// A comment after a literal goes with it, since Vitess notes there how many digits it has. The
// digits of a type, as in AS DECIMAL(9, 2), are no values.
func Lift(text string, shape []byte, args []Arg) ([]byte, []Arg, bool) {
	// The parser reads these comments with a second tokenizer.
	if strings.Contains(text, "/*!") || strings.Contains(text, "/*M!") {
		return shape, args, false
	}
	var previous, beforeSign sqltext.Token
	copied, inType := 0, false
	for t := range sqltext.Tokens(text) {
		if t.Unclosed || previous.Is(";") || t.Is("?") || t.Is(":") {
			return shape, args, false
		}
		lead, start := previous, t.Offset
		if t.Kind == sqltext.Number && previous.Is("-") && previous.End() == t.Offset {
			lead, start = beforeSign, previous.Offset
		}
		switch {
		case t.Kind == sqltext.Symbol && t.Text != ",":
			inType = t.Text == "(" && beforeSign.Is("AS")
		case t.Kind == sqltext.Comment && copied > 0 && copied == previous.End() && previous.Kind != sqltext.Comment && strings.HasPrefix(t.Text, "/* "):
			args[len(args)-1].remark, copied = text[copied:t.End()], t.End()
		case (t.Kind == sqltext.Number || t.Text[0] == '\'') && leadsToValue(lead) && !inType:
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

// restore puts literals back into a part of lifted text, in which args[0] comes first. It
// leaves the question marks of those that are not wanted, and drops a comment at the very end.
func restore(shape string, args []Arg, wanted func(i int) bool) string {
	var out strings.Builder
	copied, i := 0, 0
	for token := range sqltext.Tokens(shape) {
		if !token.Is("?") {
			continue
		}
		if wanted(i) {
			out.WriteString(shape[copied:token.Offset])
			out.WriteString(args[i].source)
			if copied = token.End(); copied < len(shape) {
				out.WriteString(args[i].remark)
			}
		}
		i++
	}
	return out.String() + shape[copied:]
}
