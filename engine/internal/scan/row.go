package scan

import (
	"math"
	"time"
	"unsafe"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/internal/cell"
	"github.com/pkdb/pkdb/storage"
)

// A row is a stored one, split as far as is needed. Each goroutine has its own.
type row struct {
	id uint64
	// cells has the payloads, with nil for NULL.
	cells [][]byte
	key   []byte
}

// split reports false for a malformed row, which decoding will explain.
func (r *row) split(id uint64, data []byte) (ok bool) {
	r.id, ok = id, true
	for i := 0; i < len(r.cells) && ok; i++ {
		r.cells[i], data, ok = cell.Next(data)
	}
	return ok
}

// text returns a cell as a string, which must not outlive the row.
func (r *row) text(column int) string {
	return unsafe.String(unsafe.SliceData(r.cells[column]), len(r.cells[column])) //nolint:gosec // cells are never changed
}

// A ruler gives each value of a column a mark, in the values' order.
type ruler struct {
	column int
	typ    sql.Type
	kind   rulerKind
	// scale is that of a DECIMAL, whose mark is its units.
	scale int
	// least and most are the marks that it reads.
	least, most int64
	// slack is how far a mark may be from that of the value which the statement sees.
	slack int64
}

type rulerKind uint8

const (
	signedID rulerKind = iota
	unsignedID
	signed
	unsigned
	units
	floats
	doubles
	instants
)

func (m *ruler) isInteger() bool { return m.kind <= unsigned }

// rulerOf returns nil for a column that has none.
func rulerOf(def *storage.Table, column int) *ruler {
	m := &ruler{column: column, typ: def.Columns[column].Type}
	switch t := m.typ.Type(); t {
	case sqltypes.Decimal:
		exact := m.typ.(sql.DecimalType)
		m.kind, m.scale, m.most = units, int(exact.Scale()), int64(min(math.Pow10(int(exact.Precision())), cell.MaxUnits))-1
		m.least = -m.most
	case sqltypes.Float32:
		m.kind, m.least, m.most = floats, -int64(math.Float32bits(math.MaxFloat32)), int64(math.Float32bits(math.MaxFloat32))
	case sqltypes.Float64:
		m.kind, m.least, m.most = doubles, -int64(math.Float64bits(math.MaxFloat64)), int64(math.Float64bits(math.MaxFloat64))
	case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		m.kind, m.least, m.most = instants, time.Date(1000, 1, 1, 0, 0, 0, 0, time.UTC).UnixMicro(), time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC).UnixMicro()
		if t == sqltypes.Timestamp { // which is seen in the session's zone
			m.slack = 24 * time.Hour.Microseconds()
		}
	default:
		bits, ok := integerBits[t]
		if !ok {
			return nil
		}
		if m.kind, m.most = unsigned, int64(uint64(1)<<min(bits, 62)-1); sqltypes.IsSigned(t) {
			m.kind, m.most = signed, 1<<min(bits-1, 62)-1
			m.least = -m.most - 1
		}
		if column == def.IDColumn() {
			m.kind -= signed - signedID
		}
	}
	return m
}

var integerBits = map[query.Type]int{
	sqltypes.Int8: 8, sqltypes.Int16: 16, sqltypes.Int24: 24, sqltypes.Int32: 32, sqltypes.Int64: 64,
	sqltypes.Uint8: 8, sqltypes.Uint16: 16, sqltypes.Uint24: 24, sqltypes.Uint32: 32, sqltypes.Uint64: 64,
}

// mark returns that of a cell which is not NULL. It reports false for a value that has none,
// such as a zero date, or -0.
func (m *ruler) mark(r *row) (n int64, ok bool) {
	switch payload := r.cells[m.column]; m.kind {
	case signedID:
		n, ok = int64(r.id^1<<63), true
	case unsignedID:
		n, ok = int64(r.id), true
	case signed, instants:
		n, ok = cell.Signed(payload)
	case unsigned:
		size, whole := cell.Unsigned(payload)
		n, ok = int64(size), whole
	case units:
		size, scale, short := cell.Units(payload)
		n, ok = size, short && scale == m.scale
	case floats:
		x, whole := cell.Float(payload)
		n, ok = fromSignAndSize(uint64(math.Float32bits(x)), 31, whole)
	case doubles:
		x, whole := cell.Double(payload)
		n, ok = fromSignAndSize(math.Float64bits(x), 63, whole)
	}
	return n, ok && n >= m.least && n <= m.most
}

func fromSignAndSize(bits uint64, signAt int, ok bool) (int64, bool) {
	size := int64(bits &^ (1 << signAt))
	if bits>>signAt != 0 {
		return -size, ok && size != 0
	}
	return size, ok
}

// value is the inverse of mark.
func (m *ruler) value(ctx *sql.Context, n int64) any {
	switch size := uint64(max(n, -n)); m.kind {
	case units:
		return m.amount(n)
	case floats:
		return float32(math.Copysign(float64(math.Float32frombits(uint32(size))), float64(n)))
	case doubles:
		return math.Copysign(math.Float64frombits(size), float64(n))
	case instants:
		return time.UnixMicro(n).UTC()
	}
	v, _, _ := m.typ.Convert(ctx, n) // which is in range
	return v
}

// amount is the value of a sum of marks, if they are those of exact numbers.
func (m *ruler) amount(n int64) any {
	if m.kind == units {
		return apd.New(n, -int32(m.scale))
	}
	return n
}
