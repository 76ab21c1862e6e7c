package dialect

import (
	"iter"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// latestVersion is that of the last /*! comments that are meant for MySQL 8.0.
const latestVersion = 80099

// A source is the user's text, and how it is to be read.
type source struct {
	text    string
	several bool
	options sqlparser.ParserOptions
}

func (s source) lexer() sqltext.Lexer {
	return sqltext.Lexer{AnsiQuotes: s.options.AnsiQuotes, Version: latestVersion}
}

// firstStatement yields the tokens up to the semicolon that ends the first
// statement, and with it. Only the parser knows which one ends a routine.
func (s source) firstStatement() iter.Seq[sqltext.Token] {
	return func(yield func(sqltext.Token) bool) {
		defines, routine := false, false
		for t := range s.lexer().Tokens(s.text) {
			if !yield(t) || s.several && !routine && t.Is(";") {
				return
			}
			switch {
			case t.Kind != sqltext.Word:
			case t.Is("CREATE"), t.Is("ALTER"):
				defines = true
			case t.Is("TABLE"), t.Is("INDEX"), t.Is("AS"):
				defines = false
			case defines && roleOf(t) == roleRoutine:
				routine = true
			}
		}
	}
}

// misleads reports whether vitess might accept the text, and take it for
// something other than MySQL does.
func (s source) misleads() bool {
	var previous sqltext.Token
	for t := range s.firstStatement() {
		if t.Kind == sqltext.Comment {
			if strings.HasPrefix(t.Text, "/*M!") || strings.HasPrefix(t.Text, "/*!") {
				return true // it is for another server
			}
			continue
		}
		if escapesWildcard(t) || previous.End() == t.Offset && looksLikeComment(previous.Text, t.Text) {
			return true
		}
		previous = t
	}
	return false
}

// escapesWildcard finds the strings from which vitess may drop a backslash.
func escapesWildcard(t sqltext.Token) bool {
	return t.Kind == sqltext.String && !t.Unclosed && (strings.Contains(t.Text, `\_`) || strings.Contains(t.Text, `\%`))
}

// looksLikeComment reports whether vitess starts a comment at two operators, as in 1--1.
func looksLikeComment(first, second string) bool {
	return first == second && (first == "-" || first == "/")
}
