// Package cell reads the cells of a stored row in place. Package storage specifies and writes them.
package cell

import (
	"encoding/binary"
	"math"
)

// Next splits off a row's first cell. The payload is nil only for NULL. It reports false
// if the cell is malformed.
func Next(row []byte) (payload, rest []byte, ok bool) {
	if len(row) > 0 && row[0]-1 < 0x7f && int(row[0]) <= len(row) {
		return row[1:row[0]], row[row[0]:], true
	}
	return nextLong(row)
}

func nextLong(row []byte) (payload, rest []byte, ok bool) {
	n, width := binary.Uvarint(row)
	if width <= 0 || n > uint64(len(row)-width)+1 {
		return nil, nil, false
	}
	if n == 0 {
		return nil, row[width:], true
	}
	end := width + int(n) - 1
	return row[width:end], row[end:], true
}

// Signed reads a signed integer, a date or a time.
func Signed(payload []byte) (int64, bool) {
	n, ok := Unsigned(payload)
	return int64(n>>1) ^ -int64(n&1), ok
}

// Unsigned reads an unsigned integer, or the position of a member.
func Unsigned(payload []byte) (uint64, bool) {
	n, width := binary.Uvarint(payload)
	return n, width > 0 && width == len(payload)
}

// Float reads a FLOAT.
func Float(payload []byte) (float32, bool) {
	if len(payload) != 4 {
		return 0, false
	}
	return math.Float32frombits(binary.LittleEndian.Uint32(payload)), true
}

// Double reads a DOUBLE.
func Double(payload []byte) (float64, bool) {
	if len(payload) != 8 {
		return 0, false
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(payload)), true
}

// MaxUnits bounds the size of what Units reads.
const MaxUnits = 1e18

// Units reads a DECIMAL as so many units of its last place. It reports false for one that is
// too long for that, and for -0.
func Units(payload []byte) (units int64, scale int, ok bool) {
	negative := len(payload) > 0 && payload[0] == '-'
	if negative {
		payload = payload[1:]
	}
	for i, c := range payload {
		switch {
		case c-'0' <= 9 && units < MaxUnits/10:
			units = 10*units + int64(c-'0')
		case c == '.' && scale == 0 && i > 0 && i < len(payload)-1:
			scale = len(payload) - 1 - i
		default:
			return 0, 0, false
		}
	}
	if negative {
		return -units, scale, units != 0
	}
	return units, scale, len(payload) > 0
}
