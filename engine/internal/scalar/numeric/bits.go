package numeric

import (
	"bytes"

	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"math/big"
	"math/bits"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// The bit operators work on 64-bit integers, or on all the bytes of binary strings.
func init() {
	scalar.Define(
		bitwise("&", and), bitwise("|", or), bitwise("^", xor),
		shift("<<", func(x, by uint64) uint64 { return x << by }, (*big.Int).Lsh),
		shift(">>", func(x, by uint64) uint64 { return x >> by }, (*big.Int).Rsh),
		prefix("~", "~", invert), function("bit_count", 1, 1, countBits),
	)
}

var unsigned = scalar.Number{Unsigned: true, Whole: 20}

func and(x, y uint64) uint64 { return x & y }
func or(x, y uint64) uint64  { return x | y }
func xor(x, y uint64) uint64 { return x ^ y }

// patterns reads the 64 bits of an integer, or of a string's digits. Any other number is
// rounded to a BIGINT first.
func patterns(ctx *sql.Context, e sql.Expression) scalar.Reader[uint64] {
	typ := e.Type(ctx)
	signed := types.IsFloat(typ) || types.IsDecimal(typ)
	return scalar.Pure(scalar.Integers(ctx, e), func(n scalar.Integer) uint64 {
		if n.Negative || signed {
			return uint64(n.Clamped())
		}
		return n.Size
	})
}

func ofPatterns(read scalar.Reader[uint64]) scalar.Binding {
	return scalar.OfIntegers(unsigned, scalar.Pure(read, func(x uint64) scalar.Integer { return scalar.Integer{Size: x} }))
}

// inBytes reports whether an operator works on the bytes of its operands: they are binary
// strings, and not all of them literals such as 0xFF, or NULL.
func inBytes(ctx *sql.Context, operands ...sql.Expression) (found bool) {
	for _, e := range operands {
		typ := e.Type(ctx)
		if typ == types.Null {
			continue
		}
		if !types.IsText(typ) || !types.IsBinaryType(typ) {
			return false
		}
		found = found || scalar.NumberOf(ctx, e).Kind == scalar.KindDouble
	}
	return found
}

func ofBytes(ctx *sql.Context, operands []sql.Expression, eval scalar.Evaluator) (scalar.Binding, error) {
	return scalar.Binding{Type: scalar.HoldingText(ctx, operands...), Eval: eval}, nil
}

var errUnequalBytes = mysql.NewSQLError(3513, "HY000", "Binary operands of bitwise operators must be of equal length")

func combineBytes(x, y string, f func(x, y uint64) uint64) ([]byte, error) {
	if len(x) != len(y) {
		return nil, errUnequalBytes
	}
	z := make([]byte, len(x))
	for i := range z {
		z[i] = byte(f(uint64(x[i]), uint64(y[i])))
	}
	return z, nil
}

func bitwise(symbol string, f func(x, y uint64) uint64) scalar.Function {
	return infix(symbol, func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		if inBytes(ctx, args...) {
			return ofBytes(ctx, args, scalar.Apply2(scalar.Texts(ctx, args[0]), scalar.Texts(ctx, args[1]),
				func(_ *sql.Context, x, y string) (any, error) { return combineBytes(x, y, f) }))
		}
		return onPatterns(ctx, args, f), refuseShapes(ctx, symbol, args)
	})
}

func onPatterns(ctx *sql.Context, args []sql.Expression, f func(x, y uint64) uint64) scalar.Binding {
	return ofPatterns(scalar.Map2(patterns(ctx, args[0]), patterns(ctx, args[1]),
		func(_ *sql.Context, x, y uint64) (uint64, bool, error) { return f(x, y), true, nil }))
}

