// Package rowstream is the form in which an import hands typed rows to the
// engine: as the file of a LOAD DATA LOCAL whose character set is [Charset].
//
// A stream is a series of frames, each a uvarint length and that many bytes. The
// first holds a [Header] as JSON, each of the others a row, and the last is
// empty. The protocol ends an upload in the same way whether the client has
// finished or given up, so only that last frame lets the server commit.
//
// A row is a uvarint number, by which errors name it, and then a value for each
// column of the statement. A value is a tag byte and a payload:
//
//	0  NULL
//	1  an integer   varint
//	2  a double     IEEE 754, little-endian
//	3  a string     uvarint length, bytes
//	4  a point      uvarint SRID, then x and y as doubles
//
// Any other geometry is a string in MySQL's internal format.
package rowstream

import (
	"fmt"
	"strconv"
	"strings"
)

// Charset marks a LOAD DATA LOCAL whose file is a stream.
const Charset = "pkdb_rows_1"

// A Header says how the rows are to be stored.
type Header struct {
	// Create, if set, is a CREATE TABLE that takes effect together with the rows.
	Create string `json:"create,omitempty"`
	// Bulk has the table built anew from sorted files, with its old rows and the
	// stream's. Otherwise the rows are inserted in a transaction.
	Bulk bool `json:"bulk,omitempty"`
	// Skip turns each row that the table refuses into a warning.
	Skip bool `json:"skip,omitempty"`
}

const (
	tagNull = iota
	tagInteger
	tagDouble
	tagString
	tagPoint
)

const refusalPrefix = "Imported row "

// Refusal returns the message of the error or warning for a refused row.
func Refusal(number uint64, reason string) string {
	return fmt.Sprintf("%s%d: %s", refusalPrefix, number, reason)
}

// ParseRefusal is the inverse of Refusal. It reports false for any other message.
func ParseRefusal(message string) (number uint64, reason string, ok bool) {
	rest, ok := strings.CutPrefix(message, refusalPrefix)
	digits, reason, _ := strings.Cut(rest, ": ")
	number, err := strconv.ParseUint(digits, 10, 64)
	return number, reason, ok && err == nil
}
