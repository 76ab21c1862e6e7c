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
// something other than MySQL does. A false alarm costs only time.
func (s source) misleads() bool {
	var before, previous sqltext.Token
	for t := range s.firstStatement() {
		if t.Kind == sqltext.Comment {
			if strings.HasPrefix(t.Text, "/*M!") || strings.HasPrefix(t.Text, "/*!") {
				return true // it is for another server
			}
			continue
		}
		if s.misreads(before, previous, t) || misnames(previous, t) {
			return true
		}
		before, previous = previous, t
	}
	return false
}

// misreads looks at a token, and the two that come before it.
func (s source) misreads(before, previous, t sqltext.Token) bool {
	touches := previous.End() == t.Offset
	switch t.Kind {
	case sqltext.String:
		// It would drop a type, or take the string for an alias.
		return escapesWildcard(t) || previous.Kind == sqltext.String || touches && previous.Is("N") ||
			previous.Is("DATE") || previous.Is("TIME") || previous.Is("TIMESTAMP") || touches && previous.Text == "@"
	case sqltext.Word:
		return strings.HasPrefix(t.Text, "0b") || t.Is("SQL_BUFFER_RESULT") || previous.Is("NEXT") && t.Is("VALUE")
	case sqltext.Symbol:
		switch t.Text[0] {
		case '-': // it would start a comment in 1--1
			return touches && previous.Text == t.Text
		case '(': // it would take IN ((query)) for a list of one value
			return previous.Is("(") && (before.Is("IN") || before.Is("ANY") || before.Is("SOME"))
		case '^':
			return s.options.PipesAsConcat
		}
	}
	return false
}

// misnames reports whether vitess would cut a column's name, or a view's query,
// from the wrong place.
func misnames(previous, t sqltext.Token) bool {
	if previous.End() == t.Offset {
		return previous.Is("SELECT") || previous.Is("DISTINCT") || previous.Is("AS")
	}
	return t.Is(",") || t.Is("NOT") && (previous.Is("SELECT") || previous.Is("DISTINCT"))
}

// escapesWildcard finds the strings from which vitess may drop a backslash.
func escapesWildcard(t sqltext.Token) bool {
	return t.Kind == sqltext.String && !t.Unclosed && hasWildcardEscape(t.Text)
}

func hasWildcardEscape(text string) bool {
	return strings.Contains(text, `\_`) || strings.Contains(text, `\%`)
}
