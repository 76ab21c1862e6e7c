package follow

import (
	"slices"
	"strings"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// words is some of a statement, without its comments. Reading takes from the front.
type words []sqltext.Token

func wordsOf(text string, lexer sqltext.Lexer) (w words) {
	for t := range lexer.Tokens(text) {
		if t.Kind != sqltext.Comment && !t.Is(";") {
			w = append(w, t)
		}
	}
	return w
}

// spelled returns text as one word, to be put among others.
func spelled(text string) sqltext.Token {
	return sqltext.Token{Kind: sqltext.Symbol, Text: text, Offset: -1 - len(text)}
}

func (w words) String() string {
	var out strings.Builder
	for i, t := range w {
		if i > 0 && t.Offset != w[i-1].End() {
			out.WriteByte(' ')
		}
		out.WriteString(t.Text)
	}
	return out.String()
}

// at reports whether the first is any of some keywords.
func (w words) at(keywords ...string) bool {
	return len(w) > 0 && slices.ContainsFunc(keywords, w[0].Is)
}

func (w words) startsWith(phrase ...string) bool {
	return len(w) >= len(phrase) && slices.EqualFunc(w[:len(phrase)], phrase, sqltext.Token.Is)
}

// accept takes a phrase, if that comes next.
func (w *words) accept(phrase ...string) bool {
	if !w.startsWith(phrase...) {
		return false
	}
	*w = (*w)[len(phrase):]
	return true
}

func (w *words) acceptAny(keywords ...string) bool {
	return slices.ContainsFunc(keywords, func(keyword string) bool { return w.accept(keyword) })
}

// take takes the next word, or all that is in the next parentheses, and those.
func (w *words) take() (taken words) {
	for depth := 0; len(*w) > len(taken) && (depth > 0 || taken == nil); {
		if taken = (*w)[: len(taken)+1 : len(taken)+1]; taken[len(taken)-1].Is("(") {
			depth++
		} else if taken[len(taken)-1].Is(")") {
			depth--
		}
	}
	*w = (*w)[len(taken):]
	return taken
}

// inside returns what is between its first and its last, which are parentheses.
func (w words) inside() words { return w[1 : len(w)-1] }

// name takes one, and returns it without any quotes.
func (w *words) name() string {
	text := w.take().String()
	if n := len(text); n > 1 && strings.ContainsAny(text[:1], "`\"'") {
		return strings.ReplaceAll(text[1:n-1], text[:1]+text[:1], text[:1])
	}
	return text
}

// peekName is name, and leaves it there.
func (w words) peekName() string { return w.name() }

// index returns where a phrase first is outside any parentheses, or -1.
func (w words) index(phrase ...string) int {
	for rest := w; len(rest) > 0; rest.take() {
		if rest.startsWith(phrase...) {
			return len(w) - len(rest)
		}
	}
	return -1
}

func (w words) has(phrase ...string) bool { return w.index(phrase...) >= 0 }

// before returns those up to a phrase, or all.
func (w words) before(phrase ...string) words {
	if at := w.index(phrase...); at >= 0 {
		return w[:at]
	}
	return w
}

// items parts it at each comma outside any parentheses.
func (w words) items() (items []words) {
	for len(w) > 0 {
		item := w.before(",")
		items, w = append(items, item), w[min(len(item)+1, len(w)):]
	}
	return items
}

func (w words) isTemporary() bool {
	w.acceptAny("CREATE", "DROP")
	w.accept("OR", "REPLACE")
	return w.at("TEMPORARY")
}
