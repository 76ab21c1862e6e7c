package jsondoc

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Append appends a value as MySQL prints it.
func Append(dst []byte, v Value) []byte { return appendValue(dst, v, "") }

// AppendPretty is Append with a line for each element and member.
func AppendPretty(dst []byte, v Value) []byte { return appendValue(dst, v, "\n") }

// appendValue starts each line with margin, or keeps to one line if that is empty.
func appendValue(dst []byte, v Value, margin string) []byte {
	switch v := v.(type) {
	case nil:
		return append(dst, "null"...)
	case bool:
		return strconv.AppendBool(dst, v)
	case int64:
		return strconv.AppendInt(dst, v, 10)
	case uint64:
		return strconv.AppendUint(dst, v, 10)
	case float64:
		return appendDouble(dst, v)
	case *apd.Decimal:
		return v.Append(dst, 'f')
	case string:
		return AppendQuoted(dst, v)
	case Typed:
		return AppendQuoted(dst, v.Text)
	case Array:
		dst, inner := append(dst, '['), indented(margin)
		for i, element := range v {
			dst = appendValue(separate(dst, i, inner), element, inner)
		}
		return finish(dst, len(v), margin, ']')
	case Object:
		dst, inner := append(dst, '{'), indented(margin)
		for i, key := range Keys(v) {
			dst = append(AppendQuoted(separate(dst, i, inner), key), ": "...)
			dst = appendValue(dst, v[key], inner)
		}
		return finish(dst, len(v), margin, '}')
	}
	// A program may give package storage a document with others of Go's types.
	return append(dst, types.JSONDocument{Val: v}.String()...)
}

func indented(margin string) string {
	if margin == "" {
		return ""
	}
	return margin + "  "
}

func separate(dst []byte, before int, margin string) []byte {
	switch {
	case before == 0:
		return append(dst, margin...)
	case margin == "":
		return append(dst, ", "...)
	}
	return append(append(dst, ','), margin...)
}

func finish(dst []byte, parts int, margin string, bracket byte) []byte {
	if parts > 0 {
		dst = append(dst, margin...)
	}
	return append(dst, bracket)
}

// appendDouble always gives a point or an exponent, so that it is read back as a double.
func appendDouble(dst []byte, x float64) []byte {
	if size := math.Abs(x); x != 0 && size < 1e-15 || size >= 1e15 && x == math.Trunc(x) {
		digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
		return fmt.Append(dst, digits, "e", strings.TrimPrefix(exponent, "+"))
	}
	start := len(dst)
	if dst = strconv.AppendFloat(dst, x, 'f', -1, 64); bytes.IndexByte(dst[start:], '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return dst
}

// AppendQuoted appends a JSON string.
func AppendQuoted(dst []byte, text string) []byte {
	dst = append(dst, '"')
	for _, c := range []byte(text) {
		if c >= ' ' && c != '"' && c != '\\' {
			dst = append(dst, c)
		} else if i := strings.IndexByte(escaped, c); i >= 0 {
			dst = append(dst, '\\', escapeLetters[i])
		} else {
			dst = fmt.Appendf(dst, `\u%04x`, c)
		}
	}
	return append(dst, '"')
}

// Unquoted returns a string itself, and any other value as it is printed.
func Unquoted(v Value) string {
	switch v := v.(type) {
	case string:
		return v
	case Typed:
		return v.Text
	}
	return string(Append(nil, v))
}

// LeastSize returns a number of bytes that a value's text has at least.
func LeastSize(v Value) int64 {
	size := int64(1)
	switch v := v.(type) {
	case string:
		size += int64(len(v))
	case Typed:
		size += int64(len(v.Text))
	case Array:
		for _, element := range v {
			size += 1 + LeastSize(element)
		}
	case Object:
		for key, member := range v {
			size += LeastSize(key) + LeastSize(member)
		}
	}
	return size
}
