package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// kill stops the statement that starts in some way, once it runs.
func (s *server) kill(start string) {
	var id int
	eventually(s.t, "the statement runs", func() bool {
		return s.DB().QueryRow("SELECT id FROM information_schema.processlist WHERE LEFT(info, ?) = ?", len(start), start).Scan(&id) == nil
	})
	run(s.t, s.DB(), fmt.Sprint("KILL QUERY ", id))
}

// None of these would end by itself within the test's time.
func TestEveryKindOfLongStatementCanBeKilled(t *testing.T) {
	s := start(t)
	conn := s.conn("root")
	run(t, conn, numbers, "CREATE PROCEDURE spins() l: LOOP BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END; DO 1; END; END LOOP",
		"CREATE PROCEDURE idles() l: LOOP ITERATE l; END LOOP")
	run(t, s.conn("root"), "DO GET_LOCK('taken', 0)")
	terms := make([]string, 30_000)
	for i := range terms {
		terms[i] = fmt.Sprint("id + ", i)
	}
	sums := strings.Join(terms, ",")
	for _, statement := range []string{
		"CALL spins()",
		"CALL idles()",
		"SELECT GET_LOCK('taken', -1)",
		"DO SLEEP(1e6)",
		"SELECT JSON_CONTAINS(CONCAT('[', REPEAT('0,', 2e5), '1]'), CONCAT('[', REPEAT('1,', 2e5), '1]'))",
		"SELECT JSON_OVERLAPS(CONCAT('[', REPEAT('0,', 2e5), '0]'), CONCAT('[', REPEAT('1,', 2e5), '1]'))",
		"SELECT 1, " + sums + " FROM n GROUP BY " + sums, // while it is planned
		"WITH RECURSIVE c (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 5000) SELECT COUNT(*) FROM c a, c b, c d, c e",
		"SELECT MAX(REPEAT(a.s, 9)) OVER (ORDER BY a.id ROWS BETWEEN 50000 PRECEDING AND 50000 FOLLOWING) FROM n a, n b WHERE b.id < 9",
		"SELECT REPEAT('a', 1e7) LIKE CONCAT('%', REPEAT('a', 1e6), 'b')",
		"SELECT LOCATE(CONCAT(REPEAT('a', 1e6), 'b'), REPEAT('a', 1e7))",
		"SELECT REPEAT('a', 5e7) REGEXP CONCAT(REPEAT('a?', 900), 'b')",
		"SELECT REGEXP_INSTR(REPEAT('a', 5e7), CONCAT(REPEAT('a?', 900), 'b'))",
	} {
		outcome := make(chan string)
		go func() { outcome <- sqltest.Query(t.Context(), conn, statement) }()
		s.kill(statement[:12])
		if got := <-outcome; !strings.HasPrefix(got, "error 1317") {
			t.Errorf("%s: %.100s", statement, got)
		}
	}
}

func TestAReaderThatHasStalledCanBeKilled(t *testing.T) {
	s := start(t)
	run(t, s.pool("root", ""), numbers)
	c := s.raw()
	c.command(mysql.ComQuery, "SELECT * FROM n a, n b")
	c.read()
	s.kill("SELECT * FROM n a")
	run(t, s.DB(), "INSERT INTO n VALUES (0, '', POINT(0, 0))")
	s.awaitIdle()
	for c.read()[0] != mysql.ErrPacket { // the rows that were on their way are whole
	}
	c.command(mysql.ComPing, "")
	c.expect(mysql.OKPacket)
}

func TestAnUploadThatHasStalledCanBeKilled(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (id INT PRIMARY KEY)")
	c := s.raw()
	c.command(mysql.ComQuery, "LOAD DATA LOCAL INFILE 'ids' INTO TABLE t")
	c.expect(mysql.LocalInfilePacket)
	c.write([]byte("1\n2\n"))
	s.kill("LOAD DATA")
	c.expect(mysql.ErrPacket)
	s.awaitIdle()
}

func TestAnIdleClientIsSentAway(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (id INT PRIMARY KEY)")
	c := s.raw()
	for _, statement := range []string{"SET wait_timeout = 1", "BEGIN", "INSERT INTO t VALUES (1)"} {
		c.command(mysql.ComQuery, statement)
		c.expect(mysql.OKPacket)
	}
	if packet := c.expect(mysql.ErrPacket); !strings.Contains(string(packet), "wait_timeout") {
		t.Errorf("got %q", packet)
	}
	s.awaitIdle()
}

// Ranges for each combination of the lists would be a million million.
func TestLongListsOnOneKeyAreNotMultiplied(t *testing.T) {
	s := start(t)
	values := make([]string, 10_000)
	for i := range values {
		values[i] = fmt.Sprint(2 * i)
	}
	list := "IN (" + strings.Join(values, ",") + ")"
	run(t, s.DB(), "CREATE TABLE t (a INT, b INT, c INT, PRIMARY KEY (a, b, c))", "INSERT INTO t VALUES (2, 4, 6), (2, 3, 6), (2, 4, 5)")
	expect(t, s.DB(), "2\t4\t6", "SELECT * FROM t WHERE a "+list+" AND b "+list+" AND c "+list)
}
