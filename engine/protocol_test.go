package engine_test

import (
	"encoding/binary"
	"io"
	"net"
	"testing"

	"github.com/dolthub/vitess/go/mysql"
)

// A rawClient sends the packets that the usual driver never would.
type rawClient struct {
	t        *testing.T
	conn     *net.TCPConn
	sequence byte
}

// raw logs in as root, to the database main.
func (s *server) raw() *rawClient {
	conn, err := net.Dial("tcp", s.address)
	must(s.t, err)
	s.t.Cleanup(func() { _ = conn.Close() })
	c := &rawClient{t: s.t, conn: conn.(*net.TCPConn)}
	c.read()
	login := binary.LittleEndian.AppendUint32(nil, mysql.CapabilityClientProtocol41|mysql.CapabilityClientSecureConnection|
		mysql.CapabilityClientConnectWithDB|mysql.CapabilityClientPluginAuth|mysql.CapabilityClientDeprecateEOF)
	login = append(append(login, 0, 0, 0, 1, mysql.CharacterSetUtf8), make([]byte, 23)...)
	c.write(append(login, "root\x00\x00main\x00mysql_native_password\x00"...))
	c.expect(mysql.OKPacket)
	return c
}

func (c *rawClient) write(payload []byte) {
	header := binary.LittleEndian.AppendUint32(nil, uint32(len(payload))|uint32(c.sequence)<<24)
	c.sequence++
	_, err := c.conn.Write(append(header, payload...))
	must(c.t, err)
}

func (c *rawClient) command(code byte, payload string) {
	c.sequence = 0
	c.write(append([]byte{code}, payload...))
}

func (c *rawClient) read() []byte {
	var header [4]byte
	_, err := io.ReadFull(c.conn, header[:])
	must(c.t, err)
	c.sequence = header[3] + 1
	payload := make([]byte, binary.LittleEndian.Uint32(header[:])&mysql.MaxPacketSize)
	_, err = io.ReadFull(c.conn, payload)
	must(c.t, err)
	return payload
}

func (c *rawClient) expect(kind byte) []byte {
	c.t.Helper()
	payload := c.read()
	if payload[0] != kind {
		c.t.Fatalf("got the packet %q, want one that starts with %#x", payload, kind)
	}
	return payload
}

func TestBinaryTimesKeepTheirLeadingZeros(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (at DATETIME(6), span TIME(6), day VARCHAR(30))")
	c := s.raw()
	c.command(mysql.ComPrepare, "INSERT INTO t VALUES (?, ?, ?)")
	id := string(c.expect(mysql.OKPacket)[1:5])
	for range 3 {
		c.read()
	}
	const (
		once     = "\x00\x01\x00\x00\x00" + "\x00\x01" // no cursor, one run, no NULLs, and types follow
		declared = "\x0c\x00\x0b\x00\x0a\x00"          // DATETIME, TIME, DATE
		micros   = "\x88\x13\x00\x00"                  // 5,000
	)
	c.command(mysql.ComStmtExecute, id+once+declared+
		"\x0b\xe8\x07\x01\x02\x03\x04\x05"+micros+"\x0c\x01\x01\x00\x00\x00\x02\x03\x04"+micros+"\x04\x18\x00\x01\x02")
	c.expect(mysql.OKPacket)
	expect(t, s.DB(), "2024-01-02 03:04:05.005000\t-26:03:04.005000\t0024-01-02", "SELECT CONCAT(at), span, day FROM t")
}

func TestUploadThatIsCutShortLeavesNothing(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (id INT PRIMARY KEY)")
	for _, packets := range [][]string{{}, {"1\n2\n"}, {"1\n", "2\n3"}} {
		c := s.raw()
		c.command(mysql.ComQuery, "LOAD DATA LOCAL INFILE 'ids' INTO TABLE t")
		c.expect(mysql.LocalInfilePacket)
		for _, packet := range packets {
			c.write([]byte(packet))
		}
		must(t, c.conn.CloseWrite())
		c.expect(mysql.ErrPacket)
		expect(t, s.DB(), "0", "SELECT COUNT(*) FROM t")
	}
}
