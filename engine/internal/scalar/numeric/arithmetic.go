package numeric

import (
	"math"
	"math/bits"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

func init() {
	scalar.Define(
		infix("+", addition.bind), infix("-", subtraction.bind), infix("*", multiplication.bind),
		infix("/", divide), infix("div", wholeDivision.bind), infix("%", remainder.bind),
		scalar.Function{Name: "mod", Min: 2, Max: 2, Bind: remainder.bind},
	)
}

type binder = func(*sql.Context, []sql.Expression) (scalar.Binding, error)

func infix(name string, bind binder) scalar.Function {
	return scalar.Function{Name: name, Min: 2, Max: 2, Bind: bind, Print: scalar.Infix(name)}
}

// An operator has a way to compute for each kind of number.
type operator struct {
	symbol string
	// result is given the wider Kind, and the sign that most operators have.
	result func(ctx *sql.Context, z *scalar.Number, x, y scalar.Number)
	// integers reports false if the size does not fit 64 bits.
	integers func(x, y scalar.Integer) (scalar.Integer, bool)
	decimals func(x, y *apd.Decimal) *apd.Decimal
	floats   func(x, y float64) float64
	// divides makes the result NULL where y is 0, and inexact says that it has more digits than it shows.
	divides, inexact bool
	// more is how many more digits a double has than its operands.
	more int
}

var addition = operator{
	symbol: "+", result: sumDigits, integers: addIntegers, decimals: decimal.Add,
	floats: func(x, y float64) float64 { return x + y },
}

var subtraction = operator{
	symbol: "-",
	result: func(ctx *sql.Context, z *scalar.Number, x, y scalar.Number) {
		sumDigits(ctx, z, x, y)
		z.Unsigned = z.Unsigned && !sql.LoadSqlMode(ctx).ModeEnabled("NO_UNSIGNED_SUBTRACTION")
	},
	integers: func(x, y scalar.Integer) (scalar.Integer, bool) {
		return addIntegers(x, scalar.Sized(y.Size, !y.Negative))
	},
	decimals: decimal.Sub,
	floats:   func(x, y float64) float64 { return x - y },
}

var multiplication = operator{
	symbol: "*",
	result: func(_ *sql.Context, z *scalar.Number, x, y scalar.Number) {
		z.Whole, z.Scale = x.Whole+y.Whole, x.Scale+y.Scale
	},
	integers: func(x, y scalar.Integer) (scalar.Integer, bool) {
		over, size := bits.Mul64(x.Size, y.Size)
		return scalar.Sized(size, x.Negative != y.Negative), over == 0
	},
	decimals: decimal.Mul,
	floats:   func(x, y float64) float64 { return x * y },
}

var remainder = operator{
	symbol: "%", divides: true,
	result: func(_ *sql.Context, z *scalar.Number, x, y scalar.Number) {
		z.Whole, z.Scale, z.Unsigned = max(x.Whole, y.Whole), max(x.Scale, y.Scale), x.Unsigned
	},
	integers: func(x, y scalar.Integer) (scalar.Integer, bool) { return scalar.Sized(x.Size%y.Size, x.Negative), true },
	decimals: decimal.Rem,
	floats:   math.Mod,
}

var wholeDivision = operator{
	symbol: "DIV", divides: true,
	result: func(_ *sql.Context, z *scalar.Number, x, y scalar.Number) {
		if z.Whole = x.Whole + y.Scale; z.Kind == scalar.KindDouble {
			z.Whole = 0
		}
		z.Kind = scalar.KindInteger
	},
	integers: func(x, y scalar.Integer) (scalar.Integer, bool) {
		return scalar.Sized(x.Size/y.Size, x.Negative != y.Negative), true
	},
	decimals: func(x, y *apd.Decimal) *apd.Decimal { return decimal.Quo(x, y, 0) },
}

func divide(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	more := quotientDigits(ctx)
	return operator{
		symbol: "/", divides: true, inexact: true, more: more,
		result: func(_ *sql.Context, z *scalar.Number, x, y scalar.Number) {
			z.Kind, z.Whole, z.Scale = max(z.Kind, scalar.KindDecimal), x.Whole+y.Scale, x.Scale+more
		},
		decimals: func(x, y *apd.Decimal) *apd.Decimal { return decimal.Div(x, y, more) },
		floats:   func(x, y float64) float64 { return x / y },
	}.bind(ctx, args)
}

// quotientDigits returns how many more digits a quotient has than its dividend.
func quotientDigits(ctx *sql.Context) int {
	setting, _ := ctx.GetSessionVariable(ctx, "div_precision_increment")
	if n, ok := setting.(int64); ok {
		return int(n)
	}
	return 4
}

func sumDigits(_ *sql.Context, z *scalar.Number, x, y scalar.Number) {
	z.Whole, z.Scale = max(x.Whole, y.Whole)+1, max(x.Scale, y.Scale)
}

func addIntegers(x, y scalar.Integer) (scalar.Integer, bool) {
	switch {
	case x.Negative == y.Negative:
		size, carry := bits.Add64(x.Size, y.Size, 0)
		return scalar.Integer{Size: size, Negative: x.Negative}, carry == 0
	case x.Size >= y.Size:
		return scalar.Sized(x.Size-y.Size, x.Negative), true
	}
	return scalar.Sized(y.Size-x.Size, y.Negative), true
}

func (op operator) bind(ctx *sql.Context, args []sql.Expression) (b scalar.Binding, _ error) {
	if err := refuseShapes(ctx, op.symbol, args); err != nil {
		return b, err
	}
	x, y := scalar.NumberOf(ctx, args[0]), scalar.NumberOf(ctx, args[1])
	z := scalar.Number{Kind: max(x.Kind, y.Kind), Unsigned: x.Unsigned || y.Unsigned}
	op.result(ctx, &z, x, y)
	overflow := func() error { return scalar.Overflow(typeName(z), scalar.Infix(op.symbol)(args)) }
	switch {
	case z.Kind == scalar.KindDouble:
		b = scalar.OfDoubles(scalar.DoubleOf(op.more, x, y), op.onFloats(scalar.Floats(ctx, args[0]), scalar.Floats(ctx, args[1]), overflow))
	case z.Kind == scalar.KindDecimal:
		inexact := op.inexact || scalar.HasMoreDigits(args[0]) || scalar.HasMoreDigits(args[1])
		b = scalar.OfDecimals(z, inexact, op.onDecimals(scalar.Decimals(ctx, args[0]), scalar.Decimals(ctx, args[1]), overflow))
	case max(x.Kind, y.Kind) == scalar.KindInteger:
		b = scalar.OfIntegers(z, op.onIntegers(scalar.Integers(ctx, args[0]), scalar.Integers(ctx, args[1]), z.Unsigned, overflow))
	default:
		b = scalar.OfIntegers(z, whole(op.onDecimals(scalar.Decimals(ctx, args[0]), scalar.Decimals(ctx, args[1]), overflow), z.Unsigned, overflow))
	}
	if op.divides {
		b.Nulls = scalar.NullAtTimes
	}
	return b, nil
}

func (op operator) onIntegers(a, b scalar.Reader[scalar.Integer], unsigned bool, overflow func() error) scalar.Reader[scalar.Integer] {
	return scalar.Map2(a, b, func(ctx *sql.Context, x, y scalar.Integer) (z scalar.Integer, ok bool, _ error) {
		if op.divides && y.Size == 0 {
			return z, false, byZero(ctx)
		}
		if z, ok = op.integers(x, y); !ok || !z.Fits(unsigned) {
			return z, false, overflow()
		}
		return z, true, nil
	})
}

func (op operator) onDecimals(a, b scalar.Reader[*apd.Decimal], overflow func() error) scalar.Reader[*apd.Decimal] {
	return scalar.Map2(a, b, func(ctx *sql.Context, x, y *apd.Decimal) (*apd.Decimal, bool, error) {
		if op.divides && y.IsZero() {
			return nil, false, byZero(ctx)
		}
		z := op.decimals(x, y)
		if !z.Coeff.IsUint64() && decimal.WholeDigits(z) > decimal.MaxPrecision {
			return nil, false, overflow()
		}
		return z, true, nil
	})
}

func (op operator) onFloats(a, b scalar.Reader[float64], overflow func() error) scalar.Reader[float64] {
	return scalar.Map2(a, b, func(ctx *sql.Context, x, y float64) (float64, bool, error) {
		if op.divides && y == 0 {
			return 0, false, byZero(ctx)
		}
		z := op.floats(x, y)
		if math.IsInf(z, 0) {
			return 0, false, overflow()
		}
		return z, true, nil
	})
}

// whole reads decimals that have no fraction as integers.
func whole(read scalar.Reader[*apd.Decimal], unsigned bool, overflow func() error) scalar.Reader[scalar.Integer] {
	return scalar.Map(read, func(_ *sql.Context, d *apd.Decimal) (scalar.Integer, bool, error) {
		n, ok := scalar.Rounded(d)
		if !ok || !n.Fits(unsigned) {
			return n, false, overflow()
		}
		return n, true, nil
	})
}

// byZero warns of a division by zero, whose result is NULL.
func byZero(ctx *sql.Context) error {
	ctx.Warn(1365, "Division by 0")
	return nil
}

func typeName(n scalar.Number) string {
	switch {
	case n.Kind == scalar.KindDouble:
		return "DOUBLE"
	case n.Kind == scalar.KindDecimal:
		return "DECIMAL"
	case n.Unsigned:
		return "BIGINT UNSIGNED"
	}
	return "BIGINT"
}
