package engine_test

import (
	"database/sql"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"

	"github.com/pkdb/pkdb/engine/internal/sqltest"

	"github.com/dolthub/vitess/go/mysql"
)

// A rawClient sends the packets that the usual driver never would.
type rawClient struct {
	t        *testing.T
	conn     net.Conn
	sequence byte
}

// raw logs in as root, to the database main.
func (s *server) raw() *rawClient { return dialRaw(s.t, "tcp", s.address) }

func dialRaw(t *testing.T, network, address string) *rawClient {
	conn, err := net.Dial(network, address)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	c := &rawClient{t: t, conn: conn}
	c.read()
	login := binary.LittleEndian.AppendUint32(nil, mysql.CapabilityClientProtocol41|mysql.CapabilityClientSecureConnection|
		mysql.CapabilityClientConnectWithDB|mysql.CapabilityClientPluginAuth|mysql.CapabilityClientDeprecateEOF)
	login = append(append(login, 0, 0, 0, 1, mysql.CharacterSetUtf8), make([]byte, 23)...)
	c.write(append(login, "root\x00\x00main\x00mysql_native_password\x00"...))
	if c.read()[0] != mysql.OKPacket { // MySQL's root has another method, and no password either
		c.write(nil)
		c.expect(mysql.OKPacket)
	}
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
		must(t, c.conn.(*net.TCPConn).CloseWrite())
		c.expect(mysql.ErrPacket)
		expect(t, s.DB(), "0", "SELECT COUNT(*) FROM t")
	}
}

func TestResetAndChangeOfUserStartAfresh(t *testing.T) {
	const inTransaction, autocommit = 1, 2
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (id INT PRIMARY KEY)", "CREATE USER app", "GRANT SELECT ON main.t TO app", "CREATE USER other IDENTIFIED BY 'pw'")
	c := s.raw()
	status := func(code byte, payload string) byte {
		t.Helper()
		c.command(code, payload)
		return c.expect(mysql.OKPacket)[3] & (inTransaction | autocommit)
	}
	const changeUser, toApp = 0x11, "app\x00\x00main\x00\x21\x00mysql_native_password\x00"
	for code, payload := range map[byte]string{mysql.ComResetConnection: "", changeUser: "root" + toApp[3:]} {
		status(mysql.ComQuery, "SET autocommit = 0")
		if before, after := status(mysql.ComQuery, "INSERT INTO t VALUES (1)"), status(code, payload); before != inTransaction || after != autocommit {
			t.Errorf("command %#x took the status from %b to %b", code, before, after)
		}
		s.awaitIdle()
	}
	status(changeUser, toApp)
	c.command(mysql.ComQuery, "INSERT INTO t VALUES (1)")
	c.expect(mysql.ErrPacket)
	c.command(changeUser, "other"+toApp[3:])
	c.expect(mysql.ErrPacket)
	if _, err := c.conn.Read(make([]byte, 1)); err == nil {
		t.Error("the connection outlives a refused change of user")
	}
	expect(t, s.DB(), "0", "SELECT COUNT(*) FROM t")
}

func TestTheClientsCharacterSetIsHeeded(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (`né` VARCHAR(9), raw VARBINARY(9), old VARCHAR(9) CHARACTER SET latin1)")
	for _, params := range []string{"collation=latin1_swedish_ci", "charset=latin1"} {
		latin := s.pool("root", params)
		run(t, latin, "TRUNCATE t; INSERT INTO t (`n\xe9`, raw, old) VALUES ('\xe9\x80', '\xe9\x81', '\xe9'), (_utf8mb4'中', _binary'\xff', NULL)")
		expect(t, s.DB(), "é€\tE981\té\n中\tFF\tNULL", "SELECT `né`, HEX(raw), old FROM t")
		var text, raw string
		must(t, latin.QueryRow("SELECT GROUP_CONCAT(`n\xe9`), MIN(raw) FROM t WHERE `n\xe9` <> ?", "\xe8").Scan(&text, &raw))
		if text != "\xe9\x80,?" || raw != "\xe9\x81" {
			t.Errorf("with %s: got %q and %q", params, text, raw)
		}
	}
	// A dump made with SET NAMES binary has each column's own bytes.
	var own string
	dumper := s.conn("root")
	run(t, dumper, "SET NAMES binary")
	must(t, dumper.QueryRowContext(t.Context(), "SELECT old FROM t LIMIT 1").Scan(&own))
	run(t, dumper, "UPDATE t SET old = '"+own+"', `né` = 'ü'")
	expect(t, s.DB(), "E9\té\tü", "SELECT DISTINCT ?, old, `né` FROM t", fmt.Sprintf("%X", own))
	expect(t, s.conn("root"), "C3A9\nE9\t1", "SELECT HEX('é'); SET NAMES latin1; SELECT HEX('\xe9'), CHAR_LENGTH('\xe9')")
	expect(t, s.pool("root", "collation=gbk_chinese_ci"), "error 1235", "SELECT 1")
	// The driver names utf8mb4_general_ci.
	expect(t, s.conn("root"), "utf8mb4_general_ci\t2", "SET @v = 'Ü'; SELECT @@collation_connection, COUNT(*) FROM t WHERE `né` = @v")
}

// definitions returns what a client is told of a query's columns, but for the catalog and the database.
func (c *rawClient) definitions(query string) (lines []string) {
	c.command(mysql.ComQuery, query)
	for range c.read()[0] {
		packet, names := c.read(), []string{}
		for range 6 {
			names, packet = append(names, string(packet[1:1+packet[0]])), packet[1+packet[0]:]
		}
		le := binary.LittleEndian
		lines = append(lines, fmt.Sprintf("%s type %d, collation %d, length %d, decimals %d, flags %#x",
			strings.Join(names[2:], "."), packet[7], le.Uint16(packet[1:]), le.Uint32(packet[3:]), packet[10], le.Uint16(packet[8:])))
	}
	for c.read()[0] != mysql.EOFPacket {
	}
	return lines
}

// describing has the command "describe", for a server that a raw client reaches.
func describing(connect func(*testing.T) *rawClient) map[string]sqltest.Command {
	return map[string]sqltest.Command{"describe": func(t *testing.T, _ *sql.Conn, d *datadriven.TestData) string {
		return strings.Join(connect(t).definitions(d.Input), "\n")
	}}
}

func TestColumnsAreDescribedAsByMySQL(t *testing.T) {
	s := start(t)
	open := func(*testing.T, string) sqltest.Subject {
		return sqltest.Subject{DB: s.pool("root", ""), Close: func() error { return nil }}
	}
	sqltest.Suite{Open: open, Extra: describing(func(*testing.T) *rawClient { return s.raw() })}.Run(t, "testdata/columns")
}

func TestMySQLGivesTheRecordedDescriptions(t *testing.T) {
	if *mySQL == "" {
		t.Skip("needs -mysql")
	}
	open := func(t *testing.T, _ string) sqltest.Subject { return openPeer(t, *mySQL) }
	sqltest.Suite{Open: open, Extra: describing(func(t *testing.T) *rawClient { return dialRaw(t, "unix", *mySQL) })}.Run(t, "testdata/columns")
}
