package session

import (
	"encoding/binary"
	"io"
	"net"
	"sync/atomic"
	"time"

	"github.com/dolthub/vitess/go/mysql"
)

const (
	headerLen = 4
	// A client that has not logged in gets this long, and this many bytes.
	loginTime  = 10 * time.Second
	loginBytes = 1 << 20
	// lastWriteTime is how long a closing connection may take to send its reply.
	lastWriteTime = 2 * time.Second
)

// A link is a client's connection, from its first byte.
type link struct {
	net.Conn
	trusted   bool
	maxPacket int64
	// allowance is what the client may still send before it has logged in.
	allowance int
	closing   atomic.Bool
}

func newLink(conn net.Conn, trusted bool, maxPacket int64) *link {
	_ = conn.SetDeadline(time.Now().Add(loginTime)) // a dead connection fails its first read anyway
	return &link{Conn: conn, trusted: trusted, maxPacket: maxPacket, allowance: loginBytes}
}

func (l *link) Read(p []byte) (int, error) {
	if l.closing.Load() || l.allowance == 0 {
		return 0, io.EOF
	}
	if l.allowance < 0 {
		return l.Conn.Read(p)
	}
	n, err := l.Conn.Read(p[:min(len(p), l.allowance)])
	l.allowance -= n
	return n, err
}

// shutDown lets the reply to a running statement out, and then ends the link.
func (l *link) shutDown() {
	l.closing.Store(true)
	_ = l.SetReadDeadline(time.Now())
	_ = l.SetWriteDeadline(time.Now().Add(lastWriteTime))
}

func (l *link) refuse(reason *mysql.SQLError) {
	_, _ = l.Write(errorPacket(0, reason))
	_ = l.Close()
}

func errorPacket(sequence byte, e *mysql.SQLError) []byte {
	packet := binary.LittleEndian.AppendUint16([]byte{0, 0, 0, sequence, mysql.ErrPacket}, uint16(e.Num))
	packet = append(packet, "#"+e.State+e.Message...)
	n := len(packet) - headerLen
	packet[0], packet[1], packet[2] = byte(n), byte(n>>8), byte(n>>16)
	return packet
}
