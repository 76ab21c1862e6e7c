// Package sqltext works on SQL as text, for the jobs that come before parsing
// or go without it: splitting into tokens, and quoting.
package sqltext

import (
	"iter"
	"strconv"
	"strings"
)

// A Kind is a class of token.
type Kind uint8

// The kinds of token.
const (
	Word    Kind = iota // a keyword, a bare name or a variable
	Number              // digits, with any fraction and exponent
	String              // in single or double quotes
	Name                // in backquotes
	Symbol              // any other single byte, such as ( , ; or ?
	Comment             // not counting the /*! kind, whose content is SQL
)

// A Token is a piece of SQL text.
type Token struct {
	Kind Kind
	Text string
	// Offset is where Text starts in the whole.
	Offset int
	// Unclosed is set on a quotation or comment that runs off the end.
	Unclosed bool
}

// End returns the offset just after the token.
func (t Token) End() int { return t.Offset + len(t.Text) }

// Is reports whether the token is the given keyword or symbol.
func (t Token) Is(text string) bool {
	return (t.Kind == Word || t.Kind == Symbol) && strings.EqualFold(t.Text, text)
}

// Tokens yields all of text but its white space and the marks that open and
// close /*! comments. It accepts any input.
func Tokens(text string) iter.Seq[Token] { return Lexer{}.Tokens(text) }

// A Lexer reads text as a server with certain settings does.
type Lexer struct {
	// AnsiQuotes makes a Name of what is in double quotes.
	AnsiQuotes bool
	// Version, if it is set, makes a Comment of a /*! comment that is meant for a
	// later server. It is written as there: 80023 is 8.0.23.
	Version int
	// plain makes a backslash a character like any other.
	plain bool
}

// Tokens is the function of that name, with the lexer's settings.
func (l Lexer) Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		executable := false
		for at := 0; at < len(text); {
			rest := text[at:]
			switch {
			case isSpace(rest[0]):
				at++
			case strings.HasPrefix(rest, "/*!") && l.executes(rest[3:]):
				executable = true
				at += 3 + span(rest[3:], isDigit)
			case executable && strings.HasPrefix(rest, "*/"):
				executable = false
				at += 2
			default:
				kind, n, closed := l.measure(rest)
				if !yield(Token{kind, rest[:n], at, !closed}) {
					return
				}
				at += n
			}
		}
	}
}

func (l Lexer) executes(comment string) bool {
	version, _ := strconv.Atoi(comment[:span(comment, isDigit)]) // no digits is any version
	return l.Version == 0 || version <= l.Version
}

// measure returns the kind and length of the token that s starts with.
func (l Lexer) measure(s string) (kind Kind, n int, closed bool) {
	switch c := s[0]; {
	case c == '`' || c == '"' && l.AnsiQuotes:
		n, closed = quoted(s, false)
		return Name, n, closed
	case c == '\'' || c == '"':
		n, closed = quoted(s, !l.plain)
		return String, n, closed
	case c == '#' || strings.HasPrefix(s, "--") && (len(s) == 2 || isSpace(s[2])):
		return Comment, span(s, func(c byte) bool { return c != '\n' }), true
	case strings.HasPrefix(s, "/*"):
		if end := strings.Index(s[2:], "*/"); end >= 0 {
			return Comment, end + 4, true
		}
		return Comment, len(s), false
	case isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]):
		// Digits that run into letters are a name, or hexadecimal.
		if n = number(s); n == len(s) || !isWordByte(s[n]) {
			return Number, n, true
		}
		return Word, n + span(s[n:], isWordByte), true
	case isWordByte(c):
		return Word, span(s, isWordByte), true
	}
	return Symbol, 1, true
}

func quoted(s string, escapes bool) (n int, closed bool) {
	quote := s[0]
	for i := 1; i < len(s); i++ {
		switch {
		case s[i] == '\\' && escapes, s[i] == quote && i+1 < len(s) && s[i+1] == quote:
			i++
		case s[i] == quote:
			return i + 1, true
		}
	}
	return len(s), false
}

func number(s string) int {
	n := span(s, isDigit)
	if n < len(s) && s[n] == '.' {
		n += 1 + span(s[n+1:], isDigit)
	}
	if n < len(s) && (s[n] == 'e' || s[n] == 'E') {
		exponent := n + 1
		if exponent < len(s) && (s[exponent] == '+' || s[exponent] == '-') {
			exponent++
		}
		if digits := span(s[exponent:], isDigit); digits > 0 {
			return exponent + digits
		}
	}
	return n
}

func span(s string, in func(byte) bool) int {
	n := 0
	for n < len(s) && in(s[n]) {
		n++
	}
	return n
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }
func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c == '$' || c == '@' || c >= 0x80
}

// QuoteName returns name as an identifier, whatever it contains.
func QuoteName(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

var stringEscaper = strings.NewReplacer(`\`, `\\`, `'`, `''`, "\x00", `\0`)

// QuoteString returns s as a string literal.
func QuoteString(s string) string { return "'" + stringEscaper.Replace(s) + "'" }

// UnquoteString returns the value of a String token that is closed.
func UnquoteString(literal string) string {
	quote, s := literal[0], literal[1:len(literal)-1]
	if strings.IndexByte(s, '\\') < 0 && strings.IndexByte(s, quote) < 0 {
		return s
	}
	const escapes, escaped = "0bnrtZ", "\x00\b\n\r\t\x1a"
	value := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		switch c {
		case quote:
			i++
		case '\\':
			i++
			c = s[i]
			if at := strings.IndexByte(escapes, c); at >= 0 {
				c = escaped[at]
			} else if c == '_' || c == '%' { // the backslash is left for LIKE
				value = append(value, '\\')
			}
		}
		value = append(value, c)
	}
	return string(value)
}
