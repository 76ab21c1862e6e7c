package dialect

import (
	"slices"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// A reader follows MySQL's grammar through a draft, once, and edits what vitess
// would refuse or misread. It builds no tree and reports no error: what it does not
// know it leaves as it is, for vitess to judge.
//
// Only inside consumes a parenthesis, so nothing reads beyond the pair that it is in.
type reader struct {
	*draft
	at int
	// pairs has an entry for each opening parenthesis.
	pairs map[int]pair
}

type pair struct {
	// closer is the closing parenthesis, or the number of tokens if there is none.
	closer  int
	isQuery bool
}

func newReader(d *draft) *reader {
	r := &reader{draft: d, pairs: map[int]pair{}}
	var open []int
	for i, t := range d.tokens {
		if t.key == "(" {
			open = append(open, i)
			r.pairs[i] = pair{closer: len(d.tokens)}
		} else if n := len(open) - 1; t.key == ")" && n >= 0 {
			r.pairs[open[n]] = pair{closer: i, isQuery: r.holdsQuery(open[n])}
			open = open[:n]
		}
	}
	return r
}

// holdsQuery tells ((SELECT 1) UNION ...) from ((SELECT 1) + 1).
func (r *reader) holdsQuery(open int) bool {
	if r.key(open+1) != "(" {
		return r.startsQuery(open + 1)
	}
	inner := r.pairs[open+1]
	return inner.isQuery && r.is(inner.closer+1, ")", "UNION", "EXCEPT", "INTERSECT", "ORDER", "LIMIT", "FOR", "LOCK")
}

func (r *reader) startsQuery(i int) bool {
	return r.is(i, "SELECT", "WITH", "TABLE") || r.is(i, "VALUES") && r.is(i+1, "ROW") || r.pairs[i].isQuery
}

// sees reports whether the next token is one of keys.
func (r *reader) sees(keys ...string) bool { return r.is(r.at, keys...) }

// seesKind reports whether the next token is of a kind.
func (r *reader) seesKind(kind sqltext.Kind) bool {
	return r.at < len(r.tokens) && r.tokens[r.at].Kind == kind
}

// wordInString returns the content of the next token, if that is a string of one word.
func (r *reader) wordInString() (word string, ok bool) {
	if !r.isString(r.at) || r.tokens[r.at].Unclosed {
		return "", false
	}
	word = r.stringAt(r.at)
	return word, plainWord.MatchString(word)
}

// take consumes the next token if it is one of keys.
func (r *reader) take(keys ...string) bool {
	if !r.sees(keys...) {
		return false
	}
	r.at++
	return true
}

// takeAll consumes the next tokens if they are keys, in order.
func (r *reader) takeAll(keys ...string) bool {
	for i, key := range keys {
		if r.key(r.at+i) != key {
			return false
		}
	}
	r.at += len(keys)
	return true
}

// takeAs is take, and respells the token. The empty text drops it.
func (r *reader) takeAs(text string, keys ...string) bool {
	if !r.take(keys...) {
		return false
	}
	r.replace(r.at-1, text)
	return true
}

// endsAt reports whether the statement or the present pair of parentheses ends at token i.
func (r *reader) endsAt(i int) bool { return i >= len(r.tokens) || r.is(i, ")", ";") }

// skip passes over a token, or a pair of parentheses.
func (r *reader) skip() {
	if !r.inside(func() {}) && !r.endsAt(r.at) {
		r.at++
	}
}

// skipTo passes over all that comes before one of keys, and reports whether it found one.
func (r *reader) skipTo(keys ...string) bool {
	for !r.endsAt(r.at) && !r.sees(keys...) {
		r.skip()
	}
	return r.sees(keys...)
}

// inside reads a pair of parentheses, if one is next, and passes over what read leaves of it.
func (r *reader) inside(read func()) bool {
	if !r.sees("(") {
		return false
	}
	closer := r.pairs[r.at].closer
	r.at++
	read()
	r.at = min(closer+1, len(r.tokens))
	return true
}

// list reads items with commas between them.
func (r *reader) list(item func()) {
	for item(); r.take(","); {
		item()
	}
}

// wrap puts text around what was read since start.
func (r *reader) wrap(start int, before, after string) {
	if start < r.at {
		r.prepend(start, before)
		r.append(r.at-1, after)
	}
}

// drop drops what was read since start.
func (r *reader) drop(start int) {
	for i := start; i < r.at; i++ {
		r.replace(i, "")
	}
}

// cut drops what was read since start, and returns its spelling. It must hold no expression.
func (r *reader) cut(start int) string {
	var text string
	for i := start; i < r.at; i++ {
		text += r.editAt(i).text + " "
	}
	r.drop(start)
	return text
}

// name reads a name, if one is next.
func (r *reader) name() bool {
	if !r.isName(r.at) {
		return false
	}
	if r.isFreeKeyword(r.at) {
		r.quote(r.at)
	}
	r.at++
	return true
}

// qualifiedName reads a name with any dots in it. The last part may be a star.
func (r *reader) qualifiedName() bool {
	if !r.name() {
		return false
	}
	for r.take(".") && !r.take("*") {
		r.name()
	}
	return true
}

// names reads a list of names in parentheses, if one is next.
func (r *reader) names() { r.inside(func() { r.list(func() { r.qualifiedName() }) }) }

// alias reads an alias, if one is next. Without AS, the words that start vitess's
// own clauses are left to it.
func (r *reader) alias() {
	if r.take("AS") || !r.sees("RETURNING", "FULL", "VERSIONS") || r.endsAt(r.at+1) || r.is(r.at+1, ",", "FROM") {
		r.name()
	}
}

func (d *draft) is(i int, keys ...string) bool { return slices.Contains(keys, d.key(i)) }

func call(marker string) string { return sqltext.QuoteName(marker) + "(" }
