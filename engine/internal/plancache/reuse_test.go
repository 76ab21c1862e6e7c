package plancache_test

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// A client is one connection to an engine of its own.
type client struct {
	t      *testing.T
	engine *engine.Engine
	conn   *sql.Conn
}

func connect(t *testing.T, statements ...string) client {
	e, err := engine.OpenInMemory()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = e.Close() })
	c := client{t: t, engine: e}.another()
	c.exec(statements...)
	return c
}

func (c client) another() client {
	conn, err := c.engine.DB().Conn(c.t.Context())
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() { _ = conn.Close() })
	return client{c.t, c.engine, conn}
}

func (c client) exec(statements ...string) {
	c.t.Helper()
	for _, statement := range statements {
		if _, err := c.conn.ExecContext(c.t.Context(), statement); err != nil {
			c.t.Fatalf("%s: %v", statement, err)
		}
	}
}

func (c client) query(text string, args ...any) string {
	return sqltest.Query(c.t.Context(), c.conn, text, args...)
}

func (c client) reused() int { return sqltest.Metric(c.engine, "pkdb_cached_plans_total") }

// outcome is all that a client can tell about a statement.
func (c client) outcome(text string, args []any) string {
	var result string
	if strings.HasPrefix(text, "SELECT") {
		result = sqltest.Table(c.t.Context(), c.conn, text, args...)
	} else if done, err := c.conn.ExecContext(c.t.Context(), text, args...); err != nil {
		result = sqltest.Describe(err)
	} else {
		rows, _ := done.RowsAffected()
		id, _ := done.LastInsertId()
		result = fmt.Sprintln(rows, id)
	}
	return result + c.query("SHOW WARNINGS")
}

// A sample is a value, and how it is written.
type sample struct {
	text string
	arg  any
}

var (
	integers = []sample{
		{"0", 0}, {"1", 1}, {"2", 2}, {"3", 3}, {"7", 7}, {"-1", -1}, {"200", 200}, {"70000", 70000},
		{"9007199254740993", 9007199254740993}, {"-9223372036854775808", math.MinInt64},
	}
	fractions = []sample{{"1.5", 1.5}, {"2.0", 2.0}, {"-0.25", -0.25}, {"1.004", 1.004}, {"3e0", 3.0}, {"0.1", 0.1}}
	texts     = []sample{
		{"'a'", "a"}, {"'A'", "A"}, {"'b'", "b"}, {"''", ""}, {"'2'", "2"}, {"'1.5x'", "1.5x"}, {`'it''s \\ \n'`, "it's \\ \n"},
		{"'2020-01-02'", "2020-01-02"}, {"'[1]'", "[1]"}, {"'POINT(1 2)'", "POINT(1 2)"}, {"'POLYGON((0 0,4 0,4 4,0 0))'", "POLYGON((0 0,4 0,4 4,0 0))"},
	}
	oddities = []sample{{"NULL", nil}, {"-0.0", math.Copysign(0, -1)}, {"18446744073709551615", uint64(math.MaxUint64)}, {"1e300", 1e300}, {"1.", 1.0}}
)

