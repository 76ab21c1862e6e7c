package protocol

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/budget"
)

// A packet is a length in three bytes, a sequence number, and a payload. One of the greatest
// length says that the payload goes on in the next.
const (
	headerLen  = 4
	maxPayload = 1<<24 - 1
	// batchBytes is how much is gathered before it is sent.
	batchBytes = 32 << 10
)

var le = binary.LittleEndian

// packets reads and writes them.
type packets struct {
	in       *bufio.Reader
	to       io.Writer
	sequence byte
	// What has yet to be sent is the backlog, and then out.
	backlog [][]byte
	out     []byte
}

func (p *packets) readHeader() (length int, _ error) {
	header, err := p.in.Peek(headerLen)
	if err != nil {
		return 0, err
	}
	length, p.sequence = int(le.Uint32(header)&maxPayload), header[3]+1
	_, err = p.in.Discard(headerLen)
	return length, err
}

// read returns a whole payload, whose first header has been read. If it is over the limit, or an
// account has no room for it, it is passed over, and the error is a *mysql.SQLError.
func (p *packets) read(length int, limit int64, account *budget.Account) (_ string, err error) {
	if length <= p.in.Size() && int64(length) <= limit {
		payload, err := p.in.Peek(length)
		_, _ = p.in.Discard(len(payload)) // which is buffered
		return string(payload), err
	}
	var payload strings.Builder
	var refusal error
	for total := int64(length); ; total += int64(length) {
		if total > limit {
			refusal = errTooLong(limit)
		}
		if refusal = cmp.Or(refusal, account.Expect(int64(length), total)); refusal != nil {
			payload.Reset()
			_, err = p.in.Discard(length)
		} else {
			payload.Grow(length)
			_, err = io.CopyN(&payload, p.in, int64(length))
		}
		if err != nil || length < maxPayload {
			return payload.String(), cmp.Or(err, refusal)
		}
		if length, err = p.readHeader(); err != nil {
			return "", err
		}
	}
}

func errTooLong(limit int64) error {
	return mysql.NewSQLError(1153, "08S01", "Got a packet bigger than 'max_allowed_packet' bytes: max-packet-size is %d", limit)
}

// begin returns out with room for a header, for a payload to be appended and given to end.
func (p *packets) begin() []byte { return append(p.out, 0, 0, 0, 0) }

func (p *packets) end(out []byte) {
	start := len(p.out)
	for ; len(out)-start-headerLen >= maxPayload; start += headerLen + maxPayload {
		le.PutUint32(out[start:], maxPayload|uint32(p.sequence)<<24)
		p.sequence++
		out = slices.Insert(out, start+headerLen+maxPayload, 0, 0, 0, 0)
	}
	le.PutUint32(out[start:], uint32(len(out)-start-headerLen)|uint32(p.sequence)<<24)
	p.sequence++
	p.out = out
}

// setAside moves out to the backlog, so that a long result is not copied as it grows.
func (p *packets) setAside() {
	p.backlog, p.out = append(p.backlog, p.out), make([]byte, 0, batchBytes+batchBytes/8)
}

// flush keeps what it could not send.
func (p *packets) flush() (err error) {
	for len(p.backlog) > 0 {
		if p.backlog[0], err = p.send(p.backlog[0]); err != nil {
			return err
		}
		p.backlog[0], p.backlog = nil, p.backlog[1:]
	}
	rest, err := p.send(p.out)
	if p.out = append(p.out[:0], rest...); cap(p.out) > 4*batchBytes && err == nil {
		p.out = nil
	}
	return err
}

// send writes in pieces, since each has its own deadline.
func (p *packets) send(data []byte) (rest []byte, err error) {
	for n := 0; len(data) > 0 && err == nil; data = data[n:] {
		n, err = p.to.Write(data[:min(len(data), 1<<20)])
	}
	return data, err
}

// appendCounted appends a length and then the bytes.
func appendCounted[S string | []byte](dst []byte, s S) []byte {
	return append(appendNumber(dst, uint64(len(s))), s...)
}

// appendNumber appends an integer in as few bytes as it needs.
func appendNumber(dst []byte, n uint64) []byte {
	switch {
	case n < nullInText:
		return append(dst, byte(n))
	case n < 1<<16:
		return le.AppendUint16(append(dst, 0xfc), uint16(n))
	case n < 1<<24:
		return le.AppendUint32(dst, uint32(n)<<8|0xfd)
	}
	return le.AppendUint64(append(dst, 0xfe), n)
}

var errMalformed = mysql.NewSQLError(1835, "HY000", "Malformed communication packet.")

// A decoder takes a payload apart. Once that has run short, it gives zeros, and err is set.
type decoder struct {
	rest string
	err  error
}

func (d *decoder) take(n uint64) string {
	if n > uint64(len(d.rest)) {
		d.rest, d.err = "", errMalformed
		return ""
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// fixed reads an integer of some bytes.
func (d *decoder) fixed(size uint64) (n uint64) {
	taken := d.take(size)
	for i := range len(taken) {
		n |= uint64(taken[i]) << (8 * i)
	}
	return n
}

// counted undoes appendCounted.
func (d *decoder) counted() string {
	switch first := d.fixed(1); first {
	case 0xfc, 0xfd:
		return d.take(d.fixed(first - 0xfa))
	case 0xfe:
		return d.take(d.fixed(8))
	default:
		return d.take(first)
	}
}

// terminated reads up to a NUL, or to the end.
func (d *decoder) terminated() (text string) {
	text, d.rest, _ = strings.Cut(d.rest, "\x00")
	return text
}
