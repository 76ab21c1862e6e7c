package numeric

import (
	"cmp"
	"math"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

func init() {
	scalar.Define(prefix("negate", "-", negate), function("abs", 1, 1, absolute), function("sign", 1, 1, sign))
}

func function(name string, least, most int, bind binder) scalar.Function {
	return scalar.Function{Name: name, Min: least, Max: most, Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		if err := refuseShapes(ctx, name, args); err != nil {
			return scalar.Binding{}, err
		}
		return bind(ctx, args)
	}}
}

func prefix(name, symbol string, bind binder) scalar.Function {
	f := function(name, 1, 1, bind)
	f.Print = func(args []sql.Expression) string { return symbol + "(" + args[0].String() + ")" }
	return f
}

func refuseShapes(ctx *sql.Context, name string, args []sql.Expression) error {
	for _, arg := range args {
		if arg.Type(ctx).Type() == (types.GeometryType{}).Type() {
			return mysql.NewSQLError(mysql.ERWrongArguments, "HY000", "Incorrect arguments to %s", name)
		}
	}
	return nil
}

// soleNumber is the type of the one number that a function works on. Unlike an operand of + or
// of SUM, a date, a time or a literal such as b'1' is a double there.
func soleNumber(ctx *sql.Context, e sql.Expression) scalar.Number {
	n, typ := scalar.NumberOf(ctx, e), e.Type(ctx)
	if scalar.IsTemporal(typ) || types.IsText(typ) && !n.Unsigned {
		return scalar.Number{Kind: scalar.KindDouble}
	}
	return n
}

func negate(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	n := soleNumber(ctx, args[0])
	if _, constant := scalar.Constant(ctx, args[0]); constant && n.Kind == scalar.KindInteger {
		if x, _, _ := scalar.Integers(ctx, args[0])(ctx, nil); !scalar.Sized(x.Size, !x.Negative).Fits(false) {
			n.Kind = scalar.KindDecimal
		}
	}
	n.Unsigned = false
	return withSign(ctx, args[0], n, "-", func(negative bool) bool { return !negative }), nil
}

func absolute(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return withSign(ctx, args[0], soleNumber(ctx, args[0]), "abs", func(bool) bool { return false }), nil
}

// withSign binds a function that changes only whether a number is negative.
func withSign(ctx *sql.Context, e sql.Expression, n scalar.Number, name string, negative func(was bool) bool) scalar.Binding {
	switch n.Kind {
	case scalar.KindInteger:
		return scalar.OfIntegers(n, scalar.Map(scalar.Integers(ctx, e), func(_ *sql.Context, x scalar.Integer) (scalar.Integer, bool, error) {
			if x = scalar.Sized(x.Size, negative(x.Negative)); !x.Fits(n.Unsigned) {
				return x, false, scalar.Overflow(typeName(n), name+"("+e.String()+")")
			}
			return x, true, nil
		}))
	case scalar.KindDecimal:
		return scalar.OfDecimals(n, scalar.HasMoreDigits(e), scalar.Pure(scalar.Decimals(ctx, e), func(x *apd.Decimal) *apd.Decimal {
			return decimal.WithSign(x, negative(x.Negative))
		}))
	}
	return scalar.OfDoubles(n, scalar.Pure(scalar.Floats(ctx, e), func(x float64) float64 {
		if negative(math.Signbit(x)) {
			return -math.Abs(x)
		}
		return math.Abs(x)
	}))
}

func sign(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return scalar.OfIntegers(scalar.Number{Whole: 1}, scalar.Pure(scalar.Floats(ctx, args[0]), func(x float64) scalar.Integer {
		return scalar.Signed(int64(cmp.Compare(x, 0)))
	})), nil
}
