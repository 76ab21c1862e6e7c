package dataset

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
)

type csvReader struct {
	text    *text
	scanner *bufio.Scanner
	parser  *csvParser
	layout  Layout
	// named is the number of columns up to the last that has a name.
	named int
}

var delimiterNames = map[byte]string{',': "CSV", '\t': "TSV", ';': "CSV with semicolons"}

func newCSVReader(t *text, sample []byte, opts Options) (*csvReader, error) {
	head, err := findHead(sample, len(sample) < sampleBytes, opts)
	if err != nil {
		return nil, err
	}
	r := &csvReader{text: t, parser: newCSVParser(head.delimiter, head.bodyLine)}
	r.layout = Layout{Columns: nameColumns(head.names), Delimiter: head.delimiter, Header: head.raw}
	format, usual := delimiterNames[head.delimiter]
	if !usual {
		format = "CSV with the delimiter " + strconv.QuoteRune(rune(head.delimiter))
	}
	r.layout.Description = []string{format}
	if head.titled {
		r.layout.Notes = []string{fmt.Sprintf("The header is on line %d, and what is above it was left out (--skip-lines sets this).", head.line)}
	}
	for i, c := range r.layout.Columns {
		if !c.Optional {
			r.named = i + 1
		}
	}
	_, err = t.Discard(head.bodyOffset)
	r.scanner = newScanner(t, r.parser.split)
	return r, err
}

func (r *csvReader) Next() (*Record, error) {
	record := &r.parser.record
	for more := true; more; more = isBlank(record) {
		if err := scan(r.scanner, r.parser.line); err != nil {
			return nil, err
		}
	}
	switch found := len(record.Fields); {
	case record.Fault != "":
	case found < r.named:
		record.Fault = fmt.Sprintf("the row has %d of the header's %d fields, and ends before column %q", found, r.named, r.layout.Columns[found].Name)
	case usedWidth(record.Fields) > len(r.layout.Columns):
		record.Fault = fmt.Sprintf("the row has %d fields and the header has %d; does a value with %q in it lack quotes?", found, len(r.layout.Columns), r.layout.Delimiter)
	}
	return record, nil
}

func (r *csvReader) Layout() Layout {
	layout := r.layout
	layout.Description = slices.Concat(layout.Description, r.text.describe())
	return layout
}
