package dialect

import (
	"context"
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// A Parsed is one statement.
type Parsed struct {
	// Tree is nil if the text has only comments.
	Tree sqlparser.Statement
	Text string
	// Rest is the text of the statements that follow.
	Rest string
	// LockMode is what the tree's FOR UPDATE clauses stand for.
	LockMode storage.LockMode
}

// Parse parses one statement. If several is set, text may go on with more.
func Parse(text string, several bool, options sqlparser.ParserOptions) (Parsed, error) {
	if tooDeep(text) {
		return Parsed{}, errTooDeep
	}
	var rest string
	lockMode := storage.Exclusive
	parse := func(text string) (ast sqlparser.Statement, parsed string, err error) {
		ast, parsed, rest, err = sql.NewMysqlParser().ParseWithOptions(
			context.Background(), text, ';', several, options)
		return ast, parsed, err
	}
	if strings.HasPrefix(strings.TrimSpace(text), mariaDBComment) {
		text, lockMode = respell(text)
	}
	ast, parsed, err := parse(text)
	if err != nil && !errors.Is(err, sqlparser.ErrEmpty) {
		// Looking for other spellings only now keeps the usual case to one pass.
		if respelled, mode := respell(text); respelled != text {
			lockMode = mode
			ast, parsed, err = parse(respelled)
		}
	}
	if _, defines := ast.(*sqlparser.DDL); defines && err == nil && (rest != "" || strings.Contains(parsed, "/*!")) {
		// The parser takes the end of a view or routine from the token after it. Their
		// text is stored, and a dump would put marks around any that it has.
		others := rest
		several = false
		ast, parsed, err = parse(unmark(parsed))
		rest = others
	}
	if isBlank(rest) {
		rest = ""
	}
	switch {
	case errors.Is(err, sqlparser.ErrEmpty):
		return Parsed{Rest: rest}, nil
	case err != nil:
		return Parsed{}, sql.ErrSyntaxError.New(err.Error())
	}
	return Parsed{ast, parsed, rest, lockMode}, nil
}

// unmark takes the marks of /*! comments out of text, and leaves their content.
func unmark(text string) string {
	var out strings.Builder
	copied := 0
	for t := range sqltext.Tokens(text) {
		if between := text[copied:t.Offset]; strings.TrimSpace(between) == "" {
			out.WriteString(between)
		} else if copied > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(t.Text)
		copied = t.End()
	}
	return out.String()
}

func isBlank(text string) bool {
	for t := range sqltext.Tokens(text) {
		if t.Kind != sqltext.Comment && !t.Is(";") {
			return false
		}
	}
	return true
}

// mariaDBComment starts SQL that is meant for MariaDB alone, such as the first
// line of its dumps. The parser takes it as meant for us.
const mariaDBComment = "/*M!"

// respell rewrites, in the first statement of text, what is valid MySQL and
// fails in the parser. FOR SHARE becomes FOR UPDATE, which takes the same
// options, and the mode of the statement's locks is returned beside it.
func respell(text string) (string, storage.LockMode) {
	var out strings.Builder
	var previous sqltext.Token
	copied, shared, exclusive := 0, false, false
	replace := func(t sqltext.Token, with string) {
		out.WriteString(text[copied:t.Offset])
		out.WriteString(with)
		copied = t.End()
	}
	for t := range sqltext.Tokens(text) {
		if t.Is(";") {
			break
		}
		switch {
		case t.Kind == sqltext.Comment:
			if strings.HasPrefix(t.Text, mariaDBComment) {
				replace(t, " ")
			}
			continue
		case previous.Is("FOR") && t.Is("SHARE"):
			replace(t, "UPDATE")
			shared = true
		case previous.Is("FOR") && t.Is("UPDATE"):
			exclusive = true
		}
		previous = t
	}
	out.WriteString(text[copied:])
	if shared && !exclusive {
		return out.String(), storage.Shared
	}
	return out.String(), storage.Exclusive
}
