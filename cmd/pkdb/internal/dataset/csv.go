package dataset

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// A csvParser cuts text into records. It follows RFC 4180, and also takes what
// encoding/csv refuses or, with LazyQuotes, misreads: any line end, spaces around
// a field, and quotes in a field that is not quoted. A quote that is left open is
// an error, and never swallows the rest of the file.
type csvParser struct {
	delimiter byte
	// stops marks the bytes that end a field with no quotes.
	stops [256]bool
	// line is that of the next record.
	line   int
	record Record
	// unquoted backs the fields that had doubled quotes.
	unquoted []byte
}

func newCSVParser(delimiter byte, line int) *csvParser {
	p := &csvParser{delimiter: delimiter, line: line}
	p.stops[delimiter], p.stops['\r'], p.stops['\n'] = true, true, true
	return p
}

// split is a bufio.SplitFunc that leaves each record in p.record.
func (p *csvParser) split(data []byte, atEOF bool) (advance int, raw []byte, err error) {
	if len(data) == 0 {
		return 0, nil, nil
	}
	r := &p.record
	*r, p.unquoted = Record{Line: p.line, Fields: r.Fields[:0]}, p.unquoted[:0]
	end, lines := -1, 1
	for more := true; more; more = end < len(data) && data[end] == p.delimiter {
		start := p.skipSpaces(data, end+1)
		if start == len(data) || data[start] != '"' {
			end = p.stop(data, start)
			r.Fields = append(r.Fields, bareField(data[start:end]))
			continue
		}
		if end = p.quotedField(data, start); end >= 0 {
			lines += countLines(data[start:end])
		} else if atEOF {
			return 0, nil, fmt.Errorf("line %d: the quote that opens field %d is never closed", p.line+lines-1, len(r.Fields)+1)
		} else {
			return 0, nil, nil
		}
	}
	// A carriage return may be the first half of a line end.
	if !atEOF && end+1 >= len(data) {
		return 0, nil, nil
	}
	r.Raw, p.line = data[:end], p.line+lines
	return end + lineEndLen(data[end:]), r.Raw, nil
}

func (p *csvParser) skipSpaces(data []byte, at int) int {
	for at < len(data) && data[at] == ' ' && p.delimiter != ' ' {
		at++
	}
	return at
}

func (p *csvParser) stop(data []byte, at int) int {
	for at < len(data) && !p.stops[data[at]] {
		at++
	}
	return at
}

func bareField(text []byte) Field {
	text = Trim(text)
	switch n := len(text); {
	case n == 0:
		return Field{}
	case n > 3 && text[0] == '=' && text[1] == '"' && bytes.IndexByte(text[2:], '"') == n-3:
		// ="007" is how exports keep a spreadsheet from reading a code as a number.
		return Field{text[2 : n-1], String}
	}
	return Field{text, Untyped}
}

// Trim returns text without the white space around it.
func Trim(text []byte) []byte {
	if n := len(text); n > 0 && text[0]-'!' < utf8.RuneSelf-'!' && text[n-1]-'!' < utf8.RuneSelf-'!' {
		return text
	}
	return bytes.TrimSpace(text)
}

// quotedField adds the field that opens at start, and returns where it ends, or
// -1 if it is not closed within data.
func (p *csvParser) quotedField(data []byte, start int) (end int) {
	closing, doubled := start+1, false
	for {
		next := bytes.IndexByte(data[closing:], '"')
		if next < 0 {
			return -1
		}
		if closing += next; closing+1 == len(data) || data[closing+1] != '"' {
			break
		}
		closing, doubled = closing+2, true
	}
	r, field := &p.record, Field{data[start+1 : closing], Untyped}
	end = p.stop(data, closing+1)
	switch {
	case len(Trim(data[closing+1:end])) > 0:
		// In "Big" Joe's, the quotes are part of the text. Anything less plain is ambiguous.
		if field = bareField(data[start:end]); p.stop(data, start) < end || data[closing-1] == '\\' {
			r.Fault = fmt.Sprintf(`field %d has text after its closing quote; inside quotes, write " as ""`, len(r.Fields)+1)
		}
	case len(Trim(field.Text)) == 0:
		field = Field{}
	case doubled:
		from := len(p.unquoted)
		for part := range bytes.SplitSeq(field.Text, []byte(`""`)) {
			p.unquoted = append(append(p.unquoted, part...), '"')
		}
		field.Text = p.unquoted[from : len(p.unquoted)-1]
	}
	r.Fields = append(r.Fields, field)
	return end
}

func lineEndLen(data []byte) int {
	if bytes.HasPrefix(data, []byte("\r\n")) {
		return 2
	}
	return min(len(data), 1)
}

func countLines(text []byte) int {
	if n := bytes.Count(text, []byte("\n")); n > 0 {
		return n
	}
	return bytes.Count(text, []byte("\r"))
}

// usedWidth returns the number of fields up to the last that is not empty.
func usedWidth(fields []Field) int {
	n := len(fields)
	for n > 0 && fields[n-1].Kind == Missing {
		n--
	}
	return n
}

// isBlank reports whether a record is no row. Old programs end a file with Ctrl-Z.
func isBlank(r *Record) bool { return usedWidth(r.Fields) == 0 || string(r.Raw) == "\x1a" }
