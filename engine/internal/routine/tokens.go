package routine

import (
	"iter"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A token's Offset is into reader.plain. The zero token is the end of the text.
type token struct {
	sqltext.Token
	// sourceEnd is where it ends in the text as it was given.
	sourceEnd int
}

// A reader hands out tokens. It reads no further than it must, since a script may
// go on for megabytes. After its first error it is at the end of the text, so its
// callers need not check each step.
type reader struct {
	source  string
	options sqlparser.ParserOptions
	pull    func() (sqltext.Token, bool)
	stop    func()
	// plain is the source up to consumed, without the marks of /*! comments.
	plain    []byte
	consumed int
	ahead    []token
	last     token
	err      error
}

func newReader(text string, options sqlparser.ParserOptions) reader {
	pull, stop := iter.Pull(dialect.Lexer(options).Tokens(text))
	return reader{source: text, options: options, pull: pull, stop: stop}
}

// peek returns the token that is n after the next.
func (r *reader) peek(n int) token {
	for r.err == nil && len(r.ahead) <= n {
		t, ok := r.pull()
		if !ok {
			return token{}
		}
		gap := r.source[r.consumed:t.Offset]
		if strings.TrimSpace(gap) != "" {
			gap = " "
		}
		r.plain, r.consumed = append(r.plain, gap...), t.End()
		if t.Offset = len(r.plain); !strings.HasPrefix(t.Text, "/*!") {
			r.plain = append(r.plain, t.Text...)
		}
		if t.Unclosed {
			r.err = sql.ErrSyntaxError.New("syntax error: a quotation or comment is not closed")
		} else if t.Kind != sqltext.Comment {
			r.ahead = append(r.ahead, token{t, r.consumed})
		}
	}
	if r.err != nil {
		return token{}
	}
	return r.ahead[n]
}

func (r *reader) next() token {
	t := r.peek(0)
	if t.Text != "" {
		r.last, r.ahead = t, r.ahead[1:]
	}
	return t
}

func (r *reader) atEnd() bool { return r.peek(0).Text == "" }

func (r *reader) atStatementEnd() bool { return r.atEnd() || r.at(";") }

// at reports whether the next tokens are the given keywords or symbols.
func (r *reader) at(words ...string) bool {
	for i, word := range words {
		if !r.peek(i).Is(word) {
			return false
		}
	}
	return true
}

func (r *reader) atAny(words ...string) bool { return slices.ContainsFunc(words, r.peek(0).Is) }

func (r *reader) accept(words ...string) bool {
	if !r.at(words...) {
		return false
	}
	for range words {
		r.next()
	}
	return true
}

func (r *reader) expect(words ...string) {
	for _, word := range words {
		if !r.accept(word) {
			r.unexpected()
		}
	}
}

// acceptOne takes one of the phrases and returns it, or else returns "".
func acceptOne[S ~string](r *reader, phrases ...S) S {
	for _, phrase := range phrases {
		if r.accept(strings.Fields(string(phrase))...) {
			return phrase
		}
	}
	return ""
}

func expectOne[S ~string](r *reader, phrases ...S) S {
	phrase := acceptOne(r, phrases...)
	if phrase == "" {
		r.unexpected()
	}
	return phrase
}

// fail keeps the first error, and ignores nil.
func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) unexpected() {
	const shown = 60
	t := r.peek(0)
	if t.Text == "" {
		r.fail(sql.ErrSyntaxError.New("syntax error: the statement ends too soon"))
		return
	}
	r.fail(errSyntaxNear(r.source, t.sourceEnd-len(t.Text), shown))
}

// textOf returns the text of the tokens that read takes.
func (r *reader) textOf(read func()) string {
	first := r.peek(0)
	if read(); r.err != nil || first.Text == "" || r.last.End() <= first.Offset {
		return ""
	}
	return string(r.plain[first.Offset:r.last.End()])
}

// skipTo takes tokens up to the end of the statement, or until found holds outside
// any parentheses and CASE expression.
func (r *reader) skipTo(found func() bool) {
	for parentheses, cases := 0, 0; !r.atStatementEnd(); r.next() {
		switch {
		case r.at("("):
			parentheses++
		case parentheses > 0:
			if r.at(")") {
				parentheses--
			}
		case r.last.Is("."): // any word is a name here
		case r.at("CASE"):
			cases++
		case cases > 0:
			if r.at("END") {
				cases--
			}
		case found():
			return
		case r.at(")"):
			r.unexpected()
		}
	}
}

// name returns the identifier that t is, or "".
func (t token) name() string {
	switch {
	case t.Kind == sqltext.Name:
		quote := t.Text[:1]
		return strings.ReplaceAll(t.Text[1:len(t.Text)-1], quote+quote, quote)
	case t.Kind == sqltext.Word && !strings.Contains(t.Text, "@"):
		return t.Text
	}
	return ""
}

func (r *reader) name() string {
	name := r.peek(0).name()
	if name == "" {
		r.unexpected()
	}
	r.next()
	return name
}

func (r *reader) qualifiedName() Name {
	first := r.name()
	if r.accept(".") {
		return Name{first, r.name()}
	}
	return Name{Name: first}
}

func (r *reader) string() string {
	if r.peek(0).Kind != sqltext.String {
		r.unexpected()
		return ""
	}
	return sqltext.UnquoteString(r.next().Text)
}

// joined takes tokens that no space parts, as in 'me'@localhost or @a.b, and
// returns what they say on either side of the first @ that is not quoted.
func (r *reader) joined() (before, after string, hasAt bool) {
	part := &before
	for first := true; first || r.peek(0).Offset == r.last.End(); first = false {
		switch t := r.peek(0); {
		case t.Kind == sqltext.String:
			*part += sqltext.UnquoteString(t.Text)
		case t.Kind == sqltext.Name:
			*part += t.name()
		case t.Text == "" || t.Kind == sqltext.Symbol && !t.Is("."):
			return before, after, hasAt
		case !hasAt && strings.Contains(t.Text, "@"):
			left, right, _ := strings.Cut(t.Text, "@")
			before, after, hasAt, part = before+left, right, true, &after
		default:
			*part += t.Text
		}
		r.next()
	}
	return before, after, hasAt
}
