package backend

import (
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server holds an ENUM as a position, a SET as bits, and a date or time as a Go
// value. What those say in words depends on their type, which it often leaves behind.

// HasMembers reports whether a type is an ENUM or a SET. A setting's values are text already.
func HasMembers(typ sql.Type) bool {
	_, isSetting := typ.(sql.SystemVariableType)
	return !isSetting && (types.IsEnum(typ) || types.IsSet(typ))
}

// IsCoded reports whether it takes the type to spell one of its values.
func IsCoded(typ sql.Type) bool {
	return HasMembers(typ) || types.IsTime(typ) || types.IsTimespan(typ)
}

// NeedsSpelling reports whether a value must pass through its text to go from one
// type to the other.
func NeedsSpelling(from, to sql.Type) bool {
	if HasMembers(from) {
		return !types.IsNumber(to) && !from.Equals(to)
	}
	return IsCoded(from) && (types.IsText(to) || HasMembers(to) || isQuantity(to))
}

func isQuantity(typ sql.Type) bool { return types.IsNumber(typ) && !types.IsYear(typ) }

var separators = strings.NewReplacer("-", "", ":", "", " ", "")

// Spell returns the text by which a value other than NULL goes from one type to another.
// As a number, 2024-03-05 is 20240305.
func Spell(ctx *sql.Context, v any, from, to sql.Type) (string, error) {
	text, err := spell(ctx, v, from)
	if isQuantity(to) && text != "" {
		text = text[:1] + separators.Replace(text[1:]) // a TIME may start with a sign
	}
	return text, err
}

func spell(ctx *sql.Context, v any, typ sql.Type) (string, error) {
	if IsCoded(typ) { // an INSERT's expressions see its values as they were given
		if converted, _, err := typ.Convert(ctx, v); err == nil {
			v = converted
		}
	}
	switch v := v.(type) {
	case types.Timespan:
		return v.String(), nil
	case time.Time:
		return spellTime(typ, v), nil
	}
	text, _, err := types.ConvertToCollatedString(ctx, v, typ)
	return text, err
}

func spellTime(typ sql.Type, t time.Time) string {
	layout := time.DateTime
	switch datetime, ok := typ.(sql.DatetimeType); {
	case types.IsDateType(typ):
		layout = time.DateOnly
	case ok && datetime.Precision()%types.MaxDatetimePrecision != 0:
		layout += "." + strings.Repeat("0", datetime.Precision())
	case t.Nanosecond() != 0: // a computed time claims six digits or none, whatever it has
		layout += ".000000"
	}
	if t.Equal(types.ZeroTime) {
		return "0000-00-00 00:00:00.000000"[:len(layout)]
	}
	return t.Format(layout)
}

// A retyping is the change of a column's type, to one for which its values need spelling.
type retyping struct {
	column   int
	from, to sql.Type
}

// newRetyping returns nil unless a change of column is one.
func newRetyping(def *storage.Table, old, column *sql.Column) *retyping {
	// go-mysql-server finds the new positions between two ENUMs, and needs the old ones.
	if old == nil || column == nil || !NeedsSpelling(old.Type, column.Type) || types.IsEnum(old.Type) && types.IsEnum(column.Type) {
		return nil
	}
	return &retyping{def.Column(old.Name), old.Type, column.Type}
}

// apply does nothing if r is nil.
func (r *retyping) apply(ctx *sql.Context, row sql.Row) (err error) {
	if r != nil && row[r.column] != nil {
		row[r.column], err = Spell(ctx, row[r.column], r.from, r.to)
	}
	return err
}
