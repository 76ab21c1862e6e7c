package scalar

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/internal/timetype"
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

// Holding returns the type of a column that holds the values of any of some expressions.
func Holding(ctx *sql.Context, list ...sql.Expression) sql.Type {
	list = slices.DeleteFunc(slices.Clone(list), func(e sql.Expression) bool { return e.Type(ctx) == types.Null })
	if len(list) == 0 {
		return types.Null
	}
	all := make([]sql.Type, len(list))
	for i, e := range list {
		all[i] = TypeOf(ctx, e)
	}
	some := func(is func(sql.Type) bool) bool { return slices.ContainsFunc(all, is) }
	only := func(classes ...class) bool {
		return !some(func(t sql.Type) bool { return !slices.Contains(classes, classOf(t)) })
	}
	var digits int
	for _, typ := range all {
		switch typ := typ.(type) {
		case sql.DecimalType:
			digits = max(digits, int(typ.Scale()))
		case sql.DatetimeType, types.TimeType:
			digits = max(digits, FractionDigits(typ))
		}
	}
	switch {
	case !some(func(t sql.Type) bool { return !t.Equals(all[0]) }) && !types.IsDecimal(all[0]):
		return all[0]
	case only(classExact) && (some(types.IsDecimal) || some(types.Uint64.Equals) && some(types.IsSigned)):
		return types.MustCreateColumnDecimalType(types.DecimalTypeMaxPrecision, uint8(min(digits, types.DecimalTypeMaxScale)))
	case only(classExact) && (some(types.Uint64.Equals) || some(types.IsBit) && !some(types.IsSigned)):
		return types.Uint64
	case only(classExact):
		return types.Int64
	case only(classExact, classFloat):
		return types.Float64
	case only(classDuration):
		return timetype.New(digits)
	case only(classTime, classDuration):
		return types.MustCreateDatetimeType(sqltypes.Datetime, digits)
	case !some(func(t sql.Type) bool { return !types.IsGeometry(t) }):
		return types.GeometryType{}
	case some(func(t sql.Type) bool { return classOf(t) == classBytes }):
		return types.LongBlob
	}
	texts := slices.DeleteFunc(list, func(e sql.Expression) bool { return classOf(e.Type(ctx)) != classText })
	if len(texts) == 0 {
		return types.CreateLongText(ctx.GetCollation())
	}
	return types.CreateLongText(CollationOf(ctx, texts...))
}

// TextCollation returns the collation of a string that is made of an expression's values.
func TextCollation(ctx *sql.Context, e sql.Expression) sql.CollationID {
	if o := OrderOf(ctx, e); o.class == classText {
		return o.collation
	}
	return ctx.GetCollation()
}
