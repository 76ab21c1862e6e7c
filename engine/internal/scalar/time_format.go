package scalar

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// These functions write and read dates and times by a format.
func init() {
	Define(
		Function{Name: "date_format", Min: 2, Max: 2, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			return bindFormat(ctx, partialDates(ctx, args[0]), args[1])
		}},
		Function{Name: "time_format", Min: 2, Max: 2, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			read := clocks(ctx, args[0])
			return bindFormat(ctx, func(ctx *sql.Context, row sql.Row) (temporal.Value, bool, error) {
				v, ok, err := read(ctx, row)
				return temporal.Value{Kind: temporal.KindTime, Clock: v.Clock}, ok, err
			}, args[1])
		}},
		dateName("monthname", partialDates, "%M"), dateName("dayname", completeDates, "%W"),
		Function{Name: "str_to_date", Min: 2, Max: 2, Bind: bindStrToDate},
		Function{Name: "get_format", Min: 2, Max: 2, Bind: bindGetFormat},
	)
}

// timeTextType returns the type of a date's text, which has at most so many characters.
func timeTextType(ctx *sql.Context, length int) sql.Type {
	const longestVarchar = 16383
	collation := ctx.GetCollation()
	if collation == sql.Collation_binary {
		collation = sql.Collation_Default
	}
	if length > longestVarchar {
		return types.CreateLongText(collation)
	}
	return types.MustCreateString(sqltypes.VarChar, int64(length), collation)
}

// constantText returns the string that e is, if it depends on literals alone.
func constantText(ctx *sql.Context, e sql.Expression) (string, bool) {
	v, _ := Constant(ctx, e)
	text, ok := v.(string)
	return text, ok
}

// formatted is NULL if the format is empty, or needs a part that v lacks.
func formatted(ctx *sql.Context, v temporal.Value, format string) (any, error) {
	if temporal.HasNames(format) {
		if locale, _ := ctx.GetSessionVariable(ctx, "lc_time_names"); locale != "en_US" {
			return nil, mysql.NewSQLError(mysql.ERNotSupportedYet, "42000", "The names of months and days are in English only: set lc_time_names to en_US, not %v", locale)
		}
	}
	if text, ok := v.Format(format); ok && format != "" {
		return text, nil
	}
	return nil, nil
}

func bindFormat(ctx *sql.Context, values Reader[temporal.Value], formats sql.Expression) (Binding, error) {
	const growth = 6 // the two characters of %r become eleven
	length := Many
	if format, ok := constantText(ctx, formats); ok {
		length = growth * len(format)
	}
	return timeBinding(timeTextType(ctx, length), Apply2(values, Texts(ctx, formats), formatted))
}

func dateName(name string, read func(*sql.Context, sql.Expression) Reader[temporal.Value], format string) Function {
	return Function{Name: name, Min: 1, Max: 1, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		return timeBinding(timeTextType(ctx, len("September")), Apply(read(ctx, args[0]), func(ctx *sql.Context, v temporal.Value) (any, error) {
			return formatted(ctx, v, format)
		}))
	}}
}

func bindStrToDate(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	kind, digits := temporal.KindDateTime, temporal.MaxDigits
	if format, ok := constantText(ctx, args[1]); ok {
		kind, digits = temporal.KindOfFormat(format)
	}
	return timeBinding(temporalType(kind, digits), Apply2(Texts(ctx, args[0]), Texts(ctx, args[1]), func(ctx *sql.Context, text, format string) (any, error) {
		r := temporal.Unformat(text, format)
		if kind == temporal.KindTime {
			r.Clock += temporal.Duration(r.Day) * temporal.Day
		}
		v, flaw := settleTime(ctx, text, r, kind, digits)
		if flaw == temporal.Invalid || kind != temporal.KindTime && refusesZero(ctx, r.Date) {
			ctx.Warn(1411, "Incorrect datetime value: '%s' for function str_to_date", text)
			return nil, nil
		}
		warnOfTime(ctx, flaw, kind, text)
		return v, nil
	}))
}

// standardFormats has the formats of a date, of a date with a time, and of a time.
var standardFormats = map[string][3]string{
	"usa":      {"%m.%d.%Y", "%Y-%m-%d %H.%i.%s", "%h:%i:%s %p"},
	"jis":      {"%Y-%m-%d", "%Y-%m-%d %H:%i:%s", "%H:%i:%s"},
	"iso":      {"%Y-%m-%d", "%Y-%m-%d %H:%i:%s", "%H:%i:%s"},
	"eur":      {"%d.%m.%Y", "%Y-%m-%d %H.%i.%s", "%H.%i.%s"},
	"internal": {"%Y%m%d", "%Y%m%d%H%i%s", "%H%i%s"},
}

func bindGetFormat(ctx *sql.Context, args []sql.Expression) (Binding, error) {
	kind := temporal.KindDateTime
	switch keyword, _ := constantText(ctx, args[0]); strings.ToLower(keyword) { // the parser has made a string of it
	case "date":
		kind = temporal.KindDate
	case "time":
		kind = temporal.KindTime
	}
	return timeBinding(timeTextType(ctx, len("%Y-%m-%d %H:%i:%s")), Apply(Texts(ctx, args[1]), func(_ *sql.Context, standard string) (any, error) {
		if formats, ok := standardFormats[strings.ToLower(standard)]; ok {
			return formats[kind], nil
		}
		return nil, nil
	}))
}
