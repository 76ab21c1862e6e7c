// Package charset goes between a character set's bytes and UTF-8, in which pkdb holds the
// text of every set.
package charset

import (
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
)

// IsUnicode reports whether a set is one of Unicode's encodings.
func IsUnicode(set sql.CharacterSetID) bool { return set.MaxLength() > 1 }

// IsUTF8 reports whether a set's bytes are those that pkdb holds.
func IsUTF8(set sql.CharacterSetID) bool {
	return set == sql.CharacterSet_utf8mb4 || set == sql.CharacterSet_utf8mb3
}

func has(set sql.CharacterSetID, r rune) bool {
	switch {
	case set == sql.CharacterSet_utf8mb3:
		return r <= 0xffff
	case IsUnicode(set), r < utf8.RuneSelf && set != sql.CharacterSet_swe7:
		return true
	}
	_, ok := set.Encoder().EncodeRune(utf8.AppendRune(nil, r))
	return ok
}

// Narrow returns a text with a question mark for each character that a set lacks.
func Narrow(set sql.CharacterSetID, text string) string {
	if set == sql.CharacterSet_utf8mb4 || set == sql.CharacterSet_binary {
		return text
	}
	return strings.Map(func(r rune) rune {
		if has(set, r) {
			return r
		}
		return '?'
	}, text)
}

// Encode returns the bytes that a text has in a set.
func Encode(set sql.CharacterSetID, text string) string {
	if IsUTF8(set) || set == sql.CharacterSet_binary {
		return text
	}
	var encoded []byte
	for _, r := range text {
		character, ok := set.Encoder().EncodeRune(utf8.AppendRune(nil, r))
		if !ok {
			character = []byte{'?'}
		}
		encoded = append(encoded, character...)
	}
	return string(encoded)
}

// Decode returns the text that some bytes spell in a set, if they spell one.
func Decode(set sql.CharacterSetID, raw string) (_ string, ok bool) {
	unit := 1
	switch set {
	case sql.CharacterSet_binary:
		return raw, true
	case sql.CharacterSet_utf8mb4, sql.CharacterSet_utf8mb3:
		return raw, utf8.ValidString(raw) && Narrow(set, raw) == raw
	case sql.CharacterSet_ascii:
		ascii := []byte(raw)
		for i, b := range ascii {
			if b >= utf8.RuneSelf {
				ascii[i] = '?'
			}
		}
		return string(ascii), true
	case sql.CharacterSet_utf16:
		unit = 2
	case sql.CharacterSet_utf32:
		unit = 4
	}
	// MySQL makes whole code units by putting zeros in front.
	text, ok := set.Encoder().Decode(append(make([]byte, (unit-len(raw)%unit)%unit), raw...))
	return string(text), ok
}
