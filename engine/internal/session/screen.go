package session

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"reflect"
	"sync/atomic"
	"time"

	"github.com/dolthub/vitess/go/mysql"
)

// A screen stands between vitess and a client that has logged in, above any
// TLS, and makes up for five things that vitess does:
//
//   - It reads a packet of any size.
//   - It parses a statement to be prepared before the handler can guard or
//     respell it, and counts a string that starts with ":v" as a placeholder.
//   - It drops the connection if a statement fails after some rows were sent.
//   - It leaves a cursor's statement running while it takes further commands.
//   - It takes the end of the connection for the end of an uploaded file.
type screen struct {
	net.Conn
	link *link
	in   *bufio.Reader

	// pending is what vitess is to read next, followed by passing bytes from in.
	pending []byte
	passing int
	// uploading is set while the client sends a file, which is not a command.
	uploading atomic.Bool
	// longData counts the bytes sent ahead for the next execution.
	longData int64
	// toPrepare is the text of the COM_STMT_PREPARE that vitess got a stand-in for.
	toPrepare string
	// failure replaces the next packet written, which ends a result.
	failure *mysql.SQLError

	// sequence and out are vitess's number for the next packet, and its buffer.
	sequence *uint8
	out      **bufio.Writer
}

// newScreen puts a screen on a connection that is waiting for the OK that ends
// its login.
func newScreen(c *mysql.Conn, l *link) *screen {
	l.allowance = -1
	_ = l.SetDeadline(time.Time{})
	s := &screen{Conn: c.Conn, link: l, in: bufio.NewReaderSize(c.Conn, mysql.DefaultConnBufferSize)}
	c.Conn = s
	// vitess exports none of these. It reads through a buffer that it has bound to the connection.
	s.sequence, s.out = private[uint8](c, "sequence"), private[*bufio.Writer](c, "bufferedWriter")
	(*private[*bufio.Reader](c, "bufferedReader")).Reset(s)
	return s
}

// private returns the address of a field, and panics if vitess has changed its type.
func private[T any](c *mysql.Conn, name string) *T {
	field := reflect.ValueOf(c).Elem().FieldByName(name)
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Interface().(*T)
}

func (s *screen) Read(p []byte) (int, error) {
	n, err := s.read(p)
	if err != nil && s.uploading.Load() {
		err = errUploadCut
	}
	return n, err
}

var errUploadCut = code{1158, "08S01"}.errorf("The client went away before the end of its file")

func (s *screen) read(p []byte) (n int, err error) {
	for len(s.pending) == 0 && s.passing == 0 {
		if err := s.nextPacket(); err != nil {
			return 0, err
		}
	}
	if len(s.pending) > 0 {
		n = copy(p, s.pending)
		if s.pending = s.pending[n:]; len(s.pending) == 0 {
			s.pending = nil
		}
		return n, nil
	}
	n, err = s.in.Read(p[:min(len(p), s.passing)])
	s.passing -= n
	return n, err
}

func payloadLen(header []byte) int { return int(header[0]) | int(header[1])<<8 | int(header[2])<<16 }

var standIn = append([]byte{9, 0, 0, 0, mysql.ComPrepare}, "SELECT 1"...)

func (s *screen) nextPacket() error {
	header, err := s.in.Peek(headerLen)
	if err != nil {
		return err
	}
	size := payloadLen(header)
	if s.uploading.Load() {
		s.passing = headerLen + size
		return nil
	}
	if size == 0 {
		return io.ErrUnexpectedEOF
	}
	if header, err = s.in.Peek(headerLen + 1); err != nil {
		return err
	}
	command := header[headerLen]
	switch command {
	case mysql.ComStmtSendLongData:
		s.longData += int64(size)
	case mysql.ComStmtExecute:
		s.longData = 0
		if err := s.declineCursor(size); err != nil {
			return err
		}
	}
	if size < mysql.MaxPacketSize && int64(size) <= s.link.maxPacket && s.longData <= s.link.maxPacket && command != mysql.ComPrepare {
		s.passing = headerLen + size
		return nil
	}
	return s.gatherCommand(command)
}

// declineCursor clears the flags that ask for a cursor. The protocol lets a
// server do so, and the client then reads the rows as usual.
func (s *screen) declineCursor(size int) error {
	const flagsAt = headerLen + 5
	if headerLen+size <= flagsAt {
		return nil
	}
	start, err := s.in.Peek(flagsAt + 1)
	if err == nil {
		start[flagsAt] &= mysql.ParameterCountAvailable
	}
	return err
}

// gatherCommand reads a whole command, which may span packets, before deciding
// what vitess is to see of it.
func (s *screen) gatherCommand(command byte) error {
	var packets, payload bytes.Buffer
	var header [headerLen]byte
	var total int64
	for size := mysql.MaxPacketSize; size == mysql.MaxPacketSize; {
		if _, err := io.ReadFull(s.in, header[:]); err != nil {
			return err
		}
		size = payloadLen(header[:])
		total += int64(size)
		var into io.Writer = &packets
		if total > s.link.maxPacket {
			into = io.Discard
		} else if command == mysql.ComPrepare {
			into = &payload
		}
		packets.Write(header[:])
		if _, err := io.CopyN(into, s.in, int64(size)); err != nil {
			return err
		}
	}
	switch {
	case total > s.link.maxPacket || s.longData > s.link.maxPacket:
		_, err := s.Conn.Write(errorPacket(header[3]+1, errPacketTooLarge(s.link.maxPacket)))
		if command == mysql.ComStmtSendLongData {
			return io.ErrShortBuffer // the client expects no reply, so the two are out of step
		}
		return err
	case command != mysql.ComPrepare:
		s.pending = packets.Bytes()
	case header[3] != 0:
		// The stand-in is one packet, so the reply would be numbered wrongly.
		_, err := s.Conn.Write(errorPacket(header[3]+1, errPacketTooLarge(mysql.MaxPacketSize-1)))
		return err
	default:
		s.pending, s.toPrepare = standIn, string(payload.Bytes()[1:])
	}
	return nil
}

func (s *screen) Write(p []byte) (int, error) {
	if s.failure == nil || len(p) < headerLen {
		return s.Conn.Write(p)
	}
	packet := errorPacket(p[3], s.failure)
	s.failure = nil
	_, err := s.Conn.Write(packet)
	return len(p), err
}

// writePackets numbers packets, and sends them in the midst of vitess's own.
func (s *screen) writePackets(packets []byte) error {
	for at := 0; at < len(packets); at += headerLen + payloadLen(packets[at:]) {
		packets[at+headerLen-1] = *s.sequence
		*s.sequence++
	}
	var out io.Writer = s
	if *s.out != nil { // an upload ends the buffering
		out = *s.out
	}
	_, err := out.Write(packets)
	return err
}

// flush sends what has been written so far, in the midst of a reply.
func (s *screen) flush() error {
	if *s.out == nil {
		return nil
	}
	return (*s.out).Flush()
}
