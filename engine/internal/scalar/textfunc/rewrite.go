package textfunc

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
)

// These change the characters of one string.
func init() {
	define(1, 1, mapping(inCase(unicode.ToLower)), "lower", "lcase")
	define(1, 1, mapping(inCase(unicode.ToUpper)), "upper", "ucase")
	define(1, 1, mapping(reversed), "reverse")
	define(1, 1, soundex, "soundex")
	define(1, 1, quote, "quote")
	define(3, 3, replace, "replace")
	define(4, 4, insert, "insert")
}

// mapping binds a function that makes a string no longer.
func mapping(change func(alphabet, string) string) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		a := ownAlphabet(ctx, args[0])
		return a.result(a.width(ctx, args[0]), scalar.Apply(a.read(ctx, args[0]),
			func(_ *sql.Context, text string) (any, error) { return change(a, text), nil }))
	}
}

func inCase(change func(rune) rune) func(alphabet, string) string {
	return func(a alphabet, text string) string {
		switch {
		case a.isBinary():
			return text
		case charset.IsUnicode(a.set()):
			return strings.Map(change, text)
		}
		return strings.Map(func(r rune) rune {
			if other := string(change(r)); charset.Narrow(a.set(), other) != other {
				return r
			}
			return change(r)
		}, text)
	}
}

func reversed(a alphabet, text string) string {
	if a.isBinary() {
		raw := []byte(text)
		slices.Reverse(raw)
		return string(raw)
	}
	var out strings.Builder
	for out.Grow(len(text)); text != ""; {
		_, size := utf8.DecodeLastRuneInString(text)
		out.WriteString(text[len(text)-size:])
		text = text[:len(text)-size]
	}
	return out.String()
}

// soundex is MySQL's: it has any length, and a vowel does not part two like consonants.
func soundex(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const digitOfLetter, silent, shortest = "01230120022455012623010202", '0', 4
	a := ownAlphabet(ctx, args[0])
	return a.result(max(a.width(ctx, args[0]), shortest), scalar.Apply(a.read(ctx, args[0]), func(_ *sql.Context, text string) (any, error) {
		var code []byte
		var last rune
		for _, r := range text {
			digit := silent
			if r < unicode.MaxASCII && unicode.IsLetter(r) {
				r = unicode.ToUpper(r)
				digit = rune(digitOfLetter[r-'A'])
			} else if r < 'À' || a.isBinary() {
				continue
			}
			if code == nil {
				code, last = utf8.AppendRune(make([]byte, 0, len(text)+shortest), r), digit
			} else if digit != silent && digit != last {
				code, last = append(code, byte(digit)), digit
			}
		}
		for code != nil && len(code) < shortest+utf8.UTFMax && utf8.RuneCount(code) < shortest {
			code = append(code, silent)
		}
		return string(code), nil
	}))
}

var literalEscapes = strings.NewReplacer(`\`, `\\`, `'`, `\'`, "\x00", `\0`, "\x1a", `\Z`)

func quote(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	read := a.read(ctx, args[0])
	return a.result(max(2*a.width(ctx, args[0])+2, int64(len("NULL"))), func(ctx *sql.Context, row sql.Row) (any, error) {
		text, ok, err := read(ctx, row)
		if !ok {
			return "NULL", err
		}
		text = "'" + literalEscapes.Replace(text) + "'"
		return text, scalar.CheckSize(ctx, "quote", int64(len(text)))
	})
}

func replace(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	width := product(a.width(ctx, args[0]), max(a.width(ctx, args[2]), 1))
	return a.result(width, scalar.Apply3(a.read(ctx, args[0]), a.read(ctx, args[1]), a.read(ctx, args[2]),
		func(ctx *sql.Context, text, old, with string) (any, error) {
			if old == "" {
				return text, nil
			}
			if growth := len(with) - len(old); growth > 0 {
				if err := scalar.CheckSize(ctx, "replace", int64(len(text))+product(int64(growth), int64(strings.Count(text, old)))); err != nil {
					return nil, err
				}
			}
			return strings.ReplaceAll(text, old, with), nil
		}))
}

func insert(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	span := both(scalar.Ints(ctx, args[1]), scalar.Ints(ctx, args[2]))
	return a.result(a.width(ctx, args[0])+a.width(ctx, args[3]), scalar.Apply3(a.read(ctx, args[0]), span, a.read(ctx, args[3]),
		func(ctx *sql.Context, text string, span pair[int64, int64], with string) (any, error) {
			from, length := span.first, span.second
			if from < 1 || from > a.count(text) {
				return text, nil
			}
			before, rest := a.cut(text, from-1)
			if length < 0 {
				rest = ""
			}
			text = before + with + a.after(rest, length)
			return text, scalar.CheckSize(ctx, "insert", int64(len(text)))
		}))
}
