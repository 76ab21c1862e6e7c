package dataset

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A jsonReader finds the objects that are records, and leaves them to a flattener.
type jsonReader struct {
	text *text
	flattener
	srid uint32

	// lines is set if each line is a record. A broken one then spoils no other.
	lines *bufio.Scanner
	line  int

	// Otherwise stream reads from window, and is at one of three depths: between
	// documents, among the members of one, or in an array of records.
	stream   *jsontext.Decoder
	window   window
	inArray  bool
	elements int
	// members gathers a document, which is itself a record unless it has features.
	members     []byte
	hasFeatures bool
}

// recordSeparator starts each record of a GeoJSON text sequence (RFC 8142).
const recordSeparator = "\x1e"

func newJSONReader(t *text, sample []byte) *jsonReader {
	r := &jsonReader{text: t, srid: WGS84, flattener: newFlattener()}
	first, _, _ := bytes.Cut(bytes.TrimSpace(sample), []byte("\n"))
	var object struct {
		Features jsontext.Value `json:"features"`
	}
	if json.Unmarshal(bytes.TrimPrefix(first, []byte(recordSeparator)), &object) == nil && object.Features == nil {
		r.lines = newScanner(t, bufio.ScanLines)
	} else {
		r.window.in = t
		r.stream = jsontext.NewDecoder(&r.window, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	}
	return r
}

func (r *jsonReader) Next() (*Record, error) {
	if r.lines != nil {
		return r.nextLine()
	}
	for {
		record, err := r.advance()
		if syntax := (*jsontext.SyntacticError)(nil); errors.As(err, &syntax) {
			unread := r.stream.UnreadBuffer()
			beyond := min(max(r.window.offset-syntax.ByteOffset, 0), int64(len(unread)))
			err = fmt.Errorf("line %d: %s", r.window.lineOf(unread[int64(len(unread))-beyond:]), describeSyntax(syntax))
		} else if r.window.err != nil {
			err = r.window.err
		}
		if record != nil || err != nil {
			return record, err
		}
	}
}

func describeSyntax(err error) string {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return "the JSON is cut short"
	}
	return "the JSON is not valid: " + cmp.Or(errors.Unwrap(err), err).Error()
}

func (r *jsonReader) nextLine() (*Record, error) {
	for {
		r.line++
		if err := scan(r.lines, r.line); err != nil {
			return nil, err
		}
		if raw := bytes.Trim(r.lines.Bytes(), recordSeparator+" \t\r"); len(raw) > 0 {
			return r.flatten(raw, r.line, 0), nil
		}
	}
}

// advance takes one step through the stream, which may yield a record.
func (r *jsonReader) advance() (*Record, error) {
	r.window.since = r.window.offset
	switch next := r.stream.PeekKind(); {
	case r.inArray && next != ']':
		raw, err := r.stream.ReadValue()
		if err != nil {
			return nil, err
		}
		r.elements++
		return r.flatten(raw, r.window.lineOf(r.stream.UnreadBuffer())-bytes.Count(raw, []byte("\n")), r.elements), nil
	case next == '"' && r.stream.StackDepth() == 1:
		return nil, r.member()
	}
	token, err := r.stream.ReadToken()
	switch {
	case err != nil:
		return nil, err
	case token.Kind() == '[' || token.Kind() == ']':
		r.inArray = token.Kind() == '['
	case token.Kind() == '{':
		r.members, r.hasFeatures, r.line = append(r.members[:0], '{'), false, r.window.lineOf(r.stream.UnreadBuffer())
	case token.Kind() != '}':
		return nil, fmt.Errorf("line %d: expected a JSON object or array", r.window.lineOf(r.stream.UnreadBuffer()))
	case !r.hasFeatures:
		return r.flatten(append(bytes.TrimSuffix(r.members, []byte(",")), '}'), r.line, 0), nil
	}
	return nil, nil
}

// member reads one member of a document, but only the start of its features.
func (r *jsonReader) member() error {
	token, err := r.stream.ReadToken()
	if err != nil {
		return err
	}
	name := token.String()
	if name == "features" && r.stream.PeekKind() == '[' {
		_, err := r.stream.ReadToken()
		r.inArray, r.hasFeatures, r.features = true, true, true
		return err
	}
	value, err := r.stream.ReadValue()
	if err != nil {
		return err
	}
	r.members = append(append(append(appendString(r.members, []byte(name)), ':'), value...), ',')
	switch {
	case len(r.members) > maxRecordBytes:
		return errTooLong(r.line)
	case name == "crs" && value.Kind() == '{':
		r.srid, err = parseCRS(value)
	case name == "srid" && string(value) == "0":
		r.srid = 0
	}
	return err
}

// crsName matches the names of GeoJSON's 2008 edition, and its older "code".
var crsName = regexp.MustCompile(`(?i)(CRS:?84)"|(?:EPSG(?::[\d.]*:|:|/[\d.]+/)|"code"\s*:\s*"?)(\d{1,9})\b`)

func parseCRS(crs []byte) (uint32, error) {
	m := crsName.FindSubmatch(crs)
	if m == nil {
		return 0, fmt.Errorf("the crs %.80q names no EPSG code; convert the file with ogr2ogr -t_srs EPSG:4326", crs)
	}
	if m[1] != nil {
		return WGS84, nil
	}
	srid, err := strconv.ParseUint(string(m[2]), 10, 32)
	return uint32(srid), err
}

func (r *jsonReader) Layout() Layout {
	format := "JSON"
	if r.features {
		format = "GeoJSON"
	}
	if r.lines != nil {
		format = "newline-delimited " + format
	}
	return Layout{
		Description: append([]string{format}, r.text.describe()...),
		Notes:       r.notes(), Columns: r.columns(), Features: r.features, SRID: r.srid,
	}
}

// A window counts the lines that a decoder has read, and limits how far it reads
// for one value.
type window struct {
	in            io.Reader
	offset, since int64
	lines         int
	// err keeps a failure, which the decoder wraps in words of its own.
	err error
}

func (w *window) Read(p []byte) (n int, err error) {
	if w.offset-w.since > maxRecordBytes {
		w.err = errTooLong(w.lines + 1)
	}
	if w.err != nil {
		return 0, w.err
	}
	// Small reads keep what lineOf has to count small.
	if n, err = w.in.Read(p[:min(len(p), 8<<10)]); err != io.EOF {
		w.err = err
	}
	w.offset, w.lines = w.offset+int64(n), w.lines+bytes.Count(p[:n], []byte("\n"))
	return n, err
}

// lineOf returns the line on which the last bytes that were read begin.
func (w *window) lineOf(last []byte) int { return w.lines - bytes.Count(last, []byte("\n")) + 1 }
