package storage

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/internal/cell"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// A row is stored as one cell for each column, in order. A cell is a uvarint,
// 0 for NULL or else 1 + the length of the payload, and then the payload:
//
//	integer primary key               nothing: the row id is its value
//	signed integers, YEAR             varint
//	unsigned integers, BIT            uvarint
//	ENUM, SET                         uvarint: the ordinal from 1, or the bit mask
//	FLOAT, DOUBLE                     IEEE 754, 4 or 8 bytes, little-endian
//	DECIMAL                           decimal text
//	DATE, DATETIME, TIMESTAMP, TIME   varint microseconds (since 1970 UTC, for dates)
//	strings                           UTF-8
//	binary strings, VECTOR            the bytes
//	JSON                              JSON text
//	a point                           uvarint 1 + SRID, then x and y as doubles
//	any other geometry                0, then MySQL's bytes: SRID and WKB

var errMalformedCell = errors.New("malformed value")

// signBit maps signed integers to row ids, and to keys, in order.
const signBit = 1 << 63

// encodeRow encodes a normalized row.
func (t *Table) encodeRow(ctx context.Context, dst []byte, row sql.Row) ([]byte, error) {
	for i, v := range row {
		start := len(dst)
		dst = append(dst, 0)
		if v == nil {
			continue
		}
		if i != t.idColumn {
			var err error
			if dst, err = appendPayload(ctx, dst, v); err != nil {
				return nil, fmt.Errorf("column %s: %w", t.Columns[i].Name, err)
			}
		}
		if n := len(dst) - start; n < 0x80 {
			dst[start] = byte(n)
		} else {
			dst = slices.Replace(dst, start, start+1, binary.AppendUvarint(nil, uint64(n))...)
		}
	}
	return dst, nil
}

func appendPayload(ctx context.Context, dst []byte, v any) ([]byte, error) {
	if n, ok := asSigned(v); ok {
		return binary.AppendVarint(dst, n), nil
	}
	if n, ok := asUnsigned(v); ok {
		return binary.AppendUvarint(dst, n), nil
	}
	switch v := v.(type) {
	case float32:
		return binary.LittleEndian.AppendUint32(dst, math.Float32bits(v)), nil
	case float64:
		return appendDouble(dst, v), nil
	case *apd.Decimal:
		return v.Append(dst, 'f'), nil
	case string:
		return append(dst, v...), nil
	case []byte:
		return append(dst, v...), nil
	case types.Point:
		return appendDouble(appendDouble(binary.AppendUvarint(dst, 1+uint64(v.SRID)), v.X), v.Y), nil
	case types.GeometryValue:
		return append(append(dst, 0), v.Serialize()...), nil
	case sql.JSONWrapper:
		doc, err := v.ToInterface(ctx)
		return jsondoc.Append(dst, doc), err
	}
	return nil, fmt.Errorf("a value of Go type %T cannot be stored", v)
}

func appendDouble(dst []byte, f float64) []byte {
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(f))
}

// asSigned returns the values that are stored as signed integers.
func asSigned(v any) (int64, bool) {
	switch v := v.(type) {
	case int64:
		return v, true
	case int32:
		return int64(v), true
	case int16:
		return int64(v), true
	case int8:
		return int64(v), true
	case time.Time:
		return v.UnixMicro(), true
	case types.Timespan:
		return int64(v), true
	}
	return 0, false
}

func asUnsigned(v any) (uint64, bool) {
	switch v := v.(type) {
	case uint64:
		return v, true
	case uint32:
		return uint64(v), true
	case uint16:
		return uint64(v), true
	case uint8:
		return uint64(v), true
	}
	return 0, false
}

// ordinal maps an integer to a uint64, keeping order within its type.
func ordinal(v any) (uint64, bool) {
	if n, ok := asSigned(v); ok {
		return uint64(n) ^ signBit, true
	}
	return asUnsigned(v)
}

// KeyValue returns the value of the integer primary key in the row with the
// given id. The table must have one: see [Table.IDColumn].
func (t *Table) KeyValue(id uint64) any {
	typ := t.Columns[t.idColumn].Type
	if sqltypes.IsSigned(typ.Type()) {
		id ^= signBit
	}
	return IntegerValue(typ, id)
}

// RowID is the inverse of KeyValue.
func (t *Table) RowID(key any) uint64 {
	id, _ := ordinal(key)
	return id
}

// IntegerValue gives the bits of a stored integer the Go type of its column.
func IntegerValue(typ sql.Type, bits uint64) any {
	switch typ.Type() {
	case sqltypes.Int8:
		return int8(bits)
	case sqltypes.Int16, sqltypes.Year:
		return int16(bits)
	case sqltypes.Int24, sqltypes.Int32:
		return int32(bits)
	case sqltypes.Int64:
		return int64(bits)
	case sqltypes.Uint8:
		return uint8(bits)
	case sqltypes.Uint16, sqltypes.Enum:
		return uint16(bits)
	case sqltypes.Uint24:
		return uint32(bits) % (1 << 24)
	case sqltypes.Uint32:
		return uint32(bits)
	case sqltypes.Time:
		return types.Timespan(bits)
	case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		return time.UnixMicro(int64(bits)).UTC()
	}
	return bits
}

