package jsondoc

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
)

// A SyntaxError says where a text stops being JSON, in MySQL's words, which clients match.
type SyntaxError struct {
	Reason   string
	Position int
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%q at position %d", e.Reason, e.Position) }

// Parse returns the value that a text spells. Its error is a *SyntaxError or ErrTooDeep.
func Parse(text string) (Value, error) {
	if !utf8.ValidString(text) {
		return nil, &SyntaxError{"Invalid encoding in string.", strings.IndexRune(text, utf8.RuneError)}
	}
	return (&parser{text: text}).document(MaxDepth)
}

// ParseStored is Parse for what a table holds, which earlier versions let be of any depth.
// The value prints as the text is, since a row that has no key is found by its bytes. So
// a number that no double is printed as is a decimal.
func ParseStored(text string) (Value, error) {
	return (&parser{text: text, keepsDigits: true}).document(math.MaxInt)
}

// The parsers of Go's libraries stop at a depth of 10,000. This one does not recur, and
// so needs no limit.
type parser struct {
	text string
	at   int
	err  error

	keepsDigits bool
}

// An unclosed is an array, or else an object and the key whose value comes next.
type unclosed struct {
	array  Array
	object Object
	key    string
}

func (p *parser) document(maxDepth int) (Value, error) {
	if p.skipSpace(); p.at == len(p.text) {
		return nil, &SyntaxError{"The document is empty.", p.at}
	}
	open := make([]unclosed, 0, 8)
	for p.err == nil {
		var v Value
		switch array := p.take('['); {
		case !array && !p.take('{'):
			v = p.scalar()
		case len(open) == maxDepth:
			return nil, ErrTooDeep
		case array && p.take(']'):
			v = Array{}
		case array:
			open = append(open, unclosed{})
			continue
		case p.take('}'):
			v = Object{}
		default:
			open = append(open, unclosed{object: Object{}, key: p.key()})
			continue
		}
		for closed := true; closed; open = open[:len(open)-1] {
			if len(open) == 0 {
				return v, p.end()
			}
			if v, closed = p.add(&open[len(open)-1], v); !closed {
				break
			}
		}
	}
	return nil, p.err
}

// add puts a value in an array or an object, and returns that if it ends there.
func (p *parser) add(to *unclosed, v Value) (_ Value, closed bool) {
	if to.object == nil {
		if to.array = append(to.array, v); p.take(']') {
			return to.array, true
		}
		p.expect(',', "Missing a comma or ']' after an array element.")
		return nil, false
	}
	if to.object[to.key] = v; p.take('}') {
		return to.object, true
	}
	p.expect(',', "Missing a comma or '}' after an object member.")
	to.key = p.key()
	return nil, false
}

func (p *parser) end() error {
	if p.skipSpace(); p.at < len(p.text) {
		p.fail("The document root must not be followed by other values.")
	}
	return p.err
}

func (p *parser) fail(reason string) {
	if p.err == nil {
		p.err = &SyntaxError{reason, p.at}
	}
}

func (p *parser) skipSpace() {
	for p.skip(" \t\n\r") {
		continue
	}
}

// skip passes one byte, if it is among those given.
func (p *parser) skip(among string) bool {
	if p.at == len(p.text) || strings.IndexByte(among, p.text[p.at]) < 0 {
		return false
	}
	p.at++
	return true
}

func (p *parser) take(c byte) bool {
	if p.skipSpace(); p.at == len(p.text) || p.text[p.at] != c {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(c byte, otherwise string) {
	if !p.take(c) {
		p.fail(otherwise)
	}
}

func (p *parser) word(w string) bool {
	if !strings.HasPrefix(p.text[p.at:], w) {
		return false
	}
	p.at += len(w)
	return true
}

func (p *parser) key() string {
	p.expect('"', "Missing a name for object member.")
	key := p.string()
	p.expect(':', "Missing a colon after a name of object member.")
	return key
}

func (p *parser) scalar() Value {
	switch {
	case p.take('"'):
		return p.string()
	case p.word("null"):
		return nil
	case p.word("true"):
		return true
	case p.word("false"):
		return false
	}
	return p.number()
}

func (p *parser) digits(otherwise string) {
	start := p.at
	for p.at < len(p.text) && p.text[p.at]-'0' <= 9 {
		p.at++
	}
	if p.at == start {
		p.fail(otherwise)
	}
}

func (p *parser) number() Value {
	start := p.at
	if p.skip("-"); !p.skip("0") {
		p.digits("Invalid value.")
	}
	endOfWhole := p.at
	if p.skip(".") {
		p.digits("Miss fraction part in number.")
	}
	if p.skip("eE") {
		p.skip("+-")
		p.digits("Miss exponent in number.")
	}
	written := p.text[start:p.at]
	if p.at == endOfWhole {
		if n, err := strconv.ParseInt(written, 10, 64); err == nil && n <= math.MaxUint32 { // beyond, MySQL has it unsigned
			return n
		}
		if n, err := strconv.ParseUint(written, 10, 64); err == nil {
			return n
		}
	}
	x, err := strconv.ParseFloat(written, 64)
	if err != nil {
		p.at = start
		p.fail("Number too big to be stored in double.")
	}
	const longestDecimal = 100
	if p.keepsDigits && len(written) <= longestDecimal && string(appendDouble(make([]byte, 0, 32), x)) != written {
		if decimal, _, err := apd.NewFromString(written); err == nil {
			return decimal
		}
	}
	return x
}

// string reads what follows an opening quotation mark.
func (p *parser) string() string {
	var unescaped []byte
	for start := p.at; p.at < len(p.text) && p.err == nil; {
		switch c := p.text[p.at]; {
		case c == '"':
			rest := p.text[start:p.at]
			if p.at++; unescaped == nil {
				return rest
			}
			return string(unescaped) + rest
		case c == '\\':
			unescaped = append(unescaped, p.text[start:p.at]...)
			unescaped = utf8.AppendRune(unescaped, p.escape())
			start = p.at
		case c < ' ':
			p.fail("Invalid encoding in string.")
		default:
			p.at++
		}
	}
	p.fail("Missing a closing quotation mark in string.")
	return ""
}

// The characters that have a short escape, and the letter of each.
const (
	escaped       = "\"\\\b\f\n\r\t/"
	escapeLetters = `"\bfnrt/`
)

func (p *parser) escape() rune {
	if p.word(`\u`) {
		r := p.codeUnit()
		if !utf16.IsSurrogate(r) {
			return r
		}
		if p.word(`\u`) {
			if r = utf16.DecodeRune(r, p.codeUnit()); r != utf8.RuneError {
				return r
			}
		}
		p.fail("The surrogate pair in string is invalid.")
		return 0
	}
	if p.at++; p.skip(escapeLetters) {
		return rune(escaped[strings.IndexByte(escapeLetters, p.text[p.at-1])])
	}
	p.at--
	p.fail("Invalid escape character in string.")
	return 0
}

func (p *parser) codeUnit() rune {
	digits := p.text[p.at:min(p.at+4, len(p.text))]
	unit, err := strconv.ParseUint(digits, 16, 16)
	if err != nil || len(digits) < 4 {
		p.fail(`Incorrect hex digit after \u escape in string.`)
	}
	p.at += len(digits)
	return rune(unit)
}
