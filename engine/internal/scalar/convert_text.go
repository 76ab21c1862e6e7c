package scalar

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/pkdb/pkdb/internal/floattype"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// toText converts to a string of characters or of bytes, of any length. Bytes that are
// taken for UTF-8 are not checked, so that Texts reads a binary string as it is.
func toText(from, to sql.Type) Conversion {
	spell, source, target := spelling(from), charsetOf(from), charsetOf(to)
	if target != sql.CharacterSet_binary && (target == source || target == sql.CharacterSet_utf8mb4) {
		return spell
	}
	return func(ctx *sql.Context, v any) (any, error) {
		if _, ok := v.([]byte); ok && source == target {
			return v, nil
		}
		v, err := spell(ctx, v)
		switch {
		case err != nil:
			return nil, err
		case target == sql.CharacterSet_binary:
			return []byte(charset.Encode(source, v.(string))), nil
		case source == sql.CharacterSet_binary:
			return Decoded(ctx, target, v.(string)), nil
		}
		return charset.Narrow(target, v.(string)), nil
	}
}

// Decoded returns the text that some bytes spell in a character set, or else warns and
// returns NULL.
func Decoded(ctx *sql.Context, set sql.CharacterSetID, raw string) any {
	text, ok := charset.Decode(set, raw)
	if !ok {
		ctx.Warn(mysql.ERInvalidCharacterString, "Invalid %s character string: '%.32X'", set.Name(), raw)
		return nil
	}
	return text
}

// charsetOf returns the character set that a type's values have as strings.
func charsetOf(typ sql.Type) sql.CharacterSetID {
	if collated, ok := typ.(sql.TypeWithCollation); ok && collated.Collation() != sql.Collation_Unspecified {
		return collated.Collation().CharacterSet()
	}
	if types.IsBit(typ) || types.IsGeometry(typ) {
		return sql.CharacterSet_binary
	}
	return sql.CharacterSet_utf8mb4
}

// spelling converts to a Go string.
func spelling(from sql.Type) Conversion {
	switch {
	case types.IsBit(from):
		size := (from.(types.BitType).NumberOfBits() + 7) / 8
		return func(ctx *sql.Context, v any) (any, error) {
			v, _, err := types.Uint64.Convert(ctx, v)
			bits, _ := v.(uint64)
			return string(binary.BigEndian.AppendUint64(nil, bits)[8-size:]), err
		}
	case IsTemporal(from):
		return timeAsText(from)
	case floattype.Is(from):
		return fixedFloatAsText(from)
	case isNumeric(from):
		return numberAsText(from)
	case classOf(from) == classMember:
		return func(ctx *sql.Context, v any) (any, error) {
			text, _, err := types.ConvertToCollatedString(ctx, v, from)
			return text, err
		}
	}
	return func(ctx *sql.Context, v any) (any, error) {
		switch typed := v.(type) {
		case string:
			return v, nil
		case types.JSONDocument:
			return string(jsondoc.Append(nil, typed.Val)), nil
		}
		raw, err := asBytes(ctx, v)
		return string(raw), err
	}
}

// TextsIn reads an operand of an operation that works in a collation. In the binary one,
// the strings hold the bytes of the operand's own character set. Unlike a cast, it
// refuses to lose a character.
func TextsIn(ctx *sql.Context, e sql.Expression, collation sql.CollationID) Reader[string] {
	read := Texts(ctx, e)
	source, target := ClaimOf(ctx, e).Collation.CharacterSet(), collation.CharacterSet()
	if source == target || source != sql.CharacterSet_binary && target == sql.CharacterSet_utf8mb4 {
		return read
	}
	return func(ctx *sql.Context, row sql.Row) (string, bool, error) {
		text, ok, err := read(ctx, row)
		switch {
		case !ok:
			return "", false, err
		case target == sql.CharacterSet_binary:
			return charset.Encode(source, text), true, nil
		case source == sql.CharacterSet_binary:
			if decoded, ok := charset.Decode(target, text); ok {
				return decoded, true, nil
			}
			return "", false, mysql.NewSQLError(3854, "HY000", "Cannot convert string %.32q from binary to %s", text, target.Name())
		case charset.Narrow(target, text) != text && !IsFixed(e):
			return "", false, mysql.NewSQLError(3854, "HY000", "Cannot convert string %.32q from %s to %s", text, source.Name(), target.Name())
		case charset.Narrow(target, text) != text:
			return "", false, lacksCharacter(text, target)
		}
		return text, true, nil
	}
}

func lacksCharacter(text string, set sql.CharacterSetID) error {
	return mysql.NewSQLError(1267, "HY000", "Illegal mix of collations: %.32q has a character that %s lacks", text, set.Name())
}

// LongestText is the width of a string of which nothing is known.
const LongestText = types.LongTextBlobMax

// TextWidth returns the most characters that an expression's values have as strings.
func TextWidth(ctx *sql.Context, e sql.Expression) int64 {
	typ := e.Type(ctx)
	switch typ := typ.(type) {
	case types.BitType:
		return int64(typ.NumberOfBits()+7) / 8
	case floattype.Fixed:
		if !isComputed(typ) {
			return int64(typ.Precision)
		}
	case sql.StringType:
		if typ.Type() != sqltypes.Text && typ.Type() != sqltypes.Blob {
			return typ.MaxCharacterLength()
		}
		if len(e.Children()) > 0 {
			return typ.MaxByteLength()
		}
		switch v, _ := Constant(ctx, e); v := v.(type) { // every literal is a LONGTEXT or a LONGBLOB
		case []byte:
			return int64(len(v))
		case string:
			if types.IsBinaryType(typ) {
				return int64(len(v))
			}
			return int64(utf8.RuneCountInString(v))
		}
		return typ.MaxByteLength()
	}
	switch {
	case typ == types.Null:
		return 0
	case IsTemporal(typ):
		return temporalWidth(typ)
	case classOf(typ) == classMember:
		return int64(typ.MaxTextResponseByteLength(ctx)) / charsetOf(typ).MaxLength()
	case isNumeric(typ):
		return int64(typ.MaxTextResponseByteLength(ctx))
	}
	return LongestText
}

func temporalWidth(typ sql.Type) int64 {
	width := len("2000-01-01 00:00:00")
	if types.IsDateType(typ) || classOf(typ) == classDuration {
		width = len("-838:59:59")
	}
	if digits := FractionDigits(typ); digits > 0 {
		width += 1 + digits
	}
	return int64(width)
}

// TextType returns the type of a computed string of some width.
func TextType(collation sql.CollationID, width int64) sql.Type {
	size := min(width, LongestText) * collation.CharacterSet().MaxLength()
	if size < types.TextBlobMax {
		return types.MustCreateString(sqltypes.VarChar, width, collation)
	}
	return types.MustCreateString(sqltypes.Text, min(size, LongestText), collation)
}

// A Limited session bounds what a function may build.
type Limited interface{ MaxPacketBytes() int64 }

// CheckSize refuses a result that no client could be sent, or that there is no room for. It comes before the result is
// built, so that a few bytes of SQL cannot ask for all of memory.
func CheckSize(ctx *sql.Context, function string, size int64) error {
	limit := int64(1 << 30) // the most that MySQL allows
	if session, ok := ctx.Session.(Limited); ok {
		limit = session.MaxPacketBytes()
	}
	if size > limit {
		return mysql.NewSQLError(1301, "HY000", "Result of %s() was larger than max_allowed_packet (%d)", function, limit)
	}
	return budget.Afford(ctx, size)
}
