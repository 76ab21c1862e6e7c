package engine_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/config"
)

func TestOversizedPacketIsRefused(t *testing.T) {
	s := start(t, func(c *config.Config) { c.MaxPacketSize = 20 * config.MiB })
	conn := s.pool("root", "maxAllowedPacket=1073741824")
	big := strings.Repeat("x", 21<<20)
	expect(t, conn, "error 1153", "SELECT '"+big+"'")
	expect(t, conn, "error 1153", "SELECT ?, '"+big+"'", 1)
	expect(t, conn, "error 1153", "SELECT ?", big)
	expect(t, conn, "17825792\t20971520", "SELECT LENGTH(?), @@max_allowed_packet", big[:17<<20])
}

func TestDeepStatementsAreRefusedAndLongOnesRun(t *testing.T) {
	conn := start(t).conn("root")
	run(t, conn, placesTable, "INSERT INTO places VALUES (1999, 1999, POINT(0, 0))")
	const n = 300_000
	for _, deep := range []string{
		"SELECT " + strings.Repeat("NOT ", n) + "1",
		"SELECT " + strings.Repeat("~", n) + "1",
		"SELECT 1" + strings.Repeat("+1", n),
		"SELECT 1" + strings.Repeat(" OR (1)", n),
		"SELECT 1" + strings.Repeat(" IS NULL", n),
		"SELECT 1" + strings.Repeat(" AND CASE WHEN 1 THEN 1 END", n),
		"SELECT /*! 1" + strings.Repeat("|1", n) + "*/",
		"SELECT 1, 2" + strings.Repeat(" UNION SELECT 1, 2", n),
		"SELECT 1 FROM places" + strings.Repeat(", places", n),
		"SELECT " + strings.Repeat("(", n) + "1" + strings.Repeat(")", n),
		"SELECT " + strings.Repeat("(", 100) + "1" + strings.Repeat(strings.Repeat("+1", 3000)+")", 100),
		"CREATE PROCEDURE p() " + strings.Repeat("BEGIN SELECT 1; ", n) + strings.Repeat("END; ", n),
	} {
		expect(t, conn, "error 1436", deep)
		expect(t, conn, "error 1436", deep, 1)
	}
	for _, column := range []string{"id", "n"} {
		expect(t, conn, "1999", "SELECT id FROM places WHERE "+column+" IN ("+values(100_000, "%d")+")")
		expect(t, conn, "1999", "SELECT id FROM places WHERE "+strings.ReplaceAll(values(2000, column+" = %d"), ",", " OR"))
	}
	expect(t, conn, "1999", "SELECT CASE id "+strings.ReplaceAll(values(8000, "WHEN %[1]d THEN %[1]d"), ",", "")+" END FROM places")
	expect(t, conn, "4001", "SELECT 1"+strings.Repeat("+1", 4000))
	expect(t, conn, "error 3037", "SELECT ST_GeomFromText('"+strings.Repeat("GEOMETRYCOLLECTION(", n)+"')")
	expect(t, conn, "1999", "SELECT id FROM KNN('places', 'p', 9e18, POINT(0, 0))")
	expect(t, conn, "1999", "SELECT id FROM places ORDER BY ST_Distance(p, POINT(0, 0)) LIMIT 9000000000000000000")
	expect(t, conn, "1999", "SELECT id FROM places ORDER BY n LIMIT 9000000000")
}

func TestConnectionsAndPreparedStatementsAreCounted(t *testing.T) {
	s := start(t, func(c *config.Config) { c.MaxConnections, c.MaxPreparedStatements = 1, 2 })
	conn := s.conn("root")
	expect(t, s.pool("root", ""), "error 1040", "SELECT 1")
	expect(t, s.DB(), "1", "SELECT 1")
	var open []*sql.Stmt
	for range 2 {
		stmt, err := conn.PrepareContext(t.Context(), "SELECT ?")
		must(t, err)
		open = append(open, stmt)
	}
	expect(t, conn, "error 1461", "SELECT ?", 1)
	must(t, open[0].Close())
	for range 5 {
		expect(t, conn, "error 1054", "SELECT nothing, ?", 1)
		expect(t, conn, "1", "SELECT ?", 1)
	}
	expect(t, conn, "error 1461", "PREPARE a FROM 'SELECT 1'; PREPARE b FROM 'SELECT 1'; PREPARE c FROM 'SELECT 1'")
}

func TestTransactionSizeIsLimited(t *testing.T) {
	conn := start(t, func(c *config.Config) { c.MaxTransactionSize = 64 * config.KiB }).conn("root")
	run(t, conn, placesTable, "BEGIN", "INSERT INTO places VALUES (-1, 0, POINT(0, 0))")
	expect(t, conn, "error 1197 (HY000): transaction is too large: its changes take more than 65536 bytes",
		"INSERT INTO places VALUES "+values(1000, "(%d, 0, POINT(0, 0))"))
	expect(t, conn, "-1", "COMMIT; SELECT id FROM places")
}

func TestTimeLimitStopsSearchesAndJoins(t *testing.T) {
	conn := start(t).conn("root")
	run(t, conn, placesTable, "INSERT INTO places VALUES "+values(3000, "(%[1]d, 0, POINT(%[1]d, 0))"))
	expect(t, conn, "error 3024", "SELECT /*+ MAX_EXECUTION_TIME(20) */ SLEEP(3600)")
	run(t, conn, "SET max_execution_time = 20")
	for _, endless := range []string{
		"SELECT SUM(a.n + b.n + c.n) FROM places a, places b, places c",
		"SELECT SUM(c.n) FROM places a, places b, LATERAL (SELECT n FROM places WHERE n > 0 ORDER BY ST_Distance(p, POINT(a.id, b.id)) LIMIT 1) c",
	} {
		expect(t, conn, "error 3024", endless)
	}
	expect(t, conn, "3000", "SET max_execution_time = 0; SELECT COUNT(*) FROM places")
}

func TestAShardSendsNothingThatAProxyWouldMisread(t *testing.T) {
	conn := start(t, func(c *config.Config) { c.Shard = true }).conn("root")
	run(t, conn, placesTable, "INSERT INTO places VALUES (1, 0, POINT(0, 0))")
	expect(t, conn, "0\t0", "SELECT ROUND(-0.2e0), CAST(-0e0 AS FLOAT)")
	expect(t, conn, "error 1235", "SELECT BOX_COUNT('places', 'p', 0, 0, 1, 1)")
	expect(t, conn, "1", "SELECT COUNT(*) FROM places WHERE ST_Distance(p, POINT(1, 1)) < 2")
}
