package write

import (
	"bufio"
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
)

// A lineReader splits a file into lines of fields. A terminator that is escaped or
// enclosed is data, so neither can be found without reading all that comes before.
type lineReader struct {
	Format
	in *bufio.Reader
	// err is what ended the input, unless that was its end.
	err error
}

func newLineReader(format Format, file io.Reader) *lineReader {
	return &lineReader{Format: format, in: bufio.NewReaderSize(file, 64<<10+len(format.LineStart)+len(format.LineEnd)+len(format.FieldEnd))}
}

func (r *lineReader) peek(n int) []byte {
	ahead, err := r.in.Peek(n)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return ahead
}

func (r *lineReader) atEnd() bool { return len(r.peek(1)) == 0 }

func (r *lineReader) at(mark string) bool { return mark != "" && string(r.peek(len(mark))) == mark }

// take reads a mark, if that comes next.
func (r *lineReader) take(mark string) bool {
	found := r.at(mark)
	if found {
		_, _ = r.in.Discard(len(mark)) // it is in the buffer
	}
	return found
}

// byte reads one that is known to be there.
func (r *lineReader) byte() byte {
	b, _ := r.in.ReadByte()
	return b
}

func (r *lineReader) skipPast(mark string) (found bool, _ error) {
	for !r.atEnd() {
		if r.take(mark) {
			return true, nil
		}
		if b := r.byte(); mark == r.LineEnd && string(b) == r.Escape && !r.atEnd() {
			r.byte()
		}
	}
	return false, r.err
}

// next returns the fields of a line, each a string or nil.
func (r *lineReader) next() (fields sql.Row, err error) {
	found := !r.atEnd()
	if r.LineStart != "" {
		found, _ = r.skipPast(r.LineStart)
	}
	for more := found; more; more = !r.take(r.LineEnd) && r.take(r.FieldEnd) {
		fields = append(fields, r.field())
	}
	if r.err == nil && !found {
		return nil, io.EOF
	}
	return fields, r.err
}

var unescaped = map[byte]byte{'0': 0, 'b': '\b', 'n': '\n', 'r': '\r', 't': '\t', 'Z': 26}

func (r *lineReader) atTerminator() bool { return r.atEnd() || r.at(r.LineEnd) || r.at(r.FieldEnd) }

// field reads up to a terminator.
func (r *lineReader) field() any {
	var text []byte
	enclosed, hasNullMark := r.take(r.Enclosure), false
	for !r.atEnd() && (enclosed || !r.atTerminator()) {
		switch {
		case enclosed && r.take(r.Enclosure):
			if !r.take(r.Enclosure) && r.atTerminator() {
				return valueOf(text, hasNullMark)
			}
			text = append(text, r.Enclosure...)
		case r.Escape != r.Enclosure && len(r.peek(2)) == 2 && r.take(r.Escape):
			b := r.byte()
			if plain, special := unescaped[b]; special {
				b = plain
			}
			text, hasNullMark = append(text, b), b == 'N'
		default:
			text = append(text, r.byte())
		}
	}
	switch {
	case enclosed: // and never closed
		return r.Enclosure + string(text)
	case r.Enclosure != "" && string(text) == "NULL":
		return nil
	}
	return valueOf(text, hasNullMark)
}

// valueOf gives nil for a field that is only an escaped N.
func valueOf(text []byte, hasNullMark bool) any {
	if hasNullMark && len(text) == 1 {
		return nil
	}
	return string(text)
}
