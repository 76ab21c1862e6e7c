package shell

import (
	"io"
	"strings"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
)

// A batch writes one line for each row, with tabs between the values, and the
// escapes of the mysql client's batch mode.
type batch struct {
	out        io.Writer
	columns    []dataset.Heading
	raw        bool
	line, text []byte
}

func newBatch(out io.Writer, columns []dataset.Heading, raw bool) (*batch, error) {
	b := &batch{out: out, columns: make([]dataset.Heading, len(columns)), raw: raw}
	names := make([][]byte, len(columns))
	for i, c := range columns {
		names[i] = []byte(c.Name)
	}
	err := b.Write(names)
	b.columns = columns
	return b, err
}

func (b *batch) Write(row [][]byte) (err error) {
	b.line = b.line[:0]
	for i, value := range row {
		if i > 0 {
			b.line = append(b.line, '\t')
		}
		if b.text, err = appendValue(b.text[:0], b.columns[i], value); err != nil {
			return err
		}
		for _, c := range b.text {
			if at := strings.IndexByte("\\\t\n\r\x00", c); at >= 0 && !b.raw {
				b.line = append(b.line, '\\')
				c = `\tnr0`[at]
			}
			b.line = append(b.line, c)
		}
	}
	b.line = append(b.line, '\n')
	_, err = b.out.Write(b.line)
	return err
}

func (*batch) Close() error { return nil }

func appendValue(dst []byte, column dataset.Heading, value []byte) ([]byte, error) {
	if value == nil {
		return append(dst, "NULL"...), nil
	}
	return column.AppendText(dst, value)
}
