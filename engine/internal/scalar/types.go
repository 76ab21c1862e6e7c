package scalar

import (
	"cmp"
	"math"
	"slices"

	"github.com/pkdb/pkdb/internal/floattype"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// TypeOf returns the type of a column that holds an expression's values. That of a
// function such as CONCAT lacks its collation.
func TypeOf(ctx *sql.Context, e sql.Expression) sql.Type {
	typ := e.Type(ctx)
	if text, ok := typ.(types.StringType); ok && types.IsTextOnly(typ) {
		if o := OrderOf(ctx, e); o.class == classText && o.collation != text.Collation() {
			if collated, err := text.WithNewCollation(o.collation); err == nil {
				return collated
			}
		}
	}
	return typ
}

// Holding returns the type that holds the values of any of some expressions: the branches
// of IF, CASE and COALESCE, or a column of a set operation.
func Holding(ctx *sql.Context, list ...sql.Expression) sql.Type {
	list = slices.DeleteFunc(slices.Clone(list), func(e sql.Expression) bool { return e.Type(ctx) == types.Null })
	if len(list) == 0 {
		return types.Null
	}
	var present classes
	first, alike, shapes := TypeOf(ctx, list[0]), true, true
	digits := 0
	for _, e := range list {
		typ := TypeOf(ctx, e)
		present.add(classOf(typ))
		alike, shapes = alike && typ.Equals(first) && types.IsBoolean(typ) == types.IsBoolean(first) && !floattype.Is(typ), shapes && types.IsGeometry(typ)
		digits = max(digits, FractionDigits(typ))
	}
	_, isSetting := first.(sql.SystemVariableType)
	switch {
	case present.within(classDuration):
		return temporalType(temporal.KindTime, digits)
	case alike && !isSetting && !types.IsDecimal(first) && !types.IsText(first) && !present.has(classMember):
		return first
	case present.within(classExact, classFloat):
		return holdingNumbers(ctx, list)
	case present.within(classTime, classDuration):
		return temporalType(temporal.KindDateTime, digits)
	case shapes:
		return types.GeometryType{}
	}
	return HoldingText(ctx, list...)
}

// HoldingText returns the type that holds the values of any of some expressions, as strings.
func HoldingText(ctx *sql.Context, list ...sql.Expression) sql.Type {
	collation := cmp.Or(CollationOf(ctx, list...), ctx.GetCollation())
	var width int64
	for _, e := range list {
		size := TextWidth(ctx, e)
		if claim := ClaimOf(ctx, e); collation == sql.Collation_binary && claim.Derivation != Numeric {
			size *= claim.Collation.CharacterSet().MaxLength()
		}
		width = max(width, size)
	}
	return TextType(collation, width)
}

func holdingNumbers(ctx *sql.Context, list []sql.Expression) sql.Type {
	var all Number
	var least, most uint64
	var each []Number
	single := true
	for _, e := range list {
		n, typ := NumberOf(ctx, e), e.Type(ctx).Type()
		all.Kind, all.Whole, all.Scale = max(all.Kind, n.Kind), max(all.Whole, n.Whole), max(all.Scale, n.Scale)
		each = append(each, n)
		// As in MySQL, a FLOAT stays one beside a BIGINT that follows it, though not beside an INT.
		const floatDigits, bigintDigits = 8, 19
		whole := numberOf(e.Type(ctx)).Whole
		single = single && (typ == sqltypes.Float32 || n.Kind == KindInteger && (whole <= floatDigits || whole >= bigintDigits && all.Kind == KindDouble && !types.IsBit(e.Type(ctx))))
		switch rank := integerRank(typ); {
		case rank >= 0:
			least, most = max(least, integerTypes[rank].least), max(most, integerTypes[rank].most)
		case typ == sqltypes.Year:
			most = max(most, math.MaxInt16+1)
		default:
			most = math.MaxUint64
		}
	}
	switch double := DoubleOf(0, each...); {
	case all.Kind != KindDouble:
	case single && double.Fixed:
		return floattype.New(types.Float32, floattype.MaxPrecision, double.Scale)
	case single:
		return types.Float32
	default:
		return double.Type()
	}
	for _, candidate := range integerTypes {
		if all.Kind == KindInteger && candidate.least >= least && candidate.most >= most {
			return candidate.typ
		}
	}
	all.Kind = max(all.Kind, KindDecimal)
	return all.Type()
}

// Held returns e so that its values are of a type that is Holding them.
func Held(ctx *sql.Context, e sql.Expression, in sql.Type) sql.Expression {
	if in == types.Null || types.IsGeometry(in) {
		return e
	}
	return Convert(ctx, e, in)
}

// HeldInSet is Held for an operand of UNION, INTERSECT or EXCEPT. Among strings, a BIT
// is its digits there, and a float has as many of a double's as fit. A computed double keeps only the digits that it shows.
func HeldInSet(ctx *sql.Context, e sql.Expression, in sql.Type) sql.Expression {
	typ := e.Type(ctx)
	switch fixed, isFixed := typ.(floattype.Fixed); {
	case isFixed && isComputed(fixed) && floattype.Is(in):
		return implicit(func(_ *sql.Context, e sql.Expression) Binding {
			return Binding{Type: in, Eval: converted(e, byType(in))}
		})(ctx, e)
	case isFixed && isComputed(fixed) && types.IsTextBlob(in):
		e = Convert(ctx, e, fixed.NumberType)
	case !types.IsText(in) || types.IsTextBlob(in):
	case types.IsBit(typ):
		e = Convert(ctx, e, types.Uint64)
	case types.IsFloat(typ):
		return implicit(func(_ *sql.Context, e sql.Expression) Binding {
			return Binding{Type: in, Eval: converted(e, func(ctx *sql.Context, v any) (any, error) {
				return Converter(types.LongText, in)(ctx, doubleWithin(asFloat(ctx, v), int(in.(sql.StringType).MaxCharacterLength())))
			})}
		})(ctx, e)
	}
	return Held(ctx, e, in)
}

// AsText returns e so that it gives text in place of a value that only its type can spell,
// such as an ENUM's position.
func AsText(ctx *sql.Context, e sql.Expression) sql.Expression {
	typ := e.Type(ctx)
	if _, isSetting := typ.(sql.SystemVariableType); isSetting || classOf(typ) != classMember && !IsTemporal(typ) {
		return e
	}
	return Convert(ctx, e, types.CreateLongText(ClaimOf(ctx, e).Collation))
}

// ColumnTypeOf returns the type of the column that CREATE TABLE ... SELECT, or a view, has for
// an expression. A computed integer is an INT if its digits allow, and a literal is as long as it is.
func ColumnTypeOf(ctx *sql.Context, e sql.Expression) sql.Type {
	const intDigits = 8 // MySQL counts a sign, and gives ten characters a BIGINT
	typ := TypeOf(ctx, e)
	_, isLiteral := e.(*expression.Literal)
	_, isCall := e.(*Call)
	switch n := NumberOf(ctx, e); {
	case typ == types.Null:
		return types.MustCreateBinary(sqltypes.Binary, 0)
	case isLiteral && types.IsText(typ):
		return TextType(ClaimOf(ctx, e).Collation, TextWidth(ctx, e))
	case types.IsBoolean(typ) && (isLiteral || len(e.Children()) > 0), (isLiteral || isCall) && typ == types.Int64 && n.Whole <= intDigits:
		return types.Int32
	}
	return typ
}
