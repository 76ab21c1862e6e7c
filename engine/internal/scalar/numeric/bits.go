package numeric

import (
	"math/bits"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() {
	scalar.Define(
		bitwise("&", and), bitwise("|", or), bitwise("^", xor),
		bitwise("<<", func(x, y uint64) uint64 { return x << y }),
		bitwise(">>", func(x, y uint64) uint64 { return x >> y }),
		prefix("~", "~", ofBits(unsigned, func(x uint64) uint64 { return ^x })),
		function("bit_count", 1, 1, ofBits(scalar.Number{Whole: 2}, func(x uint64) uint64 { return uint64(bits.OnesCount64(x)) })),
	)
}

var unsigned = scalar.Number{Unsigned: true, Whole: 20}

func and(x, y uint64) uint64 { return x & y }
func or(x, y uint64) uint64  { return x | y }
func xor(x, y uint64) uint64 { return x ^ y }

// patterns reads the 64 bits of an integer. Any other number is rounded to one first.
func patterns(ctx *sql.Context, e sql.Expression) scalar.Reader[uint64] {
	return scalar.Pure(scalar.Integers(ctx, e), func(n scalar.Integer) uint64 {
		if n.Negative {
			return uint64(n.Clamped())
		}
		return n.Size
	})
}

func ofBits(result scalar.Number, f func(uint64) uint64) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return scalar.OfIntegers(result, scalar.Pure(patterns(ctx, args[0]), func(x uint64) scalar.Integer { return scalar.Integer{Size: f(x)} })), nil
	}
}

func bitwise(symbol string, f func(x, y uint64) uint64) scalar.Function {
	return infix(symbol, func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return scalar.OfIntegers(unsigned, scalar.Map2(patterns(ctx, args[0]), patterns(ctx, args[1]), func(_ *sql.Context, x, y uint64) (scalar.Integer, bool, error) {
			return scalar.Integer{Size: f(x, y)}, true, nil
		})), refuseShapes(ctx, symbol, args)
	})
}
