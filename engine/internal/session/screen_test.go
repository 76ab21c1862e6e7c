package session

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"testing"

	"github.com/dolthub/vitess/go/mysql"
)

type deafConn struct{ net.Conn }

func (deafConn) Write(p []byte) (int, error) { return len(p), nil }

// FuzzScreen checks that no packet over the limit gets through, whatever is sent.
func FuzzScreen(f *testing.F) {
	const limit = 32
	f.Add(append([]byte{2, 0, 0, 0, mysql.ComPrepare, '?', 6, 0, 0, 0, mysql.ComStmtExecute, 1, 0, 0, 0, 1, 40, 0, 0, 0}, make([]byte, 40)...))
	f.Fuzz(func(t *testing.T, sent []byte) {
		s := &screen{Conn: deafConn{}, link: &link{maxPacket: limit}, in: bufio.NewReader(bytes.NewReader(sent))}
		passed, _ := io.ReadAll(s)
		for len(passed) >= headerLen {
			size := payloadLen(passed)
			if size > limit {
				t.Fatalf("a packet of %d bytes got through", size)
			}
			passed = passed[min(headerLen+size, len(passed)):]
		}
	})
}
