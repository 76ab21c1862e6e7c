package scalar

import (
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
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
//  1. Beside JSON, everything is JSON.
//  2. Strings, ENUMs and SETs are compared as text, by their common collation.
//  3. Dates and times are compared as such, with any strings among them.
//  4. Beside a date, a constant number that spells one is that date.
//  5. Integers, decimals and the digits of dates are compared exactly, with any strings
//     among them. MySQL takes some of these through doubles, and loses digits.
//  6. The rest are compared as doubles.
func Common(ctx *sql.Context, operation string, operands ...sql.Expression) (Comparison, error) {
	c := Comparison{conversions: make([]Conversion, len(operands)), operands: operands}
	var present classes
	for _, e := range operands {
		if typ := e.Type(ctx); typ != types.Null {
			present.add(classOf(typ))
		}
	}
	var convert func(e sql.Expression, from sql.Type) Conversion
	switch {
	case present.has(classJSON):
		c.Order.class = classJSON
		convert = func(_ sql.Expression, from sql.Type) Conversion { return unlessOf(classJSON, from, types.JSON) }
	case present.within(classText, classBytes, classMember):
		collation, err := MixToCompare(ctx, operation, operands...)
		if err != nil {
			return c, err
		}
		c.Order = textOrder(collation)
		convert = func(_ sql.Expression, from sql.Type) Conversion { return asComparedText(from, collation) }
	case present.has(classTime) && !present.has(classExact) && !present.has(classFloat):
		c.Order.class, convert = classTime, asComparedDate
	case present.has(classDuration) && !present.has(classExact) && !present.has(classFloat):
		c.Order.class = classDuration
		convert = func(_ sql.Expression, from sql.Type) Conversion { return memberAsText(from) }
	case present.has(classTime) && !slices.ContainsFunc(operands, func(e sql.Expression) bool { return classOf(e.Type(ctx)) != classTime && !isFixed(e) }):
		dates := !slices.ContainsFunc(operands, func(e sql.Expression) bool {
			return classOf(e.Type(ctx)) == classTime && !types.IsDateType(e.Type(ctx))
		})
		c.Order.class = classExact
		convert = func(_ sql.Expression, from sql.Type) Conversion { return asDateDigits(from, dates) }
	default:
		if c.Order.class = classExact; present.has(classFloat) {
			c.Order.class = classFloat
		}
		years := slices.ContainsFunc(operands, func(e sql.Expression) bool { return types.IsYear(e.Type(ctx)) && !isFixed(e) })
		convert = func(e sql.Expression, from sql.Type) Conversion {
			return asComparedNumber(e, from, c.Order.class, years)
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

func memberAsText(from sql.Type) Conversion {
	if classOf(from) != classMember {
		return nil
	}
	return Converter(from, types.LongText)
}

func asComparedText(from sql.Type, collation sql.CollationID) Conversion {
	if set := charsetOf(from); collation == sql.Collation_binary && set != sql.CharacterSet_binary && !charset.IsUTF8(set) {
		return Converter(from, types.LongBlob)
	}
	return memberAsText(from)
}

// asComparedDate refuses a constant that is no date. In a column, such a string sorts first.
func asComparedDate(e sql.Expression, from sql.Type) Conversion {
	convert := Converter(from, types.DatetimeMaxPrecision)
	switch class := classOf(from); {
	case class == classTime:
		return nil
	case class == classDuration:
		return convert
	case class == classMember || !isFixed(e):
		return memberAsText(from)
	}
	return func(ctx *sql.Context, v any) (any, error) {
		date, err := convert(ctx, v)
		if date == nil && err == nil {
			err = mysql.NewSQLError(1525, "HY000", "Incorrect DATETIME value: '%.128s'", v)
		}
		return date, err
	}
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

// asComparedNumber takes a constant of one or two digits for a year, if years is set.
func asComparedNumber(e sql.Expression, from sql.Type, to class, years bool) Conversion {
	switch {
	case hexAsNumber(e) != e:
		n := hexAsNumber(e)
		return func(ctx *sql.Context, _ any) (any, error) { return n.Eval(ctx, nil) }
	case years && isFixed(e) && !IsTemporal(from):
		return func(ctx *sql.Context, v any) (any, error) {
			const century, firstOfLast = 100, 70
			if x := asFloat(ctx, v); x > 0 && x < century && x == float64(int64(x)) {
				return 1900 + firstOfLast + (int64(x)+century-firstOfLast)%century, nil
			}
			return v, nil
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
