package plancache_test

import (
	"database/sql"
	"fmt"
	"math"
	"net"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

var places = []string{
	"CREATE TABLE t (id INT PRIMARY KEY, n INT, at POINT NOT NULL, SPATIAL INDEX (at), KEY (n))",
	"INSERT INTO t VALUES (1, 10, POINT(1, 1)), (2, 20, POINT(2, 2)), (3, 30, POINT(3, 3))",
}

// warm runs a query until its plan comes from the cache.
func (c client) warm(text string, args ...any) {
	c.t.Helper()
	before := c.reused()
	for range 3 {
		c.query(text, args...)
	}
	if c.reused() == before {
		c.t.Fatalf("no plan was reused for %s", text)
	}
}

func (c client) expect(want, text string, args ...any) {
	c.t.Helper()
	if got := c.query(text, args...); !strings.HasPrefix(got, want) || want == "" && got != "" {
		c.t.Errorf("%s %v gave %q, want %q", text, args, got, want)
	}
}

func TestCachedPlanFollowsChanges(t *testing.T) {
	const nearest = "SELECT id, n FROM t ORDER BY ST_Distance(at, POINT(?, 0)) LIMIT 1"
	for _, change := range []struct {
		name, want string
		// own run on the connection that has the plan, and others on another.
		own, others []string
		searches    int
	}{
		{name: "nothing", want: "1\t10\n", searches: 2},
		{name: "dropped index", want: "1\t10\n", others: []string{"DROP INDEX at ON t"}},
		{name: "push-down off", want: "1\t10\n", own: []string{"SET pkd_pushdown = OFF"}},
		{name: "moved column", want: "1\t10\n", others: []string{"ALTER TABLE t ADD first INT FIRST"}, searches: 2},
		{name: "dropped column", want: "error 1054", others: []string{"ALTER TABLE t DROP n"}},
		{name: "dropped table", want: "error 1146", others: []string{"DROP TABLE t"}},
		{name: "other database", want: "error 1146", own: []string{"CREATE DATABASE other", "USE other"}},
		{name: "temporary table", own: []string{"CREATE TEMPORARY TABLE t (id INT, n INT, at POINT)"}},
		{name: "own write", want: "2\t20\n", own: []string{"BEGIN", "DELETE FROM t WHERE id = 1"}, searches: 2},
		{name: "other's write", want: "2\t20\n", others: []string{"DELETE FROM t WHERE id = 1"}, searches: 2},
		{name: "older snapshot", want: "1\t10\n", own: []string{"BEGIN", "SELECT * FROM t"}, others: []string{"DELETE FROM t"}, searches: 2},
	} {
		t.Run(change.name, func(t *testing.T) {
			c, text := connect(t, places...), strings.Replace(nearest, "?", "0", 1)
			c.warm(nearest, 0)
			c.warm(text)
			c.exec(change.own...)
			c.another().exec(change.others...)
			const metric = `pkdb_pushdown_total{node="PkdKNN"}`
			before := sqltest.Metric(c.engine, metric)
			c.expect(change.want, nearest, 0)
			c.expect(change.want, text)
			if searches := sqltest.Metric(c.engine, metric) - before; searches != change.searches {
				t.Errorf("%d searches, want %d", searches, change.searches)
			}
		})
	}
}

func TestRevokedGrantEndsCachedPlan(t *testing.T) {
	owner := connect(t, append(places, "CREATE USER reader IDENTIFIED BY 'secret'", "GRANT SELECT ON main.* TO reader", "GRANT INSERT ON main.* TO reader")...)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = owner.engine.Serve(listener) }()
	db, err := sql.Open("mysql", "reader:secret@tcp("+listener.Addr().String()+")/main")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	reader := client{t: t, engine: owner.engine}
	if reader.conn, err = db.Conn(t.Context()); err != nil {
		t.Fatal(err)
	}
	reader.warm("SELECT n FROM t WHERE id = 1")
	reader.warm("SELECT n FROM t WHERE id = ?", 1)
	held, err := reader.conn.PrepareContext(t.Context(), "SELECT n FROM t WHERE id = ?")
	if err != nil {
		t.Fatal(err)
	}
	owner.exec("REVOKE SELECT ON main.* FROM reader")
	if _, err := held.ExecContext(t.Context(), 1); !strings.HasPrefix(sqltest.Describe(err), "error 1142") {
		t.Errorf("a statement prepared before the revocation gave %v", err)
	}
	reader.expect("error 1142", "SELECT n FROM t WHERE id = 1")
	reader.expect("error 1142", "SELECT n FROM t WHERE id = ?", 1)
}

