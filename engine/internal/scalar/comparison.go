package scalar

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// A Comparison is the way in which some expressions are compared: by an operator, by their
// keys in a hash table, or through an index.
type Comparison struct {
	Order Order
	// conversions has one for each operand whose values Order cannot take as they are.
	conversions []Conversion
	operands    []sql.Expression
}

// Common returns the way in which an operation compares some operands. The first of these
// that applies decides, and NULL counts for nothing:
//
//  1. Beside JSON, everything is JSON. In BETWEEN and CASE, a document is only its text.
//  2. Strings, ENUMs and SETs are compared as text, by their common collation.
//  3. Dates are compared as such, with any times and strings among them.
//  4. So are times, with any constant strings that spell one. Beside other strings they are text.
//  5. Beside a date, a YEAR is its start, and a constant number that spells a date is that date.
//  6. Integers, decimals and the digits of dates are compared exactly, with any strings
//     among them. MySQL takes some of these through doubles, and loses digits.
//  7. The rest are compared as doubles.
func Common(ctx *sql.Context, operation string, operands ...sql.Expression) (Comparison, error) {
	c := Comparison{conversions: make([]Conversion, len(operands)), operands: operands}
	// varying leaves out the constants, and others the YEARs.
	var present, varying, others classes
	var clock sql.Type
	for _, e := range operands {
		typ := e.Type(ctx)
		class := classOf(typ)
		if typ == types.Null {
			continue
		} else if class == classJSON && (operation == "between" || operation == "case") {
			class = classText
		} else if class == classDuration {
			clock = typ
		}
		if present.add(class); !IsFixed(e) {
			varying.add(class)
		}
		if !types.IsYear(typ) {
			others.add(class)
		}
	}
	paired := operation != "between" && operation != "case" && operation != "in"
	numbers := present.has(classExact) || present.has(classFloat)
	var convert func(e sql.Expression, from sql.Type) Conversion
	switch {
	case present.has(classJSON):
		c.Order.class = classJSON
		convert = func(_ sql.Expression, from sql.Type) Conversion { return unlessOf(classJSON, from, types.JSON) }
	case present.within(classDuration, classText, classBytes) && clock != nil && varying.within(classDuration):
		c.Order = Order{class: classDuration, typ: clock}
		convert = func(sql.Expression, sql.Type) Conversion { return nil }
	case present.within(classText, classBytes, classMember, classDuration):
		collation, err := MixToCompare(ctx, operation, operands...)
		if err != nil {
			return c, err
		}
		c.Order = textOrder(collation)
		convert = func(e sql.Expression, from sql.Type) Conversion { return asComparedText(e, from, collation) }
	case present.has(classTime) && !numbers:
		c.Order.class = classTime
		convert = func(e sql.Expression, from sql.Type) Conversion { return asComparedDate(e, from, paired) }
	case others.within(classTime) && others.has(classTime):
		c.Order.class = classExact
		convert = func(_ sql.Expression, from sql.Type) Conversion {
			return asYearOrDate(from, varying.has(classTime) || !paired)
		}
	case present.has(classTime) && varying.within(classTime):
		dates := !slices.ContainsFunc(operands, func(e sql.Expression) bool {
			return classOf(e.Type(ctx)) == classTime && !types.IsDateType(e.Type(ctx))
		})
		c.Order.class = classExact
		convert = func(_ sql.Expression, from sql.Type) Conversion { return asDateDigits(from, dates) }
	default:
		if c.Order.class = classExact; present.has(classFloat) {
			c.Order.class = classFloat
		}
		isYear := func(e sql.Expression) bool { return types.IsYear(e.Type(ctx)) && !IsFixed(e) }
		years := isYear(operands[0]) || operation != "between" && slices.ContainsFunc(operands, isYear)
		convert = func(e sql.Expression, from sql.Type) Conversion {
			return asComparedNumber(ctx, e, from, c.Order.class, years)
		}
	}
	for i, e := range operands {
		if from := e.Type(ctx); from != types.Null {
			c.conversions[i] = convert(e, from)
		}
	}
	return c, nil
}

// classes is a set of them.
type classes uint

func (s *classes) add(c class)     { *s |= 1 << c }
func (s classes) has(c class) bool { return s&(1<<c) != 0 }

func (s classes) within(allowed ...class) bool {
	for _, c := range allowed {
		s &^= 1 << c
	}
	return s == 0
}

func unlessOf(c class, from, to sql.Type) Conversion {
	if classOf(from) == c {
		return nil
	}
	return Converter(from, to)
}

// unlessString converts to text what is not a string already.
func unlessString(from sql.Type) Conversion {
	if class := classOf(from); class == classText || class == classBytes {
		return nil
	}
	return Converter(from, types.LongText)
}

