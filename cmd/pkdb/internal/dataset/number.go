package dataset

import (
	"bytes"
	"math"
	"strconv"
)

// A Number is a numeral, and how it was spelled.
type Number struct {
	// Whole and Scale count the digits before and after the decimal mark, and
	// Significant is at least the number from the first to the last that is not zero.
	Whole, Scale, Significant int
	Negative, Plus, Exponent  bool
	// LeadingZero is set for 007, and not for 0.7.
	LeadingZero bool
	// Grouping is the last byte of the mark between thousands, or 0.
	Grouping byte

	text []byte
	mark byte
	// digits is the value without its decimal mark, if that has 19 digits at most.
	digits uint64
}

const typographicMinus = "−"

var groupMarks = []string{".", ",", " ", "'", "\u00a0", "\u202f", "’"}

// ParseNumber reads a finite number whose decimal mark, a point or a comma, is
// given. Thousands may be set apart. The result refers to text.
func ParseNumber(text []byte, mark byte) (n Number, ok bool) {
	n.text, n.mark = text, mark
	rest := text
	switch {
	case len(rest) == 0:
		return n, false
	case rest[0] == '-' || rest[0] == '+':
		n.Negative, n.Plus, rest = rest[0] == '-', rest[0] == '+', rest[1:]
	case rest[0] == typographicMinus[0] && bytes.HasPrefix(rest, []byte(typographicMinus)):
		n.Negative, rest = true, rest[len(typographicMinus):]
	}
	unsigned := rest
	n.Whole = n.readDigits(rest)
	if rest = rest[n.Whole:]; len(rest) > 3 && rest[0] != mark && n.Whole >= 1 && n.Whole <= 3 && unsigned[0] != '0' {
		rest = n.readGroups(rest)
	}
	n.LeadingZero = n.Whole > 1 && unsigned[0] == '0'
	if len(rest) > 1 && rest[0] == mark && isDigit(rest[1]) {
		n.Scale = n.readDigits(rest[1:])
		rest = rest[1+n.Scale:]
	}
	if n.Whole+n.Scale == 0 {
		return n, false
	}
	if n.Significant = n.Whole + n.Scale; n.Significant > exactDigits {
		n.Significant = countSignificant(unsigned[:len(unsigned)-len(rest)])
	}
	// Only an exponent or hundreds of digits can take a number out of range.
	if n.Exponent = isExponent(rest); n.Exponent || len(text) > 300 {
		x, err := strconv.ParseFloat(string(n.AppendPlain(nil)), 64)
		return n, (n.Exponent || len(rest) == 0) && err == nil && (x != 0 || n.digits == 0)
	}
	return n, len(rest) == 0
}

func (n *Number) readDigits(s []byte) (count int) {
	digits := n.digits
	for ; count < len(s) && isDigit(s[count]); count++ {
		digits = digits*10 + uint64(s[count]-'0')
	}
	n.digits = digits
	return count
}

func (n *Number) readGroups(rest []byte) []byte {
	for _, mark := range groupMarks {
		for mark[0] != n.mark && len(rest) >= len(mark)+3 && string(rest[:len(mark)]) == mark {
			group := rest[len(mark):]
			if n.readDigits(group) != 3 {
				return rest
			}
			n.Whole, n.Grouping, rest = n.Whole+3, mark[len(mark)-1], group[3:]
		}
		if n.Grouping != 0 {
			break
		}
	}
	return rest
}

func countSignificant(s []byte) (count int) {
	for _, c := range bytes.TrimFunc(s, func(r rune) bool { return r < '1' || r > '9' }) {
		count += oneIf(isDigit(c))
	}
	return count
}

func isExponent(s []byte) bool {
	if len(s) < 2 || s[0]|0x20 != 'e' {
		return false
	}
	digits := s[1+oneIf(s[1] == '+' || s[1] == '-'):]
	return len(digits) > 0 && len(bytes.TrimLeft(digits, "0123456789")) == 0
}

// AppendPlain appends the number as SQL spells it.
func (n *Number) AppendPlain(dst []byte) []byte {
	if n.Negative {
		dst = append(dst, '-')
	}
	for i, c := range n.text {
		switch {
		case c == n.mark:
			dst = append(dst, '.')
		case isDigit(c):
			dst = append(dst, c)
		case c|0x20 == 'e':
			return append(dst, n.text[i:]...)
		}
	}
	return dst
}

// exactDigits is how many decimal digits a float64 always holds.
const exactDigits = 15

// Float returns the nearest float64.
func (n *Number) Float() float64 {
	if n.Exponent || n.Whole+n.Scale > exactDigits {
		var buf [32]byte
		x, _ := strconv.ParseFloat(string(n.AppendPlain(buf[:0])), 64) // ParseNumber has ruled out an error
		return x
	}
	// Both are exact, so the quotient is rounded once, and rightly.
	x := float64(n.digits) / math.Pow10(n.Scale)
	if n.Negative {
		return -x
	}
	return x
}

// Int returns the value of a number that is spelled as an integer and fits an int64.
func (n *Number) Int() (value int64, ok bool) {
	ok = n.Scale == 0 && !n.Exponent && n.Whole <= 19 && n.digits <= math.MaxInt64+uint64(oneIf(n.Negative))
	if n.Negative {
		return -int64(n.digits), ok
	}
	return int64(n.digits), ok
}
