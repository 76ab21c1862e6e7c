package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"
)

var heavyTime = flag.Duration("heavy-time", 20*time.Second, "how long heavy statements run, with -capped")

const heavyTables = `CREATE TABLE n (i INT PRIMARY KEY);
	INSERT INTO n WITH RECURSIVE c (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM c WHERE i < 999) SELECT * FROM c;
	CREATE TABLE t (id INT PRIMARY KEY, k INT, s VARCHAR(200), p POINT NOT NULL, KEY (k, id), SPATIAL INDEX (p));
	INSERT INTO t SELECT a.i * 1000 + b.i, b.i, REPEAT(MD5(a.i * 1000 + b.i), 3), POINT(a.i, b.i) FROM n a, n b WHERE a.i < 100;
	CREATE PROCEDURE doubles(times INT) BEGIN DECLARE s LONGTEXT DEFAULT 'x'; WHILE times > 0 DO SET s = CONCAT(s, s), times = times - 1; END WHILE; END`

// In these, {n} is a number from 1 to n, of any order of size; {n*text} is so many
// copies of a text, with commas; $ROWS are up to 100 million; and OWN is the connection's table.
var heavyStatements = strings.Split(strings.ReplaceAll(`SELECT t.id, t.s FROM $ROWS ORDER BY t.s, n.i
SELECT t.id FROM $ROWS ORDER BY CONCAT(t.s, n.i) LIMIT {10000000}, 1
SELECT COUNT(*) FROM (SELECT DISTINCT t.s, n.i FROM $ROWS) d
SELECT COUNT(DISTINCT t.s, n.i) FROM $ROWS
SELECT t.s, n.i, COUNT(*), MAX(REPEAT(t.s, {100})) m FROM $ROWS GROUP BY 1, 2 HAVING m = ''
SELECT LENGTH(GROUP_CONCAT(t.s ORDER BY n.i)) FROM $ROWS
SELECT t.k, LENGTH(GROUP_CONCAT(DISTINCT t.s, n.i)) FROM $ROWS GROUP BY 1
SELECT JSON_LENGTH(JSON_ARRAYAGG(t.s)) FROM $ROWS
SELECT JSON_LENGTH(JSON_OBJECTAGG(CONCAT(t.id, '-', n.i), JSON_ARRAY(t.k))) FROM $ROWS
SELECT MAX(r) FROM (SELECT ROW_NUMBER() OVER (ORDER BY t.s) r, LAG(t.s) OVER (PARTITION BY n.i) FROM $ROWS) w
SELECT COUNT(*) FROM (SELECT t.s, n.i FROM $ROWS UNION SELECT s, k FROM t) u
SELECT COUNT(*) FROM (SELECT s, k FROM t EXCEPT SELECT t.s, n.i FROM $ROWS) u
SELECT COUNT(*) FROM (SELECT CONCAT(t.s, n.i) s FROM $ROWS LIMIT 999999999) a JOIN (SELECT CONCAT(n.i, t.s) s FROM $ROWS LIMIT 999999999) b USING (s)
SELECT COUNT(*) FROM t a WHERE CONCAT(a.s, 1) NOT IN (SELECT CONCAT(t.s, n.i) FROM $ROWS)
WITH RECURSIVE c (d, s) AS (SELECT 0, CAST('x' AS CHAR(999)) UNION ALL SELECT d + 1, LEFT(CONCAT(s, s), 999) FROM c, n WHERE i < 3 AND d < {30}) SELECT COUNT(*) FROM c
SELECT * FROM $ROWS
SELECT * FROM $ROWS FOR UPDATE
SELECT id, REPEAT(s, {600000}) FROM t WHERE id < {1000}
SELECT LENGTH(REPLACE(REPEAT('x', {100000}), 'x', REPEAT('y', {100000})))
SELECT LENGTH(REGEXP_REPLACE(REPEAT('x', {100000}), 'x', REPEAT('y', {100000})))
SELECT LENGTH(HEX(TO_BASE64(REVERSE(UPPER(LPAD('', {60000000}, 'é'))))))
SELECT LENGTH(SOUNDEX(REPEAT('bc', {30000000}))), LENGTH(QUOTE(REPEAT('''', {60000000})))
SELECT JSON_DEPTH(CONCAT('[', REPEAT('[[0]],', {10000000}), '0]'))
SELECT COUNT(*) FROM JSON_TABLE(CONCAT('[', REPEAT('0,', {10000000}), '0]'), '$[*]' COLUMNS (a INT PATH '$')) j
SELECT ST_NumPoints(ST_GeomFromText(CONCAT('LINESTRING(', REPEAT('0 0,1 1,', {7000000}), '2 2)')))
SELECT LENGTH(ST_AsGeoJSON(ST_GeomFromText(CONCAT('MULTIPOINT(', REPEAT('0 0,', {10000000}), '2 2)'))))
SELECT COUNT(*) FROM n, LATERAL (SELECT s FROM t ORDER BY ST_Distance(p, POINT(n.i, 0)) LIMIT {100000}) near
SELECT COUNT(*) FROM t WHERE (k, id) IN ({1000000*(7, 8)})
SELECT COUNT(*) FROM t WHERE id IN ({5000000*12345})
SELECT LENGTH('{20000000*ab}')
CALL doubles({32})
INSERT INTO OWN (s, p) SELECT t.s, t.p FROM $ROWS
INSERT INTO OWN (s, p) VALUES {1000000*('a row', POINT(1, 2))}
INSERT INTO OWN (s, p) SELECT REPEAT(s, {600000}), p FROM t WHERE id < {1000}
UPDATE OWN SET s = CONCAT(LEFT(s, 999), REPEAT('x', {1000000})), p = POINT(id, 0) ORDER BY s LIMIT {1000000}
ALTER TABLE OWN ADD KEY (s(99)), FORCE
TRUNCATE OWN`, "$ROWS", "t JOIN n ON n.i < {1000}"), "\n")

