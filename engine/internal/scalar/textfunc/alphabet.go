// Package textfunc adds MySQL's string functions to package scalar's table.
//
// A function works in one alphabet, which it takes from its first argument or from the
// mix of several. Its evaluator sees Go strings either way: UTF-8 whose characters are
// counted, or, in the binary alphabet, bytes.
package textfunc

import (
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

type alphabet scalar.Claim

// ownAlphabet is that of a string that is made of one argument's characters.
func ownAlphabet(ctx *sql.Context, e sql.Expression) alphabet {
	a, _ := mixedAlphabet(ctx, "", e) // one cannot conflict
	return a
}

func mixedAlphabet(ctx *sql.Context, function string, args ...sql.Expression) (alphabet, error) {
	claim, err := scalar.Mix(ctx, function, args...)
	return alphabet(claim), err
}

// connectionAlphabet is that of a string that owes nothing to those of its arguments.
func connectionAlphabet(ctx *sql.Context) alphabet {
	return alphabet{ctx.GetCollation(), scalar.Coercible}
}

var binaryAlphabet = alphabet{sql.Collation_binary, scalar.Coercible}

func (a alphabet) isBinary() bool { return a.Collation == sql.Collation_binary }

func (a alphabet) set() sql.CharacterSetID { return a.Collation.CharacterSet() }

func (a alphabet) read(ctx *sql.Context, e sql.Expression) scalar.Reader[string] {
	return scalar.TextsIn(ctx, e, a.Collation)
}

func (a alphabet) readAll(ctx *sql.Context, args []sql.Expression) []scalar.Reader[string] {
	readers := make([]scalar.Reader[string], len(args))
	for i, arg := range args {
		readers[i] = a.read(ctx, arg)
	}
	return readers
}

// width returns the most characters that an argument has in this alphabet.
func (a alphabet) width(ctx *sql.Context, e sql.Expression) int64 {
	if claim := scalar.ClaimOf(ctx, e); a.isBinary() && claim.Derivation != scalar.Numeric {
		return product(scalar.TextWidth(ctx, e), claim.Collation.CharacterSet().MaxLength())
	}
	return scalar.TextWidth(ctx, e)
}

func (a alphabet) totalWidth(ctx *sql.Context, args []sql.Expression) (total int64) {
	for _, arg := range args {
		total += a.width(ctx, arg)
	}
	return total
}

// result binds an evaluator that gives Go strings. MySQL describes all such as nullable.
func (a alphabet) result(width int64, eval scalar.Evaluator) (scalar.Binding, error) {
	bound := scalar.Binding{Type: scalar.TextType(a.Collation, width), Nulls: scalar.NullAtTimes, Derivation: a.Derivation, Eval: eval}
	if a.isBinary() {
		bound.Eval = func(ctx *sql.Context, row sql.Row) (any, error) {
			v, err := eval(ctx, row)
			if text, ok := v.(string); ok && err == nil {
				return []byte(text), nil
			}
			return nil, err
		}
	}
	return bound, nil
}

func integer(eval scalar.Evaluator) (scalar.Binding, error) {
	return scalar.Binding{Type: types.Int64, Eval: eval}, nil
}

// count returns the number of characters.
func (a alphabet) count(text string) int64 {
	if a.isBinary() {
		return int64(len(text))
	}
	return int64(utf8.RuneCountInString(text))
}

// cut splits a text after n characters, or at the end that is nearest to that.
func (a alphabet) cut(text string, n int64) (before, after string) {
	at := int(min(max(n, 0), int64(len(text))))
	if !a.isBinary() && at < len(text) {
		for at = 0; n > 0 && at < len(text); n-- {
			_, size := utf8.DecodeRuneInString(text[at:])
			at += size
		}
	}
	return text[:at], text[at:]
}

func (a alphabet) left(text string, n int64) string {
	before, _ := a.cut(text, n)
	return before
}

func (a alphabet) after(text string, n int64) string {
	_, after := a.cut(text, n)
	return after
}

// product multiplies two sizes, and stops beyond that of any string.
func product(a, b int64) int64 {
	return int64(min(float64(max(a, 0))*float64(max(b, 0)), float64(scalar.LongestText)))
}

// atMost returns a count that is written out, or else a bound.
func atMost(ctx *sql.Context, count sql.Expression, bound int64) int64 {
	if _, constant := scalar.Constant(ctx, count); constant {
		n, _, _ := scalar.Ints(ctx, count)(ctx, nil)
		return min(max(n, 0), bound)
	}
	return bound
}

// optional reads the argument at a position, or a default if the call ends before it.
func optional[T any](ctx *sql.Context, args []sql.Expression, i int, read func(*sql.Context, sql.Expression) scalar.Reader[T], absent T) scalar.Reader[T] {
	if i < len(args) {
		return read(ctx, args[i])
	}
	return func(*sql.Context, sql.Row) (T, bool, error) { return absent, true, nil }
}

// A pair lets two arguments be read as one.
type pair[A, B any] struct {
	first  A
	second B
}

func both[A, B any](a scalar.Reader[A], b scalar.Reader[B]) scalar.Reader[pair[A, B]] {
	return func(ctx *sql.Context, row sql.Row) (p pair[A, B], ok bool, err error) {
		if p.first, ok, err = a(ctx, row); ok {
			p.second, ok, err = b(ctx, row)
		}
		return p, ok, err
	}
}

type binder = func(*sql.Context, []sql.Expression) (scalar.Binding, error)

// define adds a function under each of its names.
func define(least, most int, bind binder, names ...string) {
	for _, name := range names {
		scalar.Define(scalar.Function{Name: name, Min: least, Max: most, Bind: bind})
	}
}
