package scalar

import (
	"math"
	"strconv"
	"strings"

	"github.com/pkdb/pkdb/internal/floattype"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

// A Number is the type that an expression has where a number is wanted.
type Number struct {
	Kind     Kind
	Unsigned bool
	// Fixed says that a double has a Scale, as a DOUBLE(M,D) has.
	Fixed bool
	// Whole and Scale are the most digits before and after the point.
	Whole, Scale int
}

// A Kind is a way to compute. Where two meet, the later is used.
type Kind uint8

// The kinds.
const (
	KindInteger Kind = iota
	KindDecimal
	KindDouble
)

// integerTypes are narrowest first, with the digits of each.
var integerTypes = []struct {
	typ    sql.Type
	digits int
	// least and most are the sizes of its limits.
	least, most uint64
}{
	{types.Int8, 3, 1 << 7, 1<<7 - 1}, {types.Uint8, 3, 0, 1<<8 - 1},
	{types.Int16, 5, 1 << 15, 1<<15 - 1}, {types.Uint16, 5, 0, 1<<16 - 1},
	{types.Int24, 7, 1 << 23, 1<<23 - 1}, {types.Uint24, 8, 0, 1<<24 - 1},
	{types.Int32, 10, 1 << 31, 1<<31 - 1}, {types.Uint32, 10, 0, 1<<32 - 1},
	{types.Int64, 19, 1 << 63, 1<<63 - 1}, {types.Uint64, 20, 0, 1<<64 - 1},
}

// integerRank returns a type's place in integerTypes, or -1.
func integerRank(typ query.Type) int {
	for i := range integerTypes {
		if integerTypes[i].typ.Type() == typ {
			return i
		}
	}
	return -1
}

// NumberOf returns the type of e as a number. A string is a double, and a date its digits.
func NumberOf(ctx *sql.Context, e sql.Expression) Number {
	e = hexAsNumber(e)
	n := numberOf(e.Type(ctx))
	switch e := e.(type) {
	case *expression.Literal:
		if i, ok := IntegerOf(e.Val); ok && n.Kind == KindInteger {
			// go-mysql-server, which binds a table's definition, takes 200 to be unsigned.
			n.Whole, n.Unsigned = max(decimal.WholeDigits(i.Decimal()), 1), n.Unsigned && n.Whole == 20
		}
	case *Call:
		if e.bound.Digits > 0 {
			n.Whole = e.bound.Digits
		}
	}
	return n
}

func numberOf(typ sql.Type) Number {
	if setting, ok := typ.(sql.SystemVariableType); ok {
		typ = setting.UnderlyingType()
	}
	if rank := integerRank(typ.Type()); rank >= 0 {
		return Number{Unsigned: integerTypes[rank].least == 0, Whole: integerTypes[rank].digits}
	}
	if fixed, ok := typ.(floattype.Fixed); ok {
		return Number{Kind: KindDouble, Fixed: true, Scale: fixed.Scale}
	}
	digits := func(whole int) Number {
		if scale := FractionDigits(typ); scale > 0 {
			return Number{Kind: KindDecimal, Whole: whole, Scale: scale}
		}
		return Number{Whole: whole}
	}
	switch typ.Type() {
	case sqltypes.Decimal:
		d := typ.(sql.DecimalType)
		return Number{Kind: KindDecimal, Whole: int(d.Precision()) - int(d.Scale()), Scale: int(d.Scale())}
	case sqltypes.Year:
		return Number{Unsigned: true, Whole: len("2024")}
	case sqltypes.Bit:
		return Number{Unsigned: true, Whole: 20}
	case sqltypes.Date:
		return digits(len("20240131"))
	case sqltypes.Time:
		return digits(len("8385959"))
	case sqltypes.Datetime, sqltypes.Timestamp:
		return digits(len("20240131235959"))
	}
	return Number{Kind: KindDouble}
}

// Type returns the widest integer type, or DOUBLE, or a DECIMAL with as many of the digits as fit.
func (n Number) Type() sql.Type {
	switch {
	case n.Fixed:
		return floattype.New(types.Float64, floattype.MaxPrecision, n.Scale)
	case n.Kind == KindDouble:
		return types.Float64
	case n.Kind == KindDecimal:
		scale := min(n.Scale, decimal.MaxScale)
		return types.MustCreateColumnDecimalType(uint8(max(min(n.Whole+scale, decimal.MaxPrecision), 1)), uint8(scale))
	case n.Unsigned:
		return types.Uint64
	}
	return types.Int64
}

// hexAsNumber returns a hexadecimal or a bit literal as the integer that it spells, and anything
// else as it is. Other binary strings are numerals.
func hexAsNumber(e sql.Expression) sql.Expression {
	switch literal := e.(type) {
	case *expression.Literal:
		if raw, ok := literal.Val.([]byte); ok && literal.Typ == types.LongBlob {
			return expression.NewLiteral(bigEndian(string(raw)), types.Uint64)
		}
	case *bitLiteral:
		n := bigEndian(string(literal.Val.([]byte)))
		if n > math.MaxInt64 {
			return expression.NewLiteral(n, types.Uint64)
		}
		return expression.NewLiteral(int64(n), types.Int64)
	}
	return e
}

// A bitLiteral differs from a hexadecimal one in having a sign.
type bitLiteral struct{ expression.Literal }

// bigEndian returns the number that the last eight of some bytes spell.
func bigEndian(raw string) (n uint64) {
	for _, b := range []byte(raw) {
		n = n<<8 | uint64(b)
	}
	return n
}

// BitLiteral returns the binary string that some digits spell, as in b'101'.
func BitLiteral(digits string) sql.Expression {
	raw := make([]byte, (len(digits)+7)/8)
	for i := range len(digits) {
		raw[len(raw)-1-i/8] |= (digits[len(digits)-1-i] - '0') << (i % 8)
	}
	return &bitLiteral{*expression.NewLiteral(raw, types.LongBlob)}
}

// Numeral returns the literal that a well-formed one spells: a double if it has an exponent,
// and otherwise a BIGINT if it can be.
func Numeral(text string) (sql.Expression, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return expression.NewLiteral(n, types.Int64), nil
	}
	if n, err := strconv.ParseUint(text, 10, 64); err == nil {
		return expression.NewLiteral(n, types.Uint64), nil
	}
	if !strings.ContainsAny(text, "eE") {
		d := decimal.Parse(text)
		if whole := max(decimal.WholeDigits(d), 1); whole <= decimal.MaxPrecision {
			scale := min(decimal.Scale(d), decimal.MaxPrecision-whole)
			return expression.NewLiteral(d, Number{Kind: KindDecimal, Whole: whole, Scale: scale}.Type()), nil
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, mysql.NewSQLError(1367, "22007", "Illegal double '%.192s' value found during parsing", text)
	}
	return expression.NewLiteral(x, types.Float64), nil
}

// OfIntegers returns the binding of a function whose results are integers that fit n.
func OfIntegers(n Number, read Reader[Integer]) Binding {
	return Binding{Type: n.Type(), Digits: min(n.Whole, 20), integers: read, Eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		i, ok, err := read(ctx, row)
		switch {
		case !ok:
			return nil, err
		case n.Unsigned:
			return i.Size, nil
		}
		return int64(i.Bits()), nil
	}}
}

