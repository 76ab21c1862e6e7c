// Package jsonpath has MySQL's paths into JSON values, such as $.a[last - 1].*
//
// One rule explains most of what is odd about them: a value that is no array counts as
// an array of itself alone, so $[0] and $[last] match it.
package jsonpath

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pkdb/pkdb/internal/jsondoc"
)

// A Path leads from a value to some of its parts. The empty one is $.
type Path []leg

type leg struct {
	kind legKind
	key  string
	// from and to are the same for one cell.
	from, to index
}

type legKind uint8

const (
	member     legKind = iota // .key
	cell                      // [1]
	cellRange                 // [1 to 2]
	allMembers                // .*
	allCells                  // [*]
	anyDepth                  // **
)

type index struct {
	offset  int
	fromEnd bool
}

// within returns a position that may be beyond either end of an array.
func (i index) within(length int) int {
	if i.fromEnd {
		return length - 1 - i.offset
	}
	return i.offset
}

func (i index) String() string {
	switch {
	case !i.fromEnd:
		return strconv.Itoa(i.offset)
	case i.offset == 0:
		return "last"
	}
	return fmt.Sprint("last-", i.offset)
}

// MatchesMany reports whether a path has a wildcard or a range.
func (p Path) MatchesMany() bool {
	return slices.ContainsFunc(p, func(l leg) bool { return l.kind > cell })
}

// EndsInCell reports whether a path's last step is to one place in an array.
func (p Path) EndsInCell() bool { return len(p) > 0 && p[len(p)-1].kind == cell }

func (p Path) String() string {
	text := []byte("$")
	for _, l := range p {
		switch l.kind {
		case member:
			if text = append(text, '.'); isIdentifier(l.key) {
				text = append(text, l.key...)
			} else {
				text = jsondoc.AppendQuoted(text, l.key)
			}
		case cell:
			text = fmt.Appendf(text, "[%s]", l.from)
		case cellRange:
			text = fmt.Appendf(text, "[%s to %s]", l.from, l.to)
		case allMembers:
			text = append(text, ".*"...)
		case allCells:
			text = append(text, "[*]"...)
		case anyDepth:
			text = append(text, "**"...)
		}
	}
	return string(text)
}

// isIdentifier reports whether ECMAScript would take a key without quotes.
func isIdentifier(key string) bool {
	for i, r := range key {
		starts := r == '$' || r == '_' || unicode.In(r, unicode.L, unicode.Nl)
		if !starts && (i == 0 || !unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc)) {
			return false
		}
	}
	return key != ""
}

// A SyntaxError is the position at which a text stops being a path.
type SyntaxError int

func (e SyntaxError) Error() string {
	return fmt.Sprintf("Invalid JSON path expression. The error is around character position %d.", int(e))
}

// Parse returns the path that a text spells. Its error is a SyntaxError.
func Parse(text string) (Path, error) {
	r := reader{text}
	var path Path
	const mostLegs = 1000 // far more than a document is deep
	for ok := r.take("$"); ok && len(path) <= mostLegs; {
		if r.skipSpace(); r.rest == "" {
			return path, nil
		}
		var l leg
		l, ok = r.leg()
		path = append(path, l)
	}
	return nil, SyntaxError(len(text) - len(r.rest))
}

type reader struct{ rest string }

const spaces = " \t\n\v\f\r"

func (r *reader) skipSpace() { r.rest = strings.TrimLeft(r.rest, spaces) }

func (r *reader) take(word string) (ok bool) {
	r.skipSpace()
	r.rest, ok = strings.CutPrefix(r.rest, word)
	return ok
}

func (r *reader) leg() (_ leg, ok bool) {
	switch {
	case r.take("**"):
		r.skipSpace()
		return leg{kind: anyDepth}, r.rest != "" && r.rest[0] != '*'
	case r.take("["):
		l, ok := r.cells()
		return l, ok && r.take("]")
	case !r.take("."):
		return leg{}, false
	case r.take("*"):
		return leg{kind: allMembers}, true
	}
	key, ok := r.key()
	return leg{kind: member, key: key}, ok
}

func (r *reader) cells() (l leg, ok bool) {
	if r.take("*") {
		return leg{kind: allCells}, true
	}
	l.from, ok = r.index()
	words := r.rest
	if !ok || !r.take("to") {
		return leg{kind: cell, from: l.from, to: l.from}, ok
	}
	spaced := words[0] != 't' && strings.IndexAny(r.rest, spaces) == 0
	l.kind = cellRange
	l.to, ok = r.index()
	backwards := l.from.fromEnd == l.to.fromEnd && l.from.within(0) > l.to.within(0)
	return l, ok && spaced && !backwards
}

func (r *reader) index() (i index, ok bool) {
	if i.fromEnd = r.take("last"); i.fromEnd {
		if after := r.rest; !r.take("-") {
			r.rest = after
			return i, true
		}
		r.skipSpace()
	}
	after := strings.TrimLeft(r.rest, "0123456789")
	n, err := strconv.ParseUint(r.rest[:len(r.rest)-len(after)], 10, 32)
	i.offset, r.rest = int(n), after
	return i, err == nil
}

func (r *reader) key() (_ string, ok bool) {
	quoted, end := strings.HasPrefix(r.rest, `"`), 1
	if quoted {
		for ; end < len(r.rest) && r.rest[end] != '"'; end++ {
			if r.rest[end] == '\\' {
				end++
			}
		}
		end = min(end+1, len(r.rest))
	} else if end = strings.IndexAny(r.rest, spaces+".[*"); end < 0 {
		end = len(r.rest)
	}
	written := r.rest[:end]
	if r.rest = r.rest[end:]; !quoted {
		written = `"` + written + `"` // it may have escapes all the same
	}
	v, err := jsondoc.Parse(written)
	key, _ := v.(string)
	return key, err == nil && (quoted || isIdentifier(key))
}
