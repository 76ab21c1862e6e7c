package session

import (
	"encoding/binary"
	"math"
	"strconv"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// An encoder writes rows as the protocol carries them. vitess would have each
// value turned into text, and parse that twice for a prepared statement.
type encoder struct {
	schema sql.Schema
	fields []*query.Field
	// binary is set for a prepared statement, and utf8 if text needs no converting.
	binary, utf8 bool
}

var le = binary.LittleEndian

const (
	nullInText = 0xfb
	// nullBitOffset is where the first column is in a binary row's bitmap of NULLs.
	nullBitOffset = 2
)

func (e *encoder) appendRow(ctx *sql.Context, dst []byte, row sql.Row) (_ []byte, err error) {
	bitmap := len(dst) + 1
	if e.binary {
		dst = append(dst, make([]byte, 1+(len(e.fields)+nullBitOffset+7)/8)...)
	}
	for i := 0; i < len(e.fields) && err == nil; i++ {
		switch {
		case row[i] != nil:
			dst, err = e.appendValue(ctx, dst, i, row[i])
		case e.binary:
			dst[bitmap+(i+nullBitOffset)/8] |= 1 << ((i + nullBitOffset) % 8)
		default:
			dst = append(dst, nullInText)
		}
	}
	return dst, err
}

func (e *encoder) appendValue(ctx *sql.Context, dst []byte, column int, v any) (_ []byte, err error) {
	var room [32]byte
	wire := e.fields[column].Type
	if !e.binary && sqltypes.IsFloat(wire) && e.fields[column].Decimals != anyScale {
		text, err := e.schema[column].Type.SQL(ctx, nil, v)
		return appendCounted(dst, text.Raw()), err
	}
	switch v := v.(type) {
	case int64:
		if wire == sqltypes.Int64 && e.binary {
			return le.AppendUint64(dst, uint64(v)), nil
		} else if wire == sqltypes.Int64 {
			return appendCounted(dst, strconv.AppendInt(room[:0], v, 10)), nil
		}
	case float64:
		if math.IsInf(v, 0) {
			return nil, scalar.Overflow("DOUBLE", e.fields[column].Name)
		}
		if wire == sqltypes.Float64 && e.binary {
			return le.AppendUint64(dst, math.Float64bits(v)), nil
		} else if wire == sqltypes.Float64 || sqltypes.IsText(wire) && e.utf8 {
			// go-mysql-server would write a million as 1e+06, and drop the sign in a string.
			return appendCounted(dst, geoval.AppendDouble(room[:0], v)), nil
		}
	case float32:
		if wire == sqltypes.Float32 && e.binary {
			return le.AppendUint32(dst, math.Float32bits(v)), nil
		} else if wire == sqltypes.Float32 {
			text, _ := scalar.AppendNumber(room[:0], v)
			return appendCounted(dst, text), nil
		}
	case *apd.Decimal:
		if wire == sqltypes.Decimal && -v.Exponent == int32(e.fields[column].Decimals) {
			return appendCounted(dst, v.Append(room[:0], 'f')), nil
		}
	case string:
		if sqltypes.IsText(wire) && e.utf8 {
			return appendCounted(dst, v), nil
		}
	case []byte:
		if sqltypes.IsBinary(wire) {
			return appendCounted(dst, v), nil
		}
	case types.JSONDocument:
		if wire == sqltypes.TypeJSON {
			return appendCounted(dst, jsondoc.Append(room[:0], v.Val)), nil
		}
	case types.Point:
		if wire == sqltypes.Geometry {
			const size, littleEndian, wkbPoint = 25, 1, 1
			dst = le.AppendUint32(append(le.AppendUint32(append(dst, size), v.SRID), littleEndian), wkbPoint)
			return le.AppendUint64(le.AppendUint64(dst, math.Float64bits(v.X)), math.Float64bits(v.Y)), nil
		}
	}
	typ := e.schema[column].Type
	if wire == sqltypes.Geometry {
		if v, err = scalar.Geometry(ctx, v); err != nil {
			return nil, err
		}
	}
	if scalar.IsTemporal(typ) {
		return e.appendTemporal(ctx, dst, typ, v)
	}
	text, err := typ.SQL(ctx, nil, v)
	if err != nil || !e.binary {
		return appendCounted(dst, text.Raw()), err
	}
	return appendBinary(dst, wire, text.Raw())
}

// appendCounted appends a length and then the bytes.
func appendCounted[S string | []byte](dst []byte, s S) []byte {
	return append(appendLength(dst, len(s)), s...)
}

func appendLength(dst []byte, n int) []byte {
	switch {
	case n < nullInText:
		dst = append(dst, byte(n))
	case n < 1<<16:
		dst = le.AppendUint16(append(dst, 0xfc), uint16(n))
	case n < 1<<24:
		dst = le.AppendUint32(dst, uint32(n)<<8|0xfd)
	default:
		dst = le.AppendUint64(append(dst, 0xfe), uint64(n))
	}
	return dst
}

// appendBinary appends the binary form of a value that is given as text.
func appendBinary(dst []byte, wire query.Type, text []byte) ([]byte, error) {
	width := 8
	switch wire {
	case sqltypes.Int8, sqltypes.Uint8:
		width = 1
	case sqltypes.Int16, sqltypes.Uint16, sqltypes.Year:
		width = 2
	case sqltypes.Int24, sqltypes.Uint24, sqltypes.Int32, sqltypes.Uint32:
		width = 4
	case sqltypes.Int64, sqltypes.Uint64:
	case sqltypes.Float32:
		x, err := strconv.ParseFloat(string(text), 32)
		return le.AppendUint32(dst, math.Float32bits(float32(x))), err
	case sqltypes.Float64:
		x, err := strconv.ParseFloat(string(text), 64)
		return le.AppendUint64(dst, math.Float64bits(x)), err
	default:
		return appendCounted(dst, text), nil
	}
	n, err := strconv.ParseUint(string(text), 10, 8*width)
	if sqltypes.IsSigned(wire) {
		var signed int64
		signed, err = strconv.ParseInt(string(text), 10, 8*width)
		n = uint64(signed)
	}
	return le.AppendUint64(dst, n)[:len(dst)+width], err
}
