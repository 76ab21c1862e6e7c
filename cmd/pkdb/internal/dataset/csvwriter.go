package dataset

import (
	"bytes"
	"io"
	"regexp"
)

// NewCSVWriter writes a header line, and returns a Writer of lines with the
// given delimiter, quoted as RFC 4180 says. NULL is an empty field, and empty
// text is "". Unless raw is set, text that a spreadsheet would take for a
// formula gets an apostrophe in front.
func NewCSVWriter(out io.Writer, columns []Heading, delimiter byte, raw bool) (Writer, error) {
	w := &csvWriter{out: out, columns: make([]Heading, len(columns)), delimiter: delimiter, raw: raw}
	names := make([][]byte, len(columns))
	for i, c := range columns {
		names[i] = []byte(c.Name)
	}
	err := w.Write(names)
	w.columns = columns
	return w, err
}

type csvWriter struct {
	out        io.Writer
	columns    []Heading
	delimiter  byte
	raw        bool
	line, text []byte
}

func (w *csvWriter) Write(row [][]byte) (err error) {
	w.line = w.line[:0]
	for i, value := range row {
		if i > 0 {
			w.line = append(w.line, w.delimiter)
		}
		if value == nil {
			continue
		}
		w.text = w.text[:0]
		if !w.raw && w.columns[i].Class == Words && isFormula(value) {
			w.text = append(w.text, '\'')
		}
		if w.text, err = w.columns[i].AppendText(w.text, value); err != nil {
			return err
		}
		w.line = appendField(w.line, w.text)
	}
	w.line = append(w.line, '\n')
	_, err = w.out.Write(w.line)
	return err
}

func (*csvWriter) Close() error { return nil }

// appendField quotes text that holds any usual delimiter, and not only ours: a
// spreadsheet splits at that of its locale, and could find a formula behind it.
func appendField(dst, text []byte) []byte {
	if len(text) > 0 && len(bytes.TrimSpace(text)) == len(text) && !bytes.ContainsAny(text, "\",;\t\r\n") {
		return append(dst, text...)
	}
	return append(append(append(dst, '"'), bytes.ReplaceAll(text, []byte(`"`), []byte(`""`))...), '"')
}

var (
	formulaStart = regexp.MustCompile(`^([\t\r\n]|[\s\pZ]*[-+=@－＋＝＠])`)
	signedNumber = regexp.MustCompile(`^[-+][0-9]+(\.[0-9]+)?$`)
)

func isFormula(text []byte) bool {
	if len(text) == 0 || isDigit(text[0]) || text[0] >= 'A' && text[0] <= 'z' {
		return false
	}
	return formulaStart.Match(text) && !signedNumber.Match(text)
}

func isDigit(c byte) bool { return c-'0' <= 9 }