var mark = regexp.MustCompile(`\{(\d+)(?:\*([^}]+))?}`)

func fill(r *rand.Rand, template string) string {
	return mark.ReplaceAllStringFunc(template, func(found string) string {
		parts := mark.FindStringSubmatch(found)
		most, _ := strconv.ParseFloat(parts[1], 64)
		n := int(math.Pow(most, 1-r.Float64()*r.Float64()))
		if parts[2] == "" {
			return strconv.Itoa(n)
		}
		return strings.Repeat(parts[2]+",", n-1) + parts[2]
	})
}

// drain runs a statement, and leaves if it has not ended in a while.
func drain(ctx context.Context, db *sql.DB, statement string) error {
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	rows, err := db.QueryContext(ctx, statement)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
	}
	return rows.Err()
}

// outcomeOf returns nothing for an error that does not say which limit was met.
func outcomeOf(err error) string {
	refusal, refused := errors.AsType[*mysql.MySQLError](err)
	switch {
	case err == nil:
		return "answered"
	case errors.Is(err, context.DeadlineExceeded):
		return "given up by the client"
	case refused && slices.Contains([]uint16{1153, 1197, 1205, 1301, 3024, 3170}, refusal.Number):
		return fmt.Sprint("error ", refusal.Number)
	}
	return ""
}

func TestHeavyStatementsLeaveACappedServerServing(t *testing.T) {
	if !*capped {
		t.Skip("needs -capped, and cannot run under the race detector")
	}
	s := startServer(t, t.TempDir(), "ulimit -v 2441406") // 2.5 GB
	_, err := s.db.Exec(heavyTables + "; SET GLOBAL max_execution_time = 10000, GLOBAL group_concat_max_len = 1 << 40")
	must(t, err)
	s.db.SetMaxIdleConns(0) // so that each statement has those settings
	var mu sync.Mutex
	var workers sync.WaitGroup
	outcomes, end := map[string]int{}, time.Now().Add(*heavyTime)
	for worker := range uint64(8) {
		own := fmt.Sprint("own", worker)
		_, err := s.db.Exec("CREATE TABLE " + own + " (id INT PRIMARY KEY AUTO_INCREMENT, s LONGTEXT, p POINT NOT NULL, SPATIAL INDEX (p))")
		must(t, err)
		workers.Go(func() {
			for r := rand.New(rand.NewPCG(*seed, worker)); time.Now().Before(end) && !t.Failed(); {
				statement := fill(r, strings.ReplaceAll(heavyStatements[r.IntN(len(heavyStatements))], "OWN", own))
				err := drain(t.Context(), s.db, statement)
				if outcomeOf(err) == "" {
					t.Errorf("seed %d: %.200s: %v", *seed, statement, err)
				}
				mu.Lock()
				outcomes[outcomeOf(err)]++
				mu.Unlock()
			}
		})
	}
	workers.Wait()
	for _, outcome := range slices.Sorted(maps.Keys(outcomes)) {
		t.Logf("%5d %s", outcomes[outcome], outcome)
	}
	if outcomes["answered"] == 0 || outcomes["error 3170"] == 0 {
		t.Error("the statements were all light, or all heavy")
	}
	if got := s.number(t, "SELECT COUNT(*) FROM t WHERE ST_X(p) < 10"); got != 10_000 {
		t.Errorf("counted %v rows afterwards", got)
	}
	s.stop(t)
}
