package storage

import (
	"github.com/pkdb/pkdb/internal/collation"

	"bytes"
	"encoding/binary"
	"math"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// An index key is the concatenation of its columns, each encoded so that bytes
// compare as SQL compares values, and so that none is a prefix of another.
// NULL is 0x00. Any other value is 0x01 and then:
//
//	integers, dates, times, ENUM, SET, BIT   8 bytes, with the sign bit flipped if signed
//	FLOAT, DOUBLE                            the double's bits, ordered; -0 as 0
//	DECIMAL                                  sign, exponent and digits: appendDecimalKey
//	strings                                  the collation's weights: package collation
//	binary strings, VECTOR, geometry         bytes with 00 as 00 ff, then 00 00
//
// The key of the hidden index on a table with no primary key is the XXH64 of
// the row's cells, leaving out virtual columns.

// An image is a row in the two forms that writing it needs.
type image struct {
	values sql.Row
	data   []byte
}

// appendKey appends the part of an index entry that comes before the row id.
func (t *Table) appendKey(dst []byte, ix *Index, row image) []byte {
	dst = appendSpace(dst, ix.id)
	if ix.fingerprints() {
		return binary.BigEndian.AppendUint64(dst, t.fingerprint(row.data))
	}
	for i, c := range ix.Columns {
		dst = appendKeyValue(dst, t.Columns[c].Type, row.values[c], ix.prefix(i))
	}
	return dst
}

func (t *Table) appendEntry(dst []byte, ix *Index, row image, id uint64) []byte {
	return binary.BigEndian.AppendUint64(t.appendKey(dst, ix, row), id)
}

// ComparePrimaryKeys orders two rows as a scan of the table does. It is needed
// only where there is a primary key and it is not the id: rows of other tables
// are scanned in order of id.
func (t *Table) ComparePrimaryKeys(a, b sql.Row) int {
	var bufA, bufB [64]byte
	return bytes.Compare(t.appendKey(bufA[:0], t.identity, image{values: a}), t.appendKey(bufB[:0], t.identity, image{values: b}))
}

// Key returns a string that sorts as the row does in an ordered index. Rows with
// equal keys are in order of id.
func (t *Table) Key(ix *Index, row sql.Row) string {
	return string(t.appendKey(nil, ix, image{values: row}))
}

// constrains reports whether ix forbids a second row with this row's key.
func (ix *Index) constrains(row sql.Row) bool {
	for _, c := range ix.Columns {
		if row[c] == nil {
			return false
		}
	}
	return ix.Unique
}

// appendKeyValue encodes a normalized value, or its first prefix weights or bytes
// if prefix is not 0.
func appendKeyValue(dst []byte, typ sql.Type, v any, prefix int) []byte {
	if v == nil {
		return append(dst, 0)
	}
	dst = append(dst, 1)
	if n, ok := ordinal(v); ok {
		return binary.BigEndian.AppendUint64(dst, n)
	}
	if prefix == 0 {
		prefix = math.MaxInt
	}
	switch v := v.(type) {
	case float32:
		return appendFloatKey(dst, float64(v))
	case float64:
		return appendFloatKey(dst, v)
	case *apd.Decimal:
		return appendDecimalKey(dst, v)
	case string:
		return collation.Of(typ.(sql.TypeWithCollation).Collation()).AppendKey(dst, v, prefix)
	case []byte:
		return appendBytesKey(dst, v[:min(prefix, len(v))])
	}
	return appendBytesKey(dst, v.(types.GeometryValue).Serialize())
}

func appendFloatKey(dst []byte, f float64) []byte {
	bits := math.Float64bits(f) | signBit
	if f < 0 {
		bits = ^bits
	}
	return binary.BigEndian.AppendUint64(dst, bits)
}

// appendDecimalKey writes 1 for zero. Other numbers are 0.digits × 10^exponent:
// a positive one is 2, the exponent in 4 bytes with the sign bit flipped, the
// digits in ASCII without trailing zeros, and 0. A negative one is 0 and then
// the same bytes inverted.
func appendDecimalKey(dst []byte, d *apd.Decimal) []byte {
	if d.IsZero() {
		return append(dst, 1)
	}
	digits := d.Coeff.String()
	start := len(dst)
	dst = binary.BigEndian.AppendUint32(append(dst, 2), uint32(d.Exponent+int32(len(digits)))^(1<<31))
	dst = append(append(dst, strings.TrimRight(digits, "0")...), 0)
	if d.Negative {
		for i := start; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
		dst[start] = 0
	}
	return dst
}

func appendBytesKey(dst, b []byte) []byte {
	for _, c := range b {
		if dst = append(dst, c); c == 0 {
			dst = append(dst, 0xff)
		}
	}
	return append(dst, 0, 0)
}

// A Range selects index entries by their leading columns. Each bound lists
// values of the columns' own Go types, and an empty bound leaves its side open.
// NULL is below every other value.
type Range struct {
	Low, High               sql.Row
	ExcludeLow, ExcludeHigh bool
}

// keyBounds returns the half-open range of keys that r selects. Where the
// index holds only prefixes, it may select more.
func (t *Table) keyBounds(ix *Index, r Range) (lo, hi []byte) {
	lo, lossy := t.appendBound(ix, r.Low)
	if r.ExcludeLow && len(r.Low) > 0 && !lossy {
		lo = pastPrefix(lo)
	}
	hi, lossy = t.appendBound(ix, r.High)
	if !r.ExcludeHigh || len(r.High) == 0 || lossy {
		hi = pastPrefix(hi)
	}
	return lo, hi
}

// appendBound encodes a bound, and reports whether it had to be cut short.
func (t *Table) appendBound(ix *Index, values sql.Row) (key []byte, lossy bool) {
	if t.rowsAreIndex(ix) {
		key = appendSpace(make([]byte, 0, spacePrefixLen+idLen), t.id)
		if len(values) == 0 {
			return key, false
		}
		id, ok := ordinal(values[0])
		if !ok {
			return key, true
		}
		return binary.BigEndian.AppendUint64(key, id), false
	}
	key = appendSpace(nil, ix.id)
	for i, v := range values {
		key = appendKeyValue(key, t.Columns[ix.Columns[i]].Type, v, ix.prefix(i))
		lossy = ix.prefix(i) > 0
	}
	return key, lossy
}

// rowsAreIndex reports whether scanning ix means scanning the rows themselves.
func (t *Table) rowsAreIndex(ix *Index) bool { return ix == nil || ix.Primary && t.idColumn >= 0 }