// OfFloats returns the binding of a function whose results are doubles.
func OfFloats(read Reader[float64]) Binding {
	return Binding{Type: types.Float64, floats: read, Eval: read.Evaluator()}
}

// OfDoubles is OfFloats for results that may have a number of digits.
func OfDoubles(n Number, read Reader[float64]) Binding {
	b := OfFloats(read)
	b.Type = n.Type()
	return b
}

// OfDecimals returns the binding of a function whose results are rounded to n's scale.
// If they may have more digits, as a quotient has, further arithmetic gets those too:
// 1 / 3 is 0.3333, and 1 / 3 * 3 is 1.0000.
func OfDecimals(n Number, moreDigits bool, read Reader[*apd.Decimal]) Binding {
	scale := min(n.Scale, decimal.MaxScale)
	b := Binding{Type: n.Type(), Eval: Apply(read, func(_ *sql.Context, d *apd.Decimal) (any, error) {
		return decimal.Round(d, scale, decimal.Nearest), nil
	})}
	if moreDigits || n.Scale > scale {
		b.unrounded = read
	}
	return b
}

// HasMoreDigits reports whether arithmetic may get more digits from e than its values show.
func HasMoreDigits(e sql.Expression) bool {
	c, ok := e.(*Call)
	return ok && c.bound.unrounded != nil
}

// Shown returns e so that its values are rounded to a DECIMAL type, except for arithmetic.
// [AsNumber] is the way back.
func Shown(ctx *sql.Context, e sql.Expression, as sql.Type) sql.Expression {
	return implicit(func(ctx *sql.Context, e sql.Expression) Binding {
		return OfDecimals(numberOf(as), true, Decimals(ctx, e))
	})(ctx, e)
}

// Overflow returns the error for an expression whose value a type cannot hold.
func Overflow(typ, in string) error {
	return mysql.NewSQLError(1690, "22003", "%s value is out of range in '%s'", typ, in)
}
