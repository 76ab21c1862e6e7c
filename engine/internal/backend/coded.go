package backend

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// go-mysql-server holds an ENUM as a position, and a SET as bits. What those say in words
// depends on their type, which it often leaves behind.

// HasMembers reports whether a type is an ENUM or a SET. A setting's values are text already.
func HasMembers(typ sql.Type) bool {
	_, isSetting := typ.(sql.SystemVariableType)
	return !isSetting && (types.IsEnum(typ) || types.IsSet(typ))
}

// NeedsSpelling reports whether a value must pass through its text to go from one
// type to the other.
func NeedsSpelling(from, to sql.Type) bool {
	return HasMembers(from) && !types.IsNumber(to) && !from.Equals(to)
}

// Spell returns the text by which a value other than NULL goes from one type to another.
func Spell(ctx *sql.Context, v any, from, _ sql.Type) (string, error) {
	if HasMembers(from) { // an INSERT's expressions see its values as they were given
		if converted, _, err := from.Convert(ctx, v); err == nil {
			v = converted
		}
	}
	text, _, err := types.ConvertToCollatedString(ctx, v, from)
	return text, err
}
