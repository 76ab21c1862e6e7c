package scalar

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pkdb/pkdb/internal/floattype"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
)

func (s Slot) fitText(ctx *sql.Context, v any, from sql.Type) (_ any, fault *misfit, err error) {
	to := s.Type.(sql.StringType)
	if fixed, ok := from.(floattype.Fixed); ok && (isComputed(fixed) || !types.IsTextBlob(to)) {
		from = fixed.NumberType
	}
	text, err := textOf(ctx, v, from)
	if err != nil {
		return nil, nil, err
	}
	if types.IsFloat(from) && !floattype.Is(from) && to.Type() != sqltypes.Text && to.Type() != sqltypes.Blob {
		text = doubleWithin(asFloat(ctx, v), int(to.MaxCharacterLength()))
	}
	if types.IsBinaryType(to) {
		raw, size := []byte(charset.Encode(charsetOf(from), text)), int(to.MaxByteLength())
		if len(raw) > size {
			raw, fault = raw[:size], tooLong
		} else if to.Type() == sqltypes.Binary {
			raw = append(raw, make([]byte, size-len(raw))...)
		}
		return raw, fault, nil
	}
	set := charsetOf(to)
	if charsetOf(from) == sql.CharacterSet_binary && !charset.IsUTF8(set) {
		if decoded, ok := charset.Decode(set, text); ok {
			text = decoded
		}
	}
	text, rest := cutToFit(text, to)
	switch narrowed := charset.Narrow(set, text); {
	case !utf8.ValidString(text):
		valid := string(types.TruncateInvalidUTF8([]byte(text)))
		return charset.Narrow(set, valid), incorrect("string", escaped(text[len(valid):])), nil
	case narrowed != text:
		lacking := strings.IndexFunc(text, func(r rune) bool { return charset.Narrow(set, string(r)) != string(r) })
		return narrowed, incorrect("string", escaped(text[lacking:])), nil
	case strings.Trim(rest, " ") != "":
		fault = tooLong
	}
	if to.Type() == sqltypes.Char {
		text = strings.TrimRight(text, " ")
	}
	return text, fault, nil
}

// cutToFit splits a text where a column's room ends. That of a TEXT is in bytes.
func cutToFit(text string, to sql.StringType) (kept, rest string) {
	room := to.MaxCharacterLength()
	if int64(len(text)) <= room {
		return text, ""
	}
	inBytes := to.Type() == sqltypes.Text
	if inBytes {
		room = to.MaxByteLength()
	}
	set := charsetOf(to)
	for at := 0; at < len(text); {
		_, size := utf8.DecodeRuneInString(text[at:])
		if inBytes {
			room -= int64(len(charset.Encode(set, text[at:at+size])))
		} else {
			room--
		}
		if room < 0 {
			return text[:at], text[at:]
		}
		at += size
	}
	return text, ""
}

// escaped prints the first bytes of a string that is not text.
func escaped(raw string) string {
	const shown = 6
	var text strings.Builder
	for _, b := range []byte(raw[:min(len(raw), shown)]) {
		if b >= ' ' && b < utf8.RuneSelf {
			text.WriteByte(b)
		} else {
			fmt.Fprintf(&text, `\x%02X`, b)
		}
	}
	if len(raw) > shown {
		text.WriteString("...")
	}
	return text.String()
}

// doubleWithin returns the numeral of at most some characters that keeps the most digits of x.
// If none is so short, it returns one that is too long.
func doubleWithin(x float64, width int) string {
	whole, _ := AppendNumber(nil, x)
	const mostDigits = 17
	for digits := mostDigits; len(whole) > width && digits > 0; digits-- {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
		if math.IsInf(rounded, 0) {
			break
		}
		if plain := strconv.FormatFloat(rounded, 'f', -1, 64); len(plain) <= width {
			return plain
		}
		fraction, exponent, _ := strings.Cut(strconv.FormatFloat(rounded, 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		if short := fraction + "e" + strconv.Itoa(power); len(short) < width || len(short) == width && (digits > 1 || rounded == x) { // MySQL keeps room for a point
			return short
		}
	}
	return string(whole)
}
