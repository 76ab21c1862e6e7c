package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Options override the guesses about a file. Errors name them as flags.
type Options struct {
	// Format is csv, tsv or geojson.
	Format    string
	Encoding  string
	Delimiter byte
	// SkipLines is the number of lines above the header, or nil to look for it.
	SkipLines *int
	// Columns names the columns of a file that has no header.
	Columns []string
}

// A Reader reads the records of a file.
type Reader interface {
	// Next returns a record that is valid until the next call, or io.EOF.
	Next() (*Record, error)
	// Layout describes the file. It is complete only after the last record.
	Layout() Layout
}

// A Layout is what a file says, or shows, of itself.
type Layout struct {
	// Description lists the format, and what else was found out about the file.
	Description []string
	// Notes tell of any part of the file that is not in the records.
	Notes   []string
	Columns []Column
	// Delimiter is 0 for JSON.
	Delimiter byte
	// Header, put before the Raw text of some records, makes a file of them.
	Header string
	// Features is set for GeoJSON. Its SRID is WGS84 unless it declares another.
	Features bool
	SRID     uint32
}

// A Column is a position in [Record.Fields].
type Column struct {
	// Name is fit for SQL, and differs from the others in more than case.
	Name string
	// Optional marks one that the file does not name, and that is none if it is empty.
	Optional bool
}

// A Record is a row of CSV, or a feature.
type Record struct {
	// Line is where it starts. Feature counts the features of a collection from 1.
	Line, Feature int
	// Fields may stop short of the last columns.
	Fields []Field
	// Raw is the record as the file has it, in UTF-8, with no line end.
	Raw []byte
	// Fault, if set, says why the record has no usable fields.
	Fault string
}

// Field returns the field of a column.
func (r *Record) Field(column int) Field {
	if column < len(r.Fields) {
		return r.Fields[column]
	}
	return Field{}
}

// Position says where the record is.
func (r *Record) Position() string {
	if r.Feature > 0 {
		return fmt.Sprintf("line %d, feature %d", r.Line, r.Feature)
	}
	return fmt.Sprintf("line %d", r.Line)
}

// A Field is one value.
type Field struct {
	Text []byte
	Kind Kind
}

// A Kind is what a file declares a value to be.
type Kind uint8

// The kinds of field.
const (
	Missing Kind = iota // empty in CSV, null or absent in JSON
	Untyped             // CSV
	String
	Numeral
	Boolean
	Nested // a JSON object or array
)

// maxRecordBytes bounds the memory that a quote or a bracket left open can take.
const maxRecordBytes = 128 << 20

// jsonStart also matches JSON behind a comment, a code fence or "var x =", which
// is then refused as JSON, and not misread as CSV.
var jsonStart = regexp.MustCompile(`^\s*((//|#|\x60{3}).*\s+|/\*(?s:.*?)\*/\s*|(var|let|const) \w+\s*=\s*)*(\x1e|\{\s*["'}]|\[\s*[{\]])`)

// NewReader returns a Reader of CSV with any usual delimiter, of GeoJSON, or of
// JSON objects in an array or on a line each. It goes by content and not by name.
func NewReader(file io.Reader, opts Options) (Reader, error) {
	t, err := openText(file, opts.Encoding)
	if err != nil {
		return nil, err
	}
	sample, err := peek(t.Reader, sampleBytes)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(sample)) == 0 {
		return nil, errors.New("the file is empty")
	}
	switch format := strings.ToLower(opts.Format); {
	case format == "geojson", format == "json", format == "" && jsonStart.Match(sample[:min(len(sample), 4096)]):
		if opts.Delimiter != 0 || opts.SkipLines != nil || opts.Columns != nil {
			return nil, errors.New("the file is JSON, and --delimiter, --skip-lines and --columns are for CSV")
		}
		return newJSONReader(t, sample), nil
	case format == "tsv":
		opts.Delimiter = '\t'
	case format != "csv" && format != "":
		return nil, fmt.Errorf("--format %q is unknown; it takes csv, tsv or geojson", format)
	}
	return newCSVReader(t, sample, opts)
}

// newScanner returns a scanner that asks split again only once its buffer has
// doubled, so that a long record costs linear time.
func newScanner(in io.Reader, split bufio.SplitFunc) *bufio.Scanner {
	s := bufio.NewScanner(filler{in})
	s.Buffer(make([]byte, 64<<10), maxRecordBytes)
	s.Split(split)
	return s
}

type filler struct{ io.Reader }

func (f filler) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = f.Reader.Read(p[n:])
		n += more
	}
	return n, err
}

// scan advances s, or says why not. After a failed read, a scanner would go on
// to offer what it has as though the file had ended there.
func scan(s *bufio.Scanner, line int) error {
	more := s.Scan()
	switch err := s.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return errTooLong(line)
	case err != nil:
		return err
	case !more:
		return io.EOF
	}
	return nil
}

func errTooLong(line int) error {
	return fmt.Errorf("line %d: the row goes on for more than %d MiB; is a quote left open?", line, maxRecordBytes>>20)
}

// maxNameLen leaves room for a suffix within MySQL's 64 characters.
const maxNameLen = 59

// cleanName drops a name's padding and whatever in it cannot be seen.
func cleanName(name string) string {
	words := strings.FieldsFunc(norm.NFC.String(name), func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' })
	runes := []rune(strings.Join(words, " "))
	if len(runes) > 64 {
		runes = runes[:maxNameLen]
	}
	return strings.TrimSpace(string(runes))
}

// nameColumns makes distinct names. Those that the file gives come first.
func nameColumns(names []string) []Column {
	columns, taken := make([]Column, len(names)), map[string]bool{}
	for i, name := range names {
		if name = cleanName(name); name != "" {
			columns[i].Name = Distinct(name, taken)
		}
	}
	for i, c := range columns {
		if c.Name == "" {
			columns[i] = Column{Distinct(fmt.Sprint("column_", i+1), taken), true}
		}
	}
	return columns
}