// asComparedText refuses a constant with a character that the collation's set lacks.
func asComparedText(e sql.Expression, from sql.Type, collation sql.CollationID) Conversion {
	source, target := charsetOf(from), collation.CharacterSet()
	switch {
	case source == target || source == sql.CharacterSet_binary || target == sql.CharacterSet_utf8mb4:
	case target == sql.CharacterSet_binary && !charset.IsUTF8(source):
		return Converter(from, types.LongBlob)
	case IsFixed(e) && classOf(from) == classText:
		return func(_ *sql.Context, v any) (any, error) {
			if text, ok := v.(string); ok && charset.Narrow(target, text) != text {
				return nil, lacksCharacter(text, target)
			}
			return v, nil
		}
	}
	return unlessString(from)
}

// asComparedDate takes a constant that is no date for the zero date, unless it refuses
// that. In a column, such a string is always taken so.
func asComparedDate(e sql.Expression, from sql.Type, refuses bool) Conversion {
	convert := Converter(from, types.DatetimeMaxPrecision)
	switch class := classOf(from); {
	case class == classTime:
		return nil
	case class == classDuration:
		return convert
	case class == classMember || !IsFixed(e):
		return unlessString(from)
	}
	return func(ctx *sql.Context, v any) (any, error) {
		date, err := convert(ctx, v)
		switch {
		case date != nil || err != nil:
			return date, err
		case refuses:
			return nil, mysql.NewSQLError(1525, "HY000", "Incorrect DATETIME value: '%.128s'", v)
		}
		return types.ZeroTime, nil
	}
}

// asYearOrDate gives a YEAR or a date as YYYYMMDDhhmmss, or else only their years.
func asYearOrDate(from sql.Type, whole bool) Conversion {
	switch {
	case types.IsYear(from) && whole:
		return func(ctx *sql.Context, v any) (any, error) { return asInteger(ctx, v).Clamped() * 1e10, nil }
	case types.IsYear(from):
		return nil
	case whole:
		return asDateDigits(from, false)
	}
	return ownTime(from, func(v temporal.Value) any { return int64(v.Year) })
}

// asDateDigits gives a date as YYYYMMDDhhmmss. A number that is no date keeps its place
// among the digits of the other operands, which may be all dates without times.
func asDateDigits(from sql.Type, dates bool) Conversion {
	asDate, digits := Converter(from, types.DatetimeMaxPrecision), timeAsNumber(types.DatetimeMaxPrecision)
	unit := apd.New(1, 0)
	if dates {
		unit = apd.New(1, int32(len("hhmmss")))
	}
	return func(ctx *sql.Context, v any) (any, error) {
		date, err := asDate(ctx, v)
		switch {
		case err != nil:
			return nil, err
		case date == nil:
			return decimal.Mul(asDecimal(ctx, v), unit), nil
		}
		return digits(ctx, date)
	}
}

// asComparedNumber takes a constant for the YEAR that it would be stored as, if years is set.
func asComparedNumber(ctx *sql.Context, e sql.Expression, from sql.Type, to class, years bool) Conversion {
	switch {
	case hexAsNumber(e) != e:
		n := hexAsNumber(e).(*expression.Literal)
		if convert := asComparedNumber(ctx, n, n.Typ, to, years); convert != nil {
			return func(ctx *sql.Context, _ any) (any, error) { return convert(ctx, n.Val) }
		}
		return func(*sql.Context, any) (any, error) { return n.Val, nil }
	case isLongColumn(ctx, e):
		return leadingNumeral
	case years && IsFixed(e) && !IsTemporal(from) && classOf(from) != classJSON:
		return func(ctx *sql.Context, v any) (any, error) {
			year, fault, err := Slot{Type: types.Year}.fitYear(ctx, v, from)
			if fault != nil && fault != truncated {
				return v, err
			}
			return year, err
		}
	case to == classFloat && HasMoreDigits(e):
		return Converter(from, types.Float64) // of the digits that it shows
	}
	return asQuantity(from)
}

// Converts reports whether an operand is compared as something other than its own values.
func (c Comparison) Converts(i int) bool { return c.conversions[i] != nil }

// Operand returns one of them, with values that the Order takes.
func (c Comparison) Operand(ctx *sql.Context, i int) sql.Expression {
	convert := c.conversions[i]
	if convert == nil {
		return c.operands[i]
	}
	return implicit(func(_ *sql.Context, e sql.Expression) Binding {
		return Binding{Type: c.Order.valueType(), Eval: converted(e, convert)}
	})(ctx, c.operands[i])
}

func (o Order) valueType() sql.Type {
	switch o.class {
	case classExact:
		return types.InternalDecimalType
	case classFloat:
		return types.Float64
	case classText:
		return types.CreateLongText(o.collation)
	case classTime:
		return types.DatetimeMaxPrecision
	case classJSON:
		return types.JSON
	case classDuration:
		return types.LongText
	}
	return types.LongBlob
}

// Equal reports whether a value of the first operand equals one of the second. Neither is NULL.
func (c Comparison) Equal(ctx *sql.Context, a, b any) (_ bool, err error) {
	if c.Converts(0) {
		a, err = c.conversions[0](ctx, a)
	}
	if c.Converts(1) && err == nil {
		b, err = c.conversions[1](ctx, b)
	}
	if a == nil || b == nil || err != nil {
		return false, err
	}
	order, err := c.Order.Compare(ctx, a, b)
	return order == 0, err
}
