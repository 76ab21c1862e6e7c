package protocol

import (
	"cmp"
	"math"
	"strconv"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// An encoder writes rows as the protocol carries them.
type encoder struct {
	columns []column
	// binary is set for a prepared statement.
	binary bool
}

const (
	nullInText = 0xfb
	// nullBitOffset is where the first column is in a binary row's bitmap of NULLs.
	nullBitOffset = 2
)

func (e *encoder) appendRow(ctx *sql.Context, dst []byte, row sql.Row) (_ []byte, err error) {
	start := len(dst)
	if e.binary {
		dst = append(dst, make([]byte, 1+(len(e.columns)+nullBitOffset+7)/8)...)
	}
	for i := 0; i < len(e.columns) && err == nil; i++ {
		switch before := len(dst); {
		case row[i] != nil:
			if dst, err = e.appendValue(ctx, dst, &e.columns[i], row[i]); len(dst)-before >= budget.Large && err == nil {
				err = budget.Afford(ctx, int64(len(dst)-start))
			}
		case e.binary:
			dst[start+1+(i+nullBitOffset)/8] |= 1 << ((i + nullBitOffset) % 8)
		default:
			dst = append(dst, nullInText)
		}
	}
	return dst, err
}

// widthOf returns the bytes of an integer type in the binary protocol, and 0 for any other.
func widthOf(kind byte) int {
	switch kind {
	case typeTiny:
		return 1
	case typeShort, typeYear:
		return 2
	case typeInt24, typeLong:
		return 4
	case typeLongLong:
		return 8
	}
	return 0
}

// appendValue has a short way for a value that is of its column's Go type. What go-mysql-server
// has computed need not be, and is left to the type to spell.
func (e *encoder) appendValue(ctx *sql.Context, dst []byte, col *column, v any) ([]byte, error) {
	var room [32]byte
	switch col.kind {
	case typeTiny, typeShort, typeInt24, typeLong, typeLongLong:
		if n, ok := scalar.IntegerOf(v); ok && e.binary {
			return le.AppendUint64(dst, n.Bits())[:len(dst)+widthOf(col.kind)], nil
		} else if ok && n.Negative {
			return appendCounted(dst, strconv.AppendInt(room[:0], int64(n.Bits()), 10)), nil
		} else if ok {
			return appendCounted(dst, strconv.AppendUint(room[:0], n.Size, 10)), nil
		}
	case typeDouble:
		switch x, ok := v.(float64); {
		case math.IsInf(x, 0):
			return nil, scalar.Overflow("DOUBLE", col.name)
		case ok && e.binary:
			return le.AppendUint64(dst, math.Float64bits(x)), nil
		case ok && col.decimals == anyScale:
			return appendCounted(dst, geoval.AppendDouble(room[:0], x)), nil
		}
	case typeFloat:
		if x, ok := v.(float32); ok && e.binary {
			return le.AppendUint32(dst, math.Float32bits(x)), nil
		} else if ok && col.decimals == anyScale {
			text, _ := scalar.AppendNumber(room[:0], v)
			return appendCounted(dst, text), nil
		}
	case typeDecimal:
		if d, ok := v.(*apd.Decimal); ok && -d.Exponent == int32(col.decimals) {
			return appendCounted(dst, d.Append(room[:0], 'f')), nil
		}
	case typeDate, typeTime, typeDatetime, typeTimestamp:
		return e.appendTemporal(ctx, dst, col.typ, v)
	case typeGeometry:
		return appendGeometry(ctx, dst, v)
	case typeJSON, typeVarString, typeString, typeBlob:
		return appendString(ctx, dst, col, v)
	}
	text, err := col.typ.SQL(ctx, nil, v)
	if err != nil || !e.binary {
		return appendCounted(dst, text.Raw()), err
	}
	return appendBinary(dst, col, text.ToString())
}

func appendGeometry(ctx *sql.Context, dst []byte, v any) ([]byte, error) {
	if p, ok := v.(types.Point); ok {
		const size, littleEndian, wkbPoint = 25, 1, 1
		dst = le.AppendUint32(append(le.AppendUint32(append(dst, size), p.SRID), littleEndian), wkbPoint)
		return le.AppendUint64(le.AppendUint64(dst, math.Float64bits(p.X)), math.Float64bits(p.Y)), nil
	}
	g, err := scalar.Geometry(ctx, v)
	if err != nil {
		return nil, err
	}
	return appendCounted(dst, g.Serialize()), nil
}

func appendString(ctx *sql.Context, dst []byte, col *column, v any) ([]byte, error) {
	switch v := v.(type) {
	case string:
		return appendCounted(dst, encodeText(col.charset, v)), nil
	case []byte:
		if col.charset == sql.CharacterSet_Unspecified {
			return appendCounted(dst, v), nil
		}
	case types.JSONDocument:
		if col.charset == sql.CharacterSet_utf8mb4 {
			return appendCounted(dst, jsondoc.Append(nil, v.Val)), nil
		}
	case float64: // go-mysql-server would write a million as 1e+06
		return appendCounted(dst, geoval.AppendDouble(nil, v)), nil
	}
	if _, isSetting := col.typ.(sql.SystemVariableType); isSetting || col.typ.Type() == sqltypes.Vector {
		text, err := col.typ.SQL(ctx, nil, v)
		return appendCounted(dst, text.Raw()), err
	}
	v, err := scalar.Converter(col.typ, types.LongText)(ctx, v)
	text, _ := v.(string)
	return appendCounted(dst, encodeText(col.charset, text)), err
}

// encodeText returns a text's bytes in a character set, which may be unspecified.
func encodeText(set sql.CharacterSetID, text string) string {
	if set == sql.CharacterSet_utf8mb4 || set == sql.CharacterSet_Unspecified {
		return text
	}
	return charset.Encode(set, charset.Narrow(set, text))
}

func decodeText(collation sql.CollationID, raw string) string {
	if text, ok := charset.Decode(cmp.Or(collation, binaryCollation).CharacterSet(), raw); ok {
		return text
	}
	return raw
}

// appendBinary appends the binary form of a value that is given as text.
func appendBinary(dst []byte, col *column, text string) ([]byte, error) {
	switch width := widthOf(col.kind); {
	case col.kind == typeFloat:
		x, err := strconv.ParseFloat(text, 32)
		return le.AppendUint32(dst, math.Float32bits(float32(x))), err
	case col.kind == typeDouble:
		x, err := strconv.ParseFloat(text, 64)
		return le.AppendUint64(dst, math.Float64bits(x)), err
	case width == 0:
		return appendCounted(dst, text), nil
	case col.flags&flagUnsigned != 0:
		n, err := strconv.ParseUint(text, 10, 8*width)
		return le.AppendUint64(dst, n)[:len(dst)+width], err
	default:
		n, err := strconv.ParseInt(text, 10, 8*width)
		return le.AppendUint64(dst, uint64(n))[:len(dst)+width], err
	}
}
