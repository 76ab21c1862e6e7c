package sqltext

import "strings"

// WithEscapes returns a text that was written under NO_BACKSLASH_ESCAPES, as it is written without.
func (l Lexer) WithEscapes(text string) string {
	l.plain = true
	return l.replaceInStrings(text, `\`, `\\`)
}

// WithoutEscapes undoes WithEscapes.
func (l Lexer) WithoutEscapes(text string) string { return l.replaceInStrings(text, `\\`, `\`) }

func (l Lexer) replaceInStrings(text, old, replacement string) string {
	if !strings.Contains(text, old) {
		return text
	}
	var out strings.Builder
	copied := 0
	for t := range l.Tokens(text) {
		if t.Kind == String {
			out.WriteString(text[copied:t.Offset])
			out.WriteString(strings.ReplaceAll(t.Text, old, replacement))
			copied = t.End()
		}
	}
	return out.String() + text[copied:]
}
