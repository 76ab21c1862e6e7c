package charset

import (
	"context"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

// Convert is typ.Convert, but measures a text in its column's own character set, and
// refuses a character that the set lacks. go-mysql-server counts the bytes of UTF-8 against
// the length of a latin1 column, and lets any character into any column.
func Convert(ctx context.Context, typ sql.Type, v any) (any, sql.ConvertInRange, error) {
	column, isString := typ.(sql.StringType)
	if !isString || types.IsBinaryType(typ) || column.CharacterSet() == sql.CharacterSet_utf8mb4 {
		return typ.Convert(ctx, v)
	}
	set := column.CharacterSet()
	if raw, ok := v.([]byte); ok {
		if text, ok := Decode(set, string(raw)); ok {
			v = text
		}
	}
	text, isText := v.(string)
	switch {
	case !isText || !utf8.ValidString(text):
		return typ.Convert(ctx, v)
	case Narrow(set, text) != text:
		return nil, sql.InRange, mysql.NewSQLError(mysql.ERTruncatedWrongValueForField, "HY000", "Incorrect string value: %.32q has a character that %s lacks", text, set.Name())
	case IsUnicode(set):
		return typ.Convert(ctx, v)
	case int64(utf8.RuneCountInString(text)) > column.MaxCharacterLength():
		return nil, sql.InRange, types.ErrLengthBeyondLimit.New(text, typ)
	}
	return text, sql.InRange, nil
}
