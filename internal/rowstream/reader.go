package rowstream

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

var (
	// ErrAbandoned means that a stream stopped before its last frame.
	ErrAbandoned = errors.New("the import was abandoned before its last row")
	errMalformed = errors.New("the stream of imported rows is malformed")
)

const bufferBytes = 256 << 10

// A Reader reads a stream that it does not trust.
type Reader struct {
	Header
	in       *bufio.Reader
	maxFrame int64
	large    bytes.Buffer
}

// NewReader reads a stream's header. It refuses frames of more than maxFrame bytes.
func NewReader(in io.Reader, maxFrame int64) (*Reader, error) {
	r := &Reader{in: bufio.NewReaderSize(in, bufferBytes), maxFrame: maxFrame}
	text, err := r.frame()
	if err != nil {
		return nil, err
	}
	header := json.NewDecoder(bytes.NewReader(text))
	header.DisallowUnknownFields()
	if header.Decode(&r.Header) != nil {
		return nil, errMalformed
	}
	return r, nil
}

// frame returns bytes that are valid until the next call.
func (r *Reader) frame() ([]byte, error) {
	size, err := binary.ReadUvarint(r.in)
	var body []byte
	switch {
	case err != nil:
	case size > uint64(r.maxFrame):
		return nil, fmt.Errorf("an imported row takes %d bytes, and max-packet-size is %d", size, r.maxFrame)
	case size <= bufferBytes:
		if body, err = r.in.Peek(int(size)); err == nil {
			_, err = r.in.Discard(len(body))
		}
	default:
		r.large.Reset()
		_, err = io.CopyN(&r.large, r.in, int64(size))
		body = r.large.Bytes()
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = ErrAbandoned
	}
	return body, err
}

// Next fills row with values of type int64, float64, string and types.Point, and
// returns the row's number. It returns io.EOF for the last frame.
func (r *Reader) Next(row sql.Row) (number uint64, err error) {
	body, err := r.frame()
	if err != nil {
		return 0, err
	}
	if len(body) == 0 {
		return 0, io.EOF
	}
	d := decoder{rest: body}
	number = d.uvarint()
	for i := range row {
		switch d.uvarint() {
		case tagNull:
			row[i] = nil
		case tagInteger:
			zigzag := d.uvarint()
			row[i] = int64(zigzag>>1) ^ -int64(zigzag&1)
		case tagDouble:
			row[i] = d.double()
		case tagString:
			row[i] = string(d.take(d.uvarint()))
		case tagPoint:
			row[i] = types.Point{SRID: uint32(d.uvarint()), X: d.double(), Y: d.double()}
		default:
			d.failed = true
		}
	}
	if d.failed || len(d.rest) > 0 {
		return 0, errMalformed
	}
	return number, nil
}

// A decoder returns zeros once it has failed.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) uvarint() uint64 {
	n, width := binary.Uvarint(d.rest)
	d.rest, d.failed = d.rest[max(width, 0):], d.failed || width <= 0
	return n
}

func (d *decoder) take(n uint64) (taken []byte) {
	if n > uint64(len(d.rest)) {
		d.failed = true
		return nil
	}
	taken, d.rest = d.rest[:n], d.rest[n:]
	return taken
}

func (d *decoder) double() float64 {
	if b := d.take(8); b != nil {
		return math.Float64frombits(binary.LittleEndian.Uint64(b))
	}
	return 0
}
