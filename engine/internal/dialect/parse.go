package dialect

import (
	"cmp"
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
	s := source{trim(text), several, options}
	if s.tooDeep() {
		return Parsed{}, errTooDeep
	}
	parsed, err := parse(s)
	if _, defines := parsed.Tree.(*sqlparser.DDL); defines && (parsed.Rest != "" || strings.Contains(parsed.Text, "/*!")) {
		// The parser takes the end of a view or routine from the token after it. Their
		// text is stored, and a dump would put marks around any that it has.
		rest := parsed.Rest
		parsed, err = parse(source{unmark(source{text: parsed.Text, options: options}), false, options})
		parsed.Rest = rest
	}
	if err = cmp.Or(err, resolveTypes(parsed.Tree)); err != nil {
		return Parsed{}, err
	}
	for _, e := range storedIn(parsed.Tree) {
		if err := cmp.Or(e.checkDeterminism(), e.makePrintable()); err != nil {
			return Parsed{}, err
		}
		Preserve(e.expr)
	}
	if isBlank(parsed.Rest) {
		parsed.Rest = ""
	}
	return parsed, nil
}

func parse(s source) (Parsed, error) {
	var verbatimErr error
	if !s.misleads() {
		var parsed Parsed
		if parsed, verbatimErr = s.parseVerbatim(); verbatimErr == nil {
			return parsed, nil
		}
	}
	d := newDraft(s)
	if len(d.tokens) == 0 {
		return Parsed{}, nil
	}
	d.respellTokens()
	newReader(d).statement()
	a := d.guessNames()
	if a.err == nil {
		return d.restore(a), d.invalid
	}
	if verbatimErr == nil && !hasWildcardEscape(s.text) {
		// What is not MySQL may be vitess's own, such as --comment in a stored routine.
		var parsed Parsed
		if parsed, verbatimErr = s.parseVerbatim(); verbatimErr == nil {
			return parsed, nil
		}
	}
	return Parsed{}, cmp.Or(d.refusal(), d.syntaxError(a, verbatimErr))
}

func (s source) parseVerbatim() (Parsed, error) {
	tree, end, err := s.parseAs(s.text)
	return s.cut(tree, end, storage.Exclusive), err
}

// parseAs gives vitess a spelling of the source, and returns where in that the
// first statement ends.
func (s source) parseAs(text string) (tree sqlparser.Statement, end int, err error) {
	if s.several {
		tree, end, err = sqlparser.ParseOneWithOptions(context.Background(), text, s.options)
	} else {
		tree, err = sqlparser.ParseWithOptions(context.Background(), text, s.options)
	}
	if errors.Is(err, sqlparser.ErrEmpty) {
		end, err = end-1, nil // it counts from one here
	}
	if end <= 0 || end > len(text) {
		end = len(text)
	}
	return tree, end, err
}

func (s source) cut(tree sqlparser.Statement, end int, mode storage.LockMode) Parsed {
	return Parsed{Tree: tree, Text: trim(s.text[:end]), Rest: s.text[end:], LockMode: mode}
}

func trim(text string) string { return sql.RemoveSpaceAndDelimiter(text, ';') }

// unmark takes the marks of /*! comments out of the text, and leaves their content.
func unmark(s source) string {
	var out strings.Builder
	copied := 0
	for t := range s.lexer().Tokens(s.text) {
		if between := s.text[copied:t.Offset]; strings.TrimSpace(between) == "" {
			out.WriteString(between)
		} else if copied > 0 {
			out.WriteByte(' ')
		}
		if !strings.HasPrefix(t.Text, "/*!") {
			out.WriteString(t.Text)
		}
		copied = t.End()
	}
	return trim(out.String())
}

func isBlank(text string) bool {
	for t := range sqltext.Tokens(text) {
		if t.Kind != sqltext.Comment && !t.Is(";") {
			return false
		}
	}
	return true
}