// nextCell splits off the first cell. The payload is nil only for NULL.
func nextCell(data []byte) (payload, rest []byte, err error) {
	payload, rest, ok := cell.Next(data)
	if !ok {
		return nil, nil, errMalformedCell
	}
	return payload, rest, nil
}

// payloadAt returns the payload of one column without decoding the others.
func payloadAt(data []byte, column int) (payload []byte, err error) {
	for i := 0; i <= column && err == nil; i++ {
		payload, data, err = nextCell(data)
	}
	return payload, err
}

// decodeRow returns a row that shares no memory with data.
func (t *Table) decodeRow(id uint64, data []byte) (sql.Row, error) { return t.Decode(id, data, nil) }

// Columns says for each of a table's whether it is wanted. If it is nil, all are.
type Columns []bool

func (c Columns) has(i int) bool { return c == nil || c[i] }

// Decode returns the values of a row's cells, with NULL for those that are not wanted.
func (t *Table) Decode(id uint64, data []byte, wanted Columns) (sql.Row, error) {
	row := make(sql.Row, len(t.Columns))
	for i := range row {
		payload, rest, err := nextCell(data)
		if err == nil && wanted.has(i) {
			row[i], err = t.decodeValue(i, id, payload)
		}
		if err != nil {
			return nil, t.damagedCell(id, i, err)
		}
		data = rest
	}
	if len(data) > 0 {
		return nil, damaged("table %s, row %#x: %d bytes follow the last column", t, id, len(data))
	}
	return row, nil
}

func (t *Table) damagedCell(id uint64, column int, cause error) error {
	return damaged("table %s, row %#x, column %s: %v", t, id, t.Columns[column].Name, cause)
}

func (t *Table) decodeValue(column int, id uint64, payload []byte) (any, error) {
	if column == t.idColumn {
		return t.KeyValue(id), nil
	}
	if payload == nil {
		return nil, nil
	}
	typ := t.Columns[column].Type
	switch typ.Type() {
	case sqltypes.Int8, sqltypes.Int16, sqltypes.Int24, sqltypes.Int32, sqltypes.Int64,
		sqltypes.Year, sqltypes.Time, sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		if n, ok := cell.Signed(payload); ok {
			return IntegerValue(typ, uint64(n)), nil
		}
	case sqltypes.Uint8, sqltypes.Uint16, sqltypes.Uint24, sqltypes.Uint32, sqltypes.Uint64,
		sqltypes.Bit, sqltypes.Enum, sqltypes.Set:
		if n, ok := cell.Unsigned(payload); ok {
			return IntegerValue(typ, n), nil
		}
	case sqltypes.Float32:
		if x, ok := cell.Float(payload); ok {
			return x, nil
		}
	case sqltypes.Float64:
		if x, ok := cell.Double(payload); ok {
			return x, nil
		}
	case sqltypes.Decimal:
		if units, scale, ok := cell.Units(payload); ok {
			return apd.New(units, -int32(scale)), nil
		}
		d, _, err := apd.NewFromString(string(payload))
		return d, err
	case sqltypes.Char, sqltypes.VarChar, sqltypes.Text:
		return string(payload), nil
	case sqltypes.Binary, sqltypes.VarBinary, sqltypes.Blob, sqltypes.Vector:
		return slices.Clone(payload), nil
	case sqltypes.TypeJSON:
		doc, err := jsondoc.ParseStored(string(payload))
		return types.JSONDocument{Val: doc}, err
	case sqltypes.Geometry:
		if p, ok := decodePoint(payload); ok {
			return p, nil
		}
		if len(payload) > 0 && payload[0] == 0 {
			return geoval.Decode(payload[1:])
		}
	}
	return nil, errMalformedCell
}

func decodePoint(payload []byte) (types.Point, bool) {
	tag, width := binary.Uvarint(payload)
	if width <= 0 || tag == 0 || len(payload) != width+16 {
		return types.Point{}, false
	}
	return types.Point{SRID: uint32(tag - 1), X: readDouble(payload[width:]), Y: readDouble(payload[width+8:])}, true
}

func readDouble(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }

// essence returns an encoded row without its virtual columns, whose values the
// SQL layer computes afresh and so cannot be relied on to identify a row.
func (t *Table) essence(data []byte) []byte {
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Virtual }) {
		return data
	}
	var kept []byte
	for _, c := range t.Columns {
		_, rest, err := nextCell(data)
		if err != nil {
			break
		}
		if !c.Virtual {
			kept = append(kept, data[:len(data)-len(rest)]...)
		}
		data = rest
	}
	return kept
}

func (t *Table) fingerprint(data []byte) uint64 { return xxhash.Sum64(t.essence(data)) }