func shift(symbol string, narrow func(x, by uint64) uint64, wide func(z, x *big.Int, by uint) *big.Int) scalar.Function {
	return infix(symbol, func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		if !inBytes(ctx, args[0]) {
			return onPatterns(ctx, args, narrow), refuseShapes(ctx, symbol, args)
		}
		return ofBytes(ctx, args[:1], scalar.Apply2(scalar.Texts(ctx, args[0]), patterns(ctx, args[1]), func(_ *sql.Context, x string, by uint64) (any, error) {
			n := new(big.Int).SetBytes([]byte(x))
			return wide(n, n, uint(min(by, 8*uint64(len(x))))).FillBytes(make([]byte, 2*len(x)))[len(x):], nil
		}))
	})
}

func invert(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	if inBytes(ctx, args...) {
		return ofBytes(ctx, args, scalar.Apply(scalar.Texts(ctx, args[0]), func(_ *sql.Context, x string) (any, error) {
			return combineBytes(x, x, func(x, _ uint64) uint64 { return ^x })
		}))
	}
	return ofPatterns(scalar.Pure(patterns(ctx, args[0]), func(x uint64) uint64 { return ^x })), nil
}

func countBits(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	counts := scalar.Pure(patterns(ctx, args[0]), bits.OnesCount64)
	if inBytes(ctx, args...) {
		counts = scalar.Pure(scalar.Texts(ctx, args[0]), func(x string) (n int) {
			for _, b := range []byte(x) {
				n += bits.OnesCount8(b)
			}
			return n
		})
	}
	return scalar.OfIntegers(scalar.Number{Whole: 10}, scalar.Pure(counts, func(n int) scalar.Integer { return scalar.Signed(int64(n)) })), nil
}

// bindBits binds BIT_AND, BIT_OR or BIT_XOR, which give start for no rows.
func bindBits(ctx *sql.Context, arg sql.Expression, combine func(x, y uint64) uint64, start uint64) (*Aggregate, error) {
	const mostBytes = 511
	if !inBytes(ctx, arg) {
		arg = scalar.Storing(ctx, arg, types.Uint64)
		read := patterns(ctx, expression.NewGetField(0, arg.Type(ctx), "", true))
		return &Aggregate{Arg: arg, Type: types.Uint64, New: func() scalar.Accumulator { return &bitFold{read, combine, start} }}, nil
	}
	width := scalar.TextWidth(ctx, arg)
	if width > mostBytes {
		return nil, mysql.NewSQLError(3514, "HY000", "Aggregate bitwise functions cannot accept arguments longer than %d bytes; consider using the SUBSTRING() function", mostBytes)
	}
	empty := byteFold{
		read: scalar.Texts(ctx, expression.NewGetField(0, arg.Type(ctx), "", true)), combine: combine,
		bytes: bytes.Repeat([]byte{byte(start)}, int(width)),
	}
	return &Aggregate{Arg: arg, Type: scalar.HoldingText(ctx, arg), New: func() scalar.Accumulator { fresh := empty; return &fresh }}, nil
}

type bitFold struct {
	read    scalar.Reader[uint64]
	combine func(x, y uint64) uint64
	bits    uint64
}

func (f *bitFold) Add(ctx *sql.Context, args sql.Row) error {
	x, ok, err := f.read(ctx, args)
	if ok {
		f.bits = f.combine(f.bits, x)
	}
	return err
}

func (f *bitFold) Result(*sql.Context) (any, error) { return f.bits, nil }

type byteFold struct {
	read    scalar.Reader[string]
	combine func(x, y uint64) uint64
	bytes   []byte
	started bool
}

func (f *byteFold) Add(ctx *sql.Context, args sql.Row) error {
	switch x, ok, err := f.read(ctx, args); {
	case !ok:
		return err
	case f.started:
		f.bytes, err = combineBytes(string(f.bytes), x, f.combine)
		return err
	default:
		f.bytes, f.started = []byte(x), true
		return nil
	}
}

func (f *byteFold) Result(*sql.Context) (any, error) { return f.bytes, nil }