// The column v has each of the types in turn.
var (
	columnTypes = []string{
		"TINYINT", "BIGINT", "BIGINT UNSIGNED", "FLOAT", "DOUBLE", "DECIMAL(6,2)", "VARCHAR(12)", "VARCHAR(12) COLLATE utf8mb4_0900_bin",
		"VARBINARY(12)", "LONGTEXT", "DATETIME", "YEAR", "BIT(4)", "ENUM('a','b','2')", "JSON",
	}
	shapes = []string{
		"INSERT INTO t (v, at) VALUES (?, POINT(?, ?))",
		"INSERT INTO t VALUES (?, ?, POINT(1, 1)), (?, DEFAULT, ST_GeomFromText('POINT(2 2)'))",
		"INSERT IGNORE INTO t (id, v) VALUES (?, ?)",
		"INSERT INTO t (id, v) VALUES (?, ?) ON DUPLICATE KEY UPDATE v = ?",
		"REPLACE INTO t (id, v) VALUES (?, ?)",
		"INSERT INTO child VALUES (?, ?)",
		"SELECT * FROM t WHERE id = ?",
		"SELECT * FROM t x WHERE ? = x.id AND v <> ? FOR UPDATE",
		"SELECT id FROM t WHERE v = ?",
		"SELECT id FROM t WHERE v IN (?, ?) ORDER BY id",
		"SELECT id, v NOT IN (?, ?, 1) AS absent FROM t WHERE id IN (?) OR v LIKE ? ORDER BY id",
		"SELECT id FROM t WHERE (v, id) > (?, ?) OR (id, v) = (?, ?) ORDER BY id",
		"SELECT a.id, b.id FROM t a LEFT JOIN t b ON b.v = ? AND b.id > a.id WHERE a.id <> ? ORDER BY 1, 2",
		"SELECT v = ? AS hit, COUNT(*), SUM(id) FROM t WHERE id > ? GROUP BY hit HAVING COUNT(*) > ? ORDER BY 1",
		"SELECT id FROM t WHERE EXISTS (SELECT 1 FROM t u WHERE u.v = ? AND u.id < t.id) OR id IN (SELECT id FROM t WHERE v > ?) ORDER BY id",
		"SELECT d.n FROM (SELECT COUNT(*) AS n FROM t WHERE v <= ?) d",
		"UPDATE t a JOIN t b ON b.id = a.id + 1 SET a.v = ? WHERE b.v = ?",
		"SELECT id FROM t WHERE v BETWEEN ? AND ? OR v < ? ORDER BY id DESC LIMIT 3",
		"SELECT id, ST_Distance(at, POINT(?, ?)) AS d FROM t HAVING d > ? ORDER BY 2, id LIMIT 3",
		"SELECT id, ? * SQRT(POW(v - ?, 2) + ?) AS d FROM t WHERE COS(id * ?) < ? ORDER BY id",
		"SELECT id, ATAN2((id - ?) / ?, v * ? * PI() / ?) AS a, id - ? AS b, PI() * ? AS c FROM t ORDER BY id",
		"SELECT ST_Distance(at, POINT(?, 1)), ? FROM t ORDER BY id LIMIT 2",
		"SELECT *, ST_Distance(at, POINT(? /* x */, 1)), id - 1, WEIGHT_STRING(v), SIN(id) * ? /* y */ FROM t WHERE id > ? ORDER BY id",
		"SELECT (SELECT MAX(u.id) FROM t u WHERE u.v > ?), COS(id - CAST(? AS DOUBLE)), ROUND(1.25, CAST(? AS DOUBLE)) FROM t ORDER BY id",
		"SELECT FLOOR(SIN(id) * ?), COUNT(*) FROM t GROUP BY FLOOR(SIN(id) * ?) ORDER BY 1",
		"SELECT DISTINCT ST_Distance(at, POINT(?, 1)) FROM t ORDER BY ST_Distance(at, POINT(?, 1))",
		"SELECT CASE WHEN v > ? THEN HEX(id) ELSE LPAD(id, ?, ?) END FROM t ORDER BY id",
		"SELECT /*+ SET_VAR(div_precision_increment = 1) SET_VAR(sql_mode = '') */ id / 3, v FROM t WHERE v < ? ORDER BY id",
		"SELECT COUNT(*) FROM t WHERE MBRContains(ST_MakeEnvelope(POINT(?, ?), POINT(9, 9)), at)",
		"SELECT id FROM t WHERE ST_Within(at, ST_GeomFromText(?))",
		"SELECT id, distance FROM KNN('t', 'at', 2, POINT(?, ?))",
		"UPDATE t SET v = ?, at = POINT(?, 2) WHERE id = ?",
		"UPDATE t SET at = POINT(ST_X(at) + 1, ?) WHERE v = ?",
		"DELETE FROM t WHERE id = ?",
	}
)

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

// TestReuseChangesNothing runs the same statements with the cache on and off.
func TestReuseChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	statements, reused := 0, 0
	for _, typ := range columnTypes {
		key := ""
		if typ != "JSON" && typ != "LONGTEXT" && rng.IntN(2) == 0 {
			key = pick(rng, ", UNIQUE KEY (v)", ", UNIQUE KEY (v)", ", KEY (v)")
		}
		schema := []string{
			"CREATE TABLE t (id BIGINT PRIMARY KEY AUTO_INCREMENT, v " + typ + ", at POINT NOT NULL DEFAULT (POINT(0, 0)), SPATIAL INDEX (at)" + key + ")",
			"CREATE TABLE child (id INT PRIMARY KEY CHECK (id <> 2), t BIGINT, FOREIGN KEY (t) REFERENCES t (id) ON DELETE CASCADE)",
		}
		on, off := connect(t, schema...), connect(t, append(schema, "SET pkd_plan_cache = OFF")...)
		for _, shape := range shapes {
			// A placeholder mostly keeps to one family of values, as in an application.
			families := make([][]sample, strings.Count(shape, "?"))
			for i := range families {
				families[i] = pick(rng, integers[:5], integers[:5], integers, fractions, texts)
			}
			for range 16 {
				text, args := fill(rng, shape, families)
				if got, want := on.outcome(text, args), off.outcome(text, args); got != want {
					t.Fatalf("with %s%s: %s %v\ngave:\n%swant:\n%s", typ, key, text, args, got, want)
				}
				statements++
			}
			for _, all := range []string{"SELECT * FROM t", "SELECT * FROM child"} {
				if got, want := on.query(all), off.query(all); got != want {
					t.Fatalf("with %s%s, after %s: %s\ngave:\n%swant:\n%s", typ, key, shape, all, got, want)
				}
			}
		}
		if reused += on.reused(); off.reused() != 0 {
			t.Error("plans were reused with the cache off")
		}
	}
	if reused < statements/3 {
		t.Errorf("only %d of %d statements reused a plan", reused, statements)
	}
}

// fill returns a shape either as text or with arguments.
func fill(rng *rand.Rand, shape string, families [][]sample) (text string, args []any) {
	text = shape
	for _, family := range families {
		if rng.IntN(12) == 0 {
			family = pick(rng, integers, fractions, texts, oddities)
		}
		s := pick(rng, family...)
		text, args = strings.Replace(text, "?", s.text, 1), append(args, s.arg)
	}
	if rng.IntN(2) == 0 {
		return text, nil
	}
	return shape, args
}