func TestParameterMustBeFinite(t *testing.T) {
	c := connect(t, places...)
	for _, x := range []float64{math.NaN(), math.Inf(-1)} {
		c.expect("error 1210", "UPDATE t SET at = POINT(?, 0) WHERE id = 1", x)
	}
}

// The planner would put what each of these reads into the plan, or miss an index.
func TestSomeStatementsAreAlwaysPlannedAfresh(t *testing.T) {
	c := connect(t, append(places, "CREATE VIEW v AS SELECT * FROM t")...)
	for _, text := range []string{
		"SELECT id FROM t WHERE id < UNIX_TIMESTAMP()",
		"SELECT id FROM t WHERE n < NOW()",
		"SELECT id FROM t WHERE id = @wanted",
		"SELECT id FROM t WHERE id = (SELECT MAX(id) FROM v)",
		"SELECT id FROM v WHERE id = 1",
	} {
		for range 4 {
			if got := c.query(text); strings.HasPrefix(got, "error") || c.reused() > 0 {
				t.Fatalf("%s gave %q, and %d plans were reused", text, got, c.reused())
			}
		}
	}
}

func TestCachedPlanHoldsNoCountRangeOrRow(t *testing.T) {
	c := connect(t, "CREATE TABLE tally (n INT, KEY (n))", "CREATE TRIGGER next BEFORE INSERT ON tally FOR EACH ROW SET NEW.n = NEW.n + 1")
	for i := range 6 {
		c.expect("", "INSERT INTO tally VALUES (?)", i)
		c.expect(fmt.Sprintln(i+1), "SELECT COUNT(*) FROM tally")
		c.expect(fmt.Sprintln(i+1), "SELECT n FROM tally WHERE n > ?", i)
	}
	if c.reused() == 0 {
		t.Error("no plan was reused")
	}
}

func TestFailingConstantFailsUnderCachedPlan(t *testing.T) {
	for _, constant := range []string{
		"ST_Distance_Sphere(POINT(?, 0), POINT(0, 0))",
		"ST_Distance_Sphere(POINT(?, 0), POINT((-1e0), PI()))",
		"ST_Distance_Sphere(POINT(ST_X(POINT(?, 0)) + 1, 0), POINT(0, 0))",
	} {
		c, query := connect(t, places...), "SELECT id FROM t WHERE ST_Y(at) < "+constant
		c.warm(query, 1.0)
		cached := c.query(query, 500.0)
		c.exec("SET pkd_plan_cache = OFF")
		if fresh := c.query(query, 500.0); cached != fresh || !strings.HasPrefix(fresh, "error") {
			t.Errorf("%s gave %q, and planned afresh %q", constant, cached, fresh)
		}
	}
}

func TestBigIdentifierSentAsTextMatchesOnlyItself(t *testing.T) {
	c := connect(t, "CREATE TABLE big (n BIGINT)", "INSERT INTO big VALUES (9007199254740992), (9007199254740993)")
	for range 3 {
		c.expect("1\n", "SELECT COUNT(*) FROM big WHERE n = ?", "9007199254740993")
		c.expect("1\n", "SELECT COUNT(*) FROM big WHERE n = '9007199254740993'")
	}
}

// An empty table leads a join, and a large one should not.
func TestAJoinIsPlannedAgainWhenItsTablesHaveGrown(t *testing.T) {
	c := connect(t, "CREATE TABLE a (id INT PRIMARY KEY)", "CREATE TABLE b (id INT PRIMARY KEY)", "INSERT INTO b VALUES (1), (2), (3)")
	const join = "SELECT a.id FROM a JOIN b ON a.id = 4 - b.id AND b.id = 4 - a.id"
	c.warm(join)
	c.exec("INSERT INTO a WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000) SELECT * FROM n")
	c.expect("3\n2\n1\n", join) // which is the order of b
}
