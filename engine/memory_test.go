package engine_test

import (
	"fmt"
	"testing"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// numbers has 20,000 rows, of about 100 bytes.
const numbers = `CREATE TABLE n (id INT PRIMARY KEY, s VARCHAR(200), p POINT NOT NULL, SPATIAL INDEX (p));
	SET cte_max_recursion_depth = 1e9, group_concat_max_len = 1e12;
	INSERT INTO n WITH RECURSIVE c (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 20000) SELECT i, LPAD(i, 80, 'x'), POINT(i, i) FROM c`

func TestWhateverGrowsIsChargedToItsStatement(t *testing.T) {
	s := start(t, func(c *config.Config) { c.MaxStatementMemory = config.MiB })
	conn := s.conn("root")
	run(t, conn, numbers, "CREATE TABLE copy LIKE n", "CREATE PROCEDURE holds() BEGIN DECLARE c CURSOR FOR SELECT * FROM n; OPEN c; END")
	for _, statement := range []string{
		"SELECT * FROM n ORDER BY s",
		"SELECT * FROM n ORDER BY ST_Distance(p, POINT(0, 0)) LIMIT 19000",
		"SELECT COUNT(*) FROM n GROUP BY s",
		"SELECT COUNT(DISTINCT s) FROM n",
		"SELECT COUNT(*) FROM (SELECT DISTINCT s FROM n) AS d",
		"SELECT GROUP_CONCAT(s) FROM n",
		"SELECT JSON_ARRAYAGG(s) FROM n",
		"SELECT ST_Collect(p) FROM n",
		"SELECT ST_Collect(p) OVER (ORDER BY id) FROM n WHERE id < 1000",
		"SELECT COUNT(*) FROM n AS a JOIN n AS b USING (s)",
		"SELECT COUNT(*) FROM n WHERE s NOT IN (SELECT s FROM n)",
		"SELECT s FROM n EXCEPT ALL SELECT s FROM n",
		"SELECT RANK() OVER (ORDER BY s) FROM n",
		"SELECT JSON_ARRAYAGG(id) OVER (ORDER BY id) FROM n WHERE id < 1000",
		"WITH RECURSIVE c (i) AS (SELECT 1 UNION ALL SELECT i FROM c, (SELECT 1 UNION SELECT 2) AS two) SELECT COUNT(*) FROM c",
		"WITH RECURSIVE c (i) AS (SELECT 1 UNION SELECT i + 1 FROM c) SELECT COUNT(*) FROM c",
		"SELECT * FROM n FOR UPDATE",
		"UPDATE n SET s = ''",
		"INSERT INTO copy SELECT * FROM n RETURNING *",
		"CALL holds()",
		"SELECT LENGTH(REPLACE(REPEAT('x', 2000), 'x', REPEAT('y', 2000)))",
		"SELECT JSON_LENGTH(CONCAT('[', REPEAT('0,', 100000), '0]'))",
		"SELECT COUNT(*) FROM JSON_TABLE(CONCAT('[', REPEAT('0,', 20000), '0]'), '$[*]' COLUMNS (a INT PATH '$', b INT PATH '$')) AS j",
	} {
		expect(t, conn, "error 3170", statement)
	}
	// These hold little at a time.
	expect(t, conn, "0\t20000", "SELECT (SELECT COUNT(*) FROM copy), COUNT(*) FROM n WHERE s <> ''")
	expect(t, conn, "20000", "SELECT COUNT((SELECT COUNT(DISTINCT b.s) FROM n AS b WHERE b.id BETWEEN a.id AND a.id + 3 ORDER BY 1)) FROM n AS a")
	expect(t, conn, "10000", "SELECT id FROM n ORDER BY s LIMIT 1")
	expect(t, conn, "1024", "SET group_concat_max_len = DEFAULT; SELECT LENGTH(GROUP_CONCAT(s)) FROM n")
	run(t, conn, "INSERT INTO copy SELECT * FROM n")
	s.awaitIdle()
}

func TestStatementsShareABudget(t *testing.T) {
	s := start(t, func(c *config.Config) { c.MaxTotalStatementMemory = 12 * config.MiB })
	first, second := s.conn("root"), s.conn("root")
	run(t, first, numbers, "DO GET_LOCK('turn', 0)")
	const sorts = "SELECT COUNT(%s) FROM (SELECT * FROM n ORDER BY s LIMIT 30000) AS sorted"
	done := make(chan struct{})
	go func() {
		defer close(done)
		expect(t, second, "20000", fmt.Sprintf(sorts, "IF(id = 1, GET_LOCK('sorted', 0) + GET_LOCK('turn', 60), 1)"))
	}()
	eventually(t, "the rows are sorted", func() bool { return sqltest.Query(t.Context(), first, "SELECT IS_FREE_LOCK('sorted')") == "0\n" })
	if held := sqltest.Metric(s.Engine, "pkdb_statement_memory_bytes"); held < 7<<20 {
		t.Errorf("only %d bytes are held", held)
	}
	expect(t, first, "error 3170 (HY000): Memory capacity of 12582912 bytes for 'max-total", fmt.Sprintf(sorts, "id"))
	run(t, first, "DO RELEASE_LOCK('turn')")
	<-done
	expect(t, first, "20000", fmt.Sprintf(sorts, "id"))
	if held := sqltest.Metric(s.Engine, "pkdb_statement_memory_bytes"); held != 0 {
		t.Errorf("%d bytes are still held", held)
	}
}
