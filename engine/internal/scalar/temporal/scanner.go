package temporal

import "strings"

// A scanner is the part of a text that has yet to be read.
type scanner string

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isSpace(c byte) bool  { return c == ' ' || '\t' <= c && c <= '\r' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isMark(c byte) bool   { return ' ' < c && c <= '~' && !isDigit(c) && !isLetter(c) }

// at reports whether there is a byte so far ahead, and it is of a class.
func (s scanner) at(ahead int, class func(byte) bool) bool { return ahead < len(s) && class(s[ahead]) }

// take reads c, if that is next.
func (s *scanner) take(c byte) bool {
	if len(*s) == 0 || (*s)[0] != c {
		return false
	}
	*s = (*s)[1:]
	return true
}

// run reads as many bytes of a class as there are.
func (s *scanner) run(class func(byte) bool) string {
	n := 0
	for s.at(n, class) {
		n++
	}
	read := (*s)[:n]
	*s = (*s)[n:]
	return string(read)
}

// huge is more than any part of a date or of an interval can be. Numbers stop there, and so
// never overflow.
const huge = 1 << 59

// anyWidth lets a number have all the digits that follow.
const anyWidth = -1

// number reads at most width digits.
func (s *scanner) number(width int) (n int64, digits int) {
	for ; digits != width && s.at(digits, isDigit); digits++ {
		n = min(10*n+int64((*s)[digits]-'0'), huge)
	}
	*s = (*s)[digits:]
	return n, digits
}

// field is number for a part of a date or a time, which fits in an int of any size.
func (s *scanner) field(width int) (n, digits int) {
	wide, digits := s.number(width)
	return int(min(wide, 1e9)), digits
}

// fraction reads the digits after a point, rounded to a microsecond.
func (s *scanner) fraction() (_ Duration, digits int) {
	n, digits := s.number(MaxDigits)
	if rest := s.run(isDigit); rest >= "5" {
		n++
	}
	return Duration(n) * ticks[digits], digits
}

// end says whether more than white space is left.
func (s scanner) end() Flaw {
	if s.run(isSpace); s != "" {
		return Trailing
	}
	return Sound
}

// name reads a word, and returns the position of the one name that starts with it.
func (s *scanner) name(names []string, length int) (position int, ok bool) {
	word, matches := s.run(isLetter), 0
	for i, name := range names {
		if name = name[:min(length, len(name))]; len(word) <= len(name) && strings.EqualFold(name[:len(word)], word) {
			position, matches = i, matches+1
		}
	}
	return position, matches == 1
}
