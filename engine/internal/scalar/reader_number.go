package scalar

import (
	"cmp"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Between one call and the next, a number is not put in an interface, which would allocate.

// Integers reads integers: a number rounded, and a string as far as its digits go.
func Integers(ctx *sql.Context, e sql.Expression) Reader[Integer] {
	if c, ok := e.(*Call); ok && c.bound.integers != nil {
		return c.bound.integers
	}
	if typ := e.Type(ctx); FractionDigits(typ) > 0 {
		return Pure(readAs[int64](e, timeAsInteger(typ)), Signed)
	}
	return numbers(ctx, e, asInteger)
}

// Ints reads a count or a position, no further from 0 than an int64 goes.
func Ints(ctx *sql.Context, e sql.Expression) Reader[int64] {
	return Pure(Integers(ctx, e), Integer.Clamped)
}

// Floats reads doubles.
func Floats(ctx *sql.Context, e sql.Expression) Reader[float64] {
	if c, ok := e.(*Call); ok && c.bound.floats != nil {
		return c.bound.floats
	}
	if isLongColumn(ctx, e) {
		return Map(readAs[any](e, leadingNumeral), func(ctx *sql.Context, v any) (float64, bool, error) { return asFloat(ctx, v), true, nil })
	}
	return numbers(ctx, e, asFloat)
}

// isLongColumn reports whether e is a column of TEXT or BLOB. MySQL takes such for a double
// without a warning, and so a strict write may compare one with a number.
func isLongColumn(ctx *sql.Context, e sql.Expression) bool {
	_, isField := Bare(e).(*expression.GetField)
	_, isColumn := e.(Column)
	return (isField || isColumn) && types.IsTextBlob(e.Type(ctx))
}

// leadingNumeral converts a string to the numeral that it starts with.
func leadingNumeral(ctx *sql.Context, v any) (any, error) {
	text, err := textOf(ctx, v, types.LongText)
	digits, _ := splitNumeral(text, true)
	return cmp.Or(digits, "0"), err
}

// Decimals reads exact numbers, with all their digits. They must not be changed.
func Decimals(ctx *sql.Context, e sql.Expression) Reader[*apd.Decimal] {
	if HasMoreDigits(e) {
		return e.(*Call).bound.unrounded
	}
	return numbers(ctx, e, asDecimal)
}

func numbers[T any](ctx *sql.Context, e sql.Expression, as func(*sql.Context, any) T) Reader[T] {
	e = hexAsNumber(e)
	if literal, ok := e.(*expression.Literal); ok && literal.Val != nil && isNumeric(literal.Typ) {
		x := as(ctx, literal.Val)
		return func(*sql.Context, sql.Row) (T, bool, error) { return x, true, nil }
	}
	if HasMoreDigits(e) {
		return Map(Decimals(ctx, e), func(ctx *sql.Context, d *apd.Decimal) (T, bool, error) { return as(ctx, d), true, nil })
	}
	spell := asQuantity(e.Type(ctx))
	return func(ctx *sql.Context, row sql.Row) (none T, _ bool, _ error) {
		v, err := e.Eval(ctx, row)
		if spell != nil && v != nil && err == nil {
			v, err = spell(ctx, v)
		}
		if v == nil || err != nil {
			return none, false, err
		}
		return as(ctx, v), true, nil
	}
}

var (
	toFloats   = implicit(func(ctx *sql.Context, e sql.Expression) Binding { return OfFloats(Floats(ctx, e)) })
	toDecimals = implicit(func(ctx *sql.Context, e sql.Expression) Binding {
		return Binding{Type: types.InternalDecimalType, Eval: Decimals(ctx, e).Evaluator()}
	})
)

// AsNumber returns e so that its values are doubles, or else exact numbers of any Go
// type with all their digits.
func AsNumber(ctx *sql.Context, e sql.Expression, kind Kind) sql.Expression {
	e = hexAsNumber(e)
	_, stored := e.(*expression.GetField)
	switch typ := e.Type(ctx); {
	case kind == KindDouble && (typ != types.Float64 || !stored):
		return toFloats(ctx, e)
	case kind != KindDouble && (classOf(typ) != classExact || HasMoreDigits(e)):
		return toDecimals(ctx, e)
	}
	return e
}
