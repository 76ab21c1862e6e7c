package storage

import (
	"encoding/binary"
	"math"
)

// The layout of Pebble's keys. Integers are big-endian.
//
//	0x01 'd' name             a database, as JSON
//	0x01 't' table:4          a table, as JSON
//	0x01 's' name             a setting, as opaque bytes
//	0x02                      the mark (mark.go)
//	0x02 table:4              a table's tally: uvarint rows, uvarint next AUTO_INCREMENT
//	0x03 space:4 id:8         a row, in the space that is its table's id (row.go)
//	0x03 space:4 key id:8     an index entry, with no value (key.go)
//
// A space is never reused while the store is open. A space that the catalog
// does not name is the remains of unfinished work, and Open deletes it.
const (
	prefixCatalog = 0x01
	prefixTally   = 0x02
	prefixSpace   = 0x03

	recordDatabase = 'd'
	recordTable    = 't'
	recordSetting  = 's'

	spacePrefixLen = 5
	idLen          = 8
)

func namedKey(record byte, name string) []byte {
	return append([]byte{prefixCatalog, record}, name...)
}

func tableKey(table uint32) []byte {
	return binary.BigEndian.AppendUint32([]byte{prefixCatalog, recordTable}, table)
}

func tallyKey(table uint32) []byte {
	return binary.BigEndian.AppendUint32([]byte{prefixTally}, table)
}

func appendSpace(dst []byte, space uint32) []byte {
	return binary.BigEndian.AppendUint32(append(dst, prefixSpace), space)
}

// spaceBounds returns the half-open range of keys in a space.
func spaceBounds(space uint32) (lo, hi []byte) {
	return appendSpace(nil, space), appendSpace(nil, space+1)
}

func appendRowKey(dst []byte, table uint32, id uint64) []byte {
	return binary.BigEndian.AppendUint64(appendSpace(dst, table), id)
}

// An idSpan is the row ids from first to last.
type idSpan struct{ first, last uint64 }

// bounds returns the half-open range of their keys.
func (s idSpan) bounds(table uint32) (lo, hi []byte) {
	lo, hi = spaceBounds(table)
	if s.first > 0 {
		lo = appendRowKey(nil, table, s.first)
	}
	if s.last < math.MaxUint64 {
		hi = appendRowKey(nil, table, s.last+1)
	}
	return lo, hi
}

// splitID separates the row id that ends every row key and index entry.
func splitID(key []byte) (prefix []byte, id uint64, err error) {
	n := len(key) - idLen
	if n < spacePrefixLen {
		return nil, 0, damaged("key %x is too short to hold a row id", key)
	}
	return key[:n], binary.BigEndian.Uint64(key[n:]), nil
}

// pastPrefix returns the least key above all that start with prefix, which
// must hold a byte other than 0xff, as every key does.
func pastPrefix(prefix []byte) []byte {
	n := len(prefix)
	for prefix[n-1] == 0xff {
		n--
	}
	past := append([]byte(nil), prefix[:n]...)
	past[n-1]++
	return past
}
