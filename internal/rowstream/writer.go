package rowstream

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
)

// A Row is a row being encoded.
type Row struct{ data []byte }

// Reset starts the row with the given number.
func (r *Row) Reset(number uint64) { r.data = binary.AppendUvarint(r.data[:0], number) }

// Null adds a NULL.
func (r *Row) Null() { r.data = append(r.data, tagNull) }

// Integer adds an integer.
func (r *Row) Integer(n int64) { r.data = binary.AppendVarint(append(r.data, tagInteger), n) }

// Double adds a floating-point number.
func (r *Row) Double(x float64) { r.data = appendDouble(append(r.data, tagDouble), x) }

// Text adds a string.
func (r *Row) Text(s []byte) {
	r.data = append(binary.AppendUvarint(append(r.data, tagString), uint64(len(s))), s...)
}

// Point adds a point.
func (r *Row) Point(srid uint32, x, y float64) {
	r.data = appendDouble(appendDouble(binary.AppendUvarint(append(r.data, tagPoint), uint64(srid)), x), y)
}

func appendDouble(dst []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(x))
}

// packetBytes is the size of the driver's packets. A write of one is taken at once,
// and the next rows are made while the engine stores these. A longer one would block.
const packetBytes = 16 << 10

// A Writer writes a stream.
type Writer struct{ out *bufio.Writer }

// NewWriter starts a stream.
func NewWriter(out io.Writer, h Header) (*Writer, error) {
	w := &Writer{bufio.NewWriterSize(out, packetBytes)}
	text, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	return w, w.frame(text)
}

// Write adds a row.
func (w *Writer) Write(r *Row) error { return w.frame(r.data) }

// Commit ends the stream. Without it, the stream has no effect.
func (w *Writer) Commit() error {
	if err := w.frame(nil); err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *Writer) frame(body []byte) error {
	_, _ = w.out.Write(binary.AppendUvarint(w.out.AvailableBuffer(), uint64(len(body)))) // the next write fails too
	_, err := w.out.Write(body)
	return err
}
