package dataset

import (
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/pkdb/pkdb/internal/geoval"
)

// A Class says how a column's values are to be written.
type Class uint8

// The classes of column. Values are in the text that MySQL sends.
const (
	Words    Class = iota // text, dates and times
	Exact                 // integers and decimals
	Floating              // FLOAT and DOUBLE
	Document              // JSON
	Bytes                 // binary strings and BIT
	Shape                 // geometry, in MySQL's internal format
)

// A Heading describes a column of a result.
type Heading struct {
	Name  string
	Class Class
}

// A Writer writes the rows of one result. It need not buffer its output.
type Writer interface {
	// Write takes a row, in which nil is NULL. It does not keep the values.
	Write(row [][]byte) error
	// Close writes what follows the last row.
	Close() error
}

// AppendText appends a value as text: geometry as WKT with X, or the longitude,
// first, and binary strings in hexadecimal.
func (h Heading) AppendText(dst, value []byte) ([]byte, error) {
	switch h.Class {
	case Shape:
		g, err := geoval.Decode(value)
		if err != nil {
			return dst, fmt.Errorf("column %q: %w", h.Name, err)
		}
		return geoval.AppendWKT(dst, g), nil
	case Bytes:
		return append(dst, "0x"+strings.ToUpper(hex.EncodeToString(value))...), nil
	}
	return append(dst, value...), nil
}

// Distinct returns name, or else the first of name_2, name_3 and so on that is
// not taken, and marks it as taken. Case does not tell names apart.
func Distinct(name string, taken map[string]bool) string {
	candidate := name
	for n := 2; taken[strings.ToLower(candidate)]; n++ {
		candidate = fmt.Sprintf("%.*s_%d", maxNameLen, name, n)
	}
	taken[strings.ToLower(candidate)] = true
	return candidate
}
