package textfunc

import (
	"fmt"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// These take a part of a string. What they look for must match exactly, in any collation.
func init() {
	define(2, 2, end(alphabet.left), "left")
	define(2, 2, end(func(a alphabet, text string, n int64) string { return a.after(text, a.count(text)-max(n, 0)) }), "right")
	define(2, 3, substring, "substring", "substr", "mid")
	define(3, 3, substringIndex, "substring_index")
	define(1, 1, mapping(func(_ alphabet, text string) string { return strings.TrimLeft(text, " ") }), "ltrim")
	define(1, 1, mapping(func(_ alphabet, text string) string { return strings.TrimRight(text, " ") }), "rtrim")
	scalar.Define(scalar.Function{Name: "trim", Min: 3, Max: 3, Bind: trim, Print: func(args []sql.Expression) string {
		return fmt.Sprintf("trim(%s %s from %s)", args[0], args[1], args[2])
	}})
}

func end(take func(a alphabet, text string, n int64) string) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		a := ownAlphabet(ctx, args[0])
		return a.result(atMost(ctx, args[1], a.width(ctx, args[0])), scalar.Apply2(a.read(ctx, args[0]), scalar.Ints(ctx, args[1]),
			func(_ *sql.Context, text string, n int64) (any, error) { return take(a, text, n), nil }))
	}
}

func substring(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	width := a.width(ctx, args[0])
	if len(args) == 3 {
		width = atMost(ctx, args[2], width)
	}
	return a.result(width, scalar.Apply3(a.read(ctx, args[0]), scalar.Ints(ctx, args[1]), optional(ctx, args, 2, scalar.Ints, math.MaxInt64),
		func(_ *sql.Context, text string, from, length int64) (any, error) {
			if from < 0 {
				from += a.count(text) + 1
			}
			if from <= 0 {
				return "", nil
			}
			return a.left(a.after(text, from-1), length), nil
		}))
}

func substringIndex(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	return a.result(a.width(ctx, args[0]), scalar.Apply3(a.read(ctx, args[0]), a.read(ctx, args[1]), scalar.Ints(ctx, args[2]),
		func(_ *sql.Context, text, delimiter string, n int64) (any, error) {
			if n == 0 || delimiter == "" {
				return "", nil
			}
			// Delimiters are found from the left, even when they are counted from the right.
			total, fromRight := int64(strings.Count(text, delimiter)), n < 0
			if n > total || n < -total {
				return text, nil
			}
			if fromRight {
				n += total + 1
			}
			rest := text
			for range n {
				_, rest, _ = strings.Cut(rest, delimiter)
			}
			if fromRight {
				return rest, nil
			}
			return text[:len(text)-len(rest)-len(delimiter)], nil
		}))
}

func trim(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, side := ownAlphabet(ctx, args[2]), args[0].String()
	return a.result(a.width(ctx, args[2]), scalar.Apply2(a.read(ctx, args[2]), a.read(ctx, args[1]),
		func(_ *sql.Context, text, unwanted string) (any, error) {
			for more := unwanted != "" && side != "trailing"; more; {
				text, more = strings.CutPrefix(text, unwanted)
			}
			for more := unwanted != "" && side != "leading"; more; {
				text, more = strings.CutSuffix(text, unwanted)
			}
			return text, nil
		}))
}
