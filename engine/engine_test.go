package engine_test

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A server is an engine that listens on loopback.
type server struct {
	*engine.Engine
	t       *testing.T
	address string
	log     *syncBuffer
}

type syncBuffer struct {
	mu sync.Mutex
	bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.Buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.Buffer.String()
}

func start(t *testing.T, adjust ...func(*config.Config)) *server {
	return startIn(t, t.TempDir(), adjust...)
}

func startIn(t *testing.T, dir string, adjust ...func(*config.Config)) *server {
	t.Helper()
	c, log := config.Default(), new(syncBuffer)
	c.CacheSize = 8 * config.MiB
	for _, change := range adjust {
		change(&c)
	}
	e, err := engine.Open(dir, engine.WithConfig(c), engine.WithLogger(slog.New(slog.NewTextHandler(log, nil))))
	must(t, err)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	served := make(chan error, 1)
	go func() { served <- e.Serve(l) }()
	t.Cleanup(func() { must(t, errors.Join(e.Close(), <-served)) })
	return &server{e, t, l.Addr().String(), log}
}

// pool connects over TCP. account is user or user:password.
func (s *server) pool(account, params string) *sql.DB {
	c, err := mysql.ParseDSN(fmt.Sprintf("%s@tcp(%s)/main?multiStatements=true&%s", account, s.address, params))
	must(s.t, err)
	c.Logger = &mysql.NopLogger{}
	connector, err := mysql.NewConnector(c)
	must(s.t, err)
	db := sql.OpenDB(connector)
	db.SetMaxIdleConns(100)
	s.t.Cleanup(func() { _ = db.Close() })
	return db
}

func (s *server) conn(account string) *sql.Conn {
	conn, err := s.pool(account, "").Conn(s.t.Context())
	must(s.t, err)
	s.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (s *server) get(route string) (int, string) {
	recorder := httptest.NewRecorder()
	s.Monitor().ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, route, nil))
	body, _ := io.ReadAll(recorder.Body)
	return recorder.Code, string(body)
}

// awaitIdle waits until nothing holds a lock or an old version.
func (s *server) awaitIdle() {
	s.t.Helper()
	eventually(s.t, "every lock and snapshot is released", func() bool {
		_, metrics := s.get("/metrics")
		return strings.Contains(metrics, "\npkdb_locks 0\n") && strings.Contains(metrics, "\npkdb_versions 1\n")
	})
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// expect checks a query's output. A want that starts with "error" need only be
// the start of it.
func expect(t *testing.T, q sqltest.Querier, want, query string, args ...any) {
	t.Helper()
	got := strings.TrimSuffix(sqltest.Query(t.Context(), q, query, args...), "\n")
	if got != want && (!strings.HasPrefix(want, "error") || !strings.HasPrefix(got, want)) {
		t.Errorf("%.200s\n got: %.300s\nwant: %s", query, got, want)
	}
}

func run(t *testing.T, q sqltest.Querier, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		expect(t, q, "", statement)
	}
}

func errorNumber(err error) uint16 {
	if coded := (*mysql.MySQLError)(nil); errors.As(err, &coded) {
		return coded.Number
	}
	return 0
}

const placesTable = "CREATE TABLE places (id INT PRIMARY KEY, n INT, p POINT NOT NULL, SPATIAL INDEX (p))"

func TestTwoEnginesKeepTheirOwnData(t *testing.T) {
	var engines [2]*engine.Engine
	for i := range engines {
		var err error
		engines[i], err = engine.OpenInMemory()
		must(t, err)
		run(t, engines[i].DB(), placesTable, fmt.Sprintf("INSERT INTO places VALUES (%d, 0, POINT(0, 0))", i), fmt.Sprint("CREATE USER u", i))
	}
	for i, e := range engines {
		expect(t, e.DB(), fmt.Sprint(i), "SELECT id FROM KNN('places', 'p', 5, POINT(0, 0))")
		expect(t, e.DB(), fmt.Sprint("u", i), "SELECT user FROM mysql.user WHERE user <> 'root'")
		must(t, e.Close())
	}
}

func TestEmbeddedAndServedClientsShareTransactions(t *testing.T) {
	s := start(t)
	remote := s.pool("root", "")
	run(t, remote, placesTable)
	for _, finish := range []func(*sql.Tx) error{(*sql.Tx).Rollback, (*sql.Tx).Commit} {
		tx, err := s.DB().BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelReadCommitted})
		must(t, err)
		expect(t, tx, "", "INSERT INTO places VALUES (1, 2, ?)", engine.Point{X: 0.1, Y: -7})
		expect(t, remote, "0", "SELECT COUNT(*) FROM places")
		must(t, finish(tx))
	}
	var p engine.Point
	var absent sql.Null[engine.Point]
	must(t, remote.QueryRow("SELECT p, NULL FROM places ORDER BY ST_Distance(p, ?) LIMIT ?", engine.Point{}, 1).Scan(&p, &absent))
	if p != (engine.Point{X: 0.1, Y: -7}) || absent.Valid {
		t.Errorf("scanned %v and %v", p, absent)
	}
	if err := remote.QueryRow("SELECT ST_GeomFromText('LINESTRING(0 0,1 1)')").Scan(&p); err == nil {
		t.Error("a line was scanned into a Point")
	}
}

func TestPreparedStatementsTakeEveryKindOfParameter(t *testing.T) {
	db := start(t).pool("root", "parseTime=true")
	run(t, db, "CREATE TABLE t (id BIGINT UNSIGNED PRIMARY KEY, s TEXT, b BLOB, f DOUBLE, d DATETIME(6), x DECIMAL(5, 2), ok BOOL)")
	when := time.Date(2020, 2, 29, 1, 2, 3, 4000, time.UTC)
	expect(t, db, "", "INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?)", uint64(1<<63+1), "it's '?' \\", []byte{0, 0xff}, 0.1, when, nil, true)
	expect(t, db, "9223372036854775809\tit's '?' \\\t0x00FF\t0.1\t2020-02-29T01:02:03.000004Z\tNULL\t1\t:v1?",
		"SELECT *, ':v1?' /* ? */ FROM t WHERE d = ? FOR SHARE", when)
	expect(t, db, "-30\t-30\t-10000", "SELECT ? - ?, 136 - (166), 40000 - 50000", 136, 166)
	expect(t, db, "10\n-179", "SELECT * FROM (VALUES ROW(10), ROW(-179)) v")
}

// The text protocol is go-mysql-server's rendering, and the binary one ours.
func TestBothProtocolsGiveTheSameValues(t *testing.T) {
	db := start(t).pool("root", "")
	run(t, db, `CREATE TABLE t (a TINYINT, b SMALLINT UNSIGNED, c MEDIUMINT, d INT, e BIGINT, f FLOAT, g DOUBLE, h DECIMAL(4, 2), i YEAR,
		j DATE, k DATETIME, l TIMESTAMP(3), m TIME, n BIT(9), o ENUM('x'), p JSON, q GEOMETRY, r LONGBLOB, s TEXT CHARACTER SET latin1)`,
		`INSERT INTO t VALUES (-128, 65535, -70000, -1, -9223372036854775808, 1.5, 1e6, -1.5, 2020, '2020-02-29', '9999-12-31 23:59:59',
		'2020-01-01 00:00:00.120', '-838:59:58.000001', 257, 'x', '[1]', POINT(1, 2), REPEAT('a', 300), 'é')`,
		"INSERT INTO t (m, r) VALUES ('00:00:00', REPEAT('b', 70000)), (NULL, '')")
	const all = "SELECT *, IF(a < 0, -1.5e0, 'text') FROM t WHERE "
	text := sqltest.Query(t.Context(), db, all+"TRUE")
	if !strings.Contains(text, "\té\t-1.5\n") {
		t.Errorf("got %.600s", text)
	}
	expect(t, db, strings.TrimSuffix(text, "\n"), all+"?", true)

	// With its length in front, the first of these fills a packet exactly.
	for _, size := range []int{1<<24 - 1 - 4, 1<<24 + 100} {
		var long string
		var after int
		must(t, db.QueryRow(fmt.Sprintf("SELECT REPEAT('a', %d)", size)).Scan(&long))
		must(t, db.QueryRow("SELECT 7").Scan(&after))
		if long != strings.Repeat("a", size) || after != 7 {
			t.Errorf("a value of %d bytes came as %d", size, len(long))
		}
	}
}

// running waits until a connection is in a statement, and returns its id.
func running(t *testing.T, db *sql.DB, text string) (id string) {
	eventually(t, text+" is running", func() bool {
		id = strings.TrimSpace(sqltest.Query(t.Context(), db, "SELECT id FROM information_schema.processlist WHERE info LIKE ? AND id <> CONNECTION_ID()", text+"%"))
		return id != ""
	})
	return id
}

func TestInterruptedStatementLeavesNothing(t *testing.T) {
	// The second row waits for a lock, after the first has been written.
	const insert = "INSERT INTO places VALUES (1, %v, POINT(1, 1)), (2, 0, POINT(2, 2))"
	paths := map[string]func(context.Context, *sql.Conn) error{
		"text": func(ctx context.Context, c *sql.Conn) error {
			_, err := c.ExecContext(ctx, fmt.Sprintf(insert, 0))
			return err
		},
		"prepared": func(ctx context.Context, c *sql.Conn) error {
			_, err := c.ExecContext(ctx, fmt.Sprintf(insert, "?"), 0)
			return err
		},
		"several": func(ctx context.Context, c *sql.Conn) error {
			_, err := c.ExecContext(ctx, "SET @a = 1; "+fmt.Sprintf(insert, 0)+"; INSERT INTO places VALUES (3, 0, POINT(3, 3))")
			return err
		},
	}
	for path, send := range paths {
		for _, how := range []string{"KILL QUERY", "KILL CONNECTION", "disconnect"} {
			for _, begin := range []string{"SET @a = 0", "BEGIN"} {
				t.Run(path+"/"+how+"/"+begin, func(t *testing.T) {
					s := start(t)
					admin, blocker, victim := s.pool("root", ""), s.conn("root"), s.conn("root")
					run(t, blocker, placesTable, "BEGIN", "INSERT INTO places VALUES (2, 0, POINT(2, 2))")
					run(t, victim, begin, "INSERT INTO places VALUES (0, 0, POINT(0, 0))")
					ctx, disconnect := context.WithCancel(t.Context())
					defer disconnect()
					outcome := make(chan error)
					go func() { outcome <- send(ctx, victim) }()
					id := running(t, admin, "INSERT")
					if how == "disconnect" {
						disconnect()
					} else {
						run(t, admin, how+" "+id)
					}
					err := <-outcome
					kept := "0"
					if how == "KILL QUERY" {
						if errorNumber(err) != 1317 {
							t.Errorf("the statement ended with %v", err)
						}
						run(t, victim, "COMMIT")
					} else {
						eventually(t, "the connection is gone", func() bool {
							return sqltest.Query(t.Context(), admin, "SELECT 1 FROM information_schema.processlist WHERE id = "+id) == ""
						})
						if begin == "BEGIN" {
							kept = ""
						}
					}
					run(t, blocker, "ROLLBACK")
					expect(t, admin, kept, "SELECT id FROM KNN('places', 'p', 9, POINT(0, 0))")
					s.awaitIdle()
				})
			}
		}
	}
}

func TestCancelledContextStopsAnEmbeddedQuery(t *testing.T) {
	s := start(t)
	ctx, cancel := context.WithCancel(t.Context())
	outcome := make(chan error)
	go func() { _, err := s.DB().ExecContext(ctx, "SELECT SLEEP(3600)"); outcome <- err }()
	id := running(t, s.DB(), "SELECT SLEEP")
	cancel()
	if err := <-outcome; !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	eventually(t, "the query stops", func() bool {
		return sqltest.Query(t.Context(), s.DB(), "SELECT 1 FROM information_schema.processlist WHERE id = "+id) == ""
	})
}

func TestCloseInterruptsAndRollsBack(t *testing.T) {
	dir := t.TempDir()
	s := startIn(t, dir)
	conn := s.conn("root")
	run(t, conn, placesTable, "INSERT INTO places VALUES (1, 0, POINT(0, 0))", "BEGIN", "DELETE FROM places", "CREATE TEMPORARY TABLE scratch (i INT)")
	outcome := make(chan error)
	go func() { _, err := conn.ExecContext(t.Context(), "SELECT SLEEP(3600)"); outcome <- err }()
	running(t, s.DB(), "SELECT SLEEP")
	must(t, s.Close())
	if err := <-outcome; errorNumber(err) != 1053 {
		t.Errorf("the running statement ended with %v", err)
	}
	if code, _ := s.get("/healthz"); code != http.StatusServiceUnavailable {
		t.Errorf("a closed engine's health is %d", code)
	}
	var report strings.Builder
	must(t, engine.Check(t.Context(), dir, &report))
	if report.String() != "main.places: 1 rows, ok\n" {
		t.Errorf("the check says %q", report.String())
	}
}

func TestBackupThroughAServerIsConsistentUnderWrites(t *testing.T) {
	s, dest := start(t), filepath.Join(t.TempDir(), "copy")
	db := s.pool("root", "")
	run(t, db, placesTable, "INSERT INTO places WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200) "+
		"SELECT a.i * 1000 + b.i, 0, POINT(a.i, b.i) FROM n a, n b")
	ctx, stop := context.WithCancel(t.Context())
	var writer sync.WaitGroup
	writer.Go(func() {
		for ctx.Err() == nil {
			run(t, db, "UPDATE places SET n = n + IF(id = 1001, 1, -1) WHERE id IN (1001, 200200)")
		}
	})
	eventually(t, "writes are under way", func() bool { return sqltest.Query(ctx, db, "SELECT n FROM places WHERE id = 1001") != "0\n" })
	err := engine.Backup(ctx, db, dest)
	stop()
	writer.Wait()
	must(t, err)
	expect(t, startIn(t, dest).DB(), "40000\t0\t1\t40000", "SELECT COUNT(*), SUM(n), MAX(n) > 0, BOX_COUNT('places', 'p', 0, 0, 200, 200) FROM places")
}

func TestMonitorAndSlowLogTellWhatHappened(t *testing.T) {
	s := start(t, func(c *config.Config) { c.SlowQuery = time.Nanosecond })
	run(t, s.DB(), placesTable, "INSERT INTO places VALUES (1, 0, POINT(0, 0)), (2, 0, POINT(1, 1))", "CREATE USER u IDENTIFIED BY 'hunter2'")
	expect(t, s.DB(), "1", "SELECT id FROM places ORDER BY ST_Distance(p, POINT(0, 0)) LIMIT 1")
	expect(t, s.DB(), "error 1146", "SELECT * FROM nowhere")
	_, metrics := s.get("/metrics")
	for _, want := range []string{
		`pkdb_pushdown_total{node="PkdKNN"} 1`, `pkdb_statement_seconds_count{kind="write"} 1`, `pkdb_statement_failures_total{kind="select"} 1`,
		`pkdb_commit_batch_rows_sum 2`, `pkdb_tree_entries{database="main",index="p",table="places"} 2`, `pkdb_tree_height{`,
		`pkdb_tree_bytes{`, `pkdb_tree_rebuilt_points_total{`,
	} {
		if !strings.Contains(metrics, want) {
			t.Errorf("the metrics lack %s", want)
		}
	}
	if code, body := s.get("/healthz"); code != http.StatusOK {
		t.Errorf("health is %d, %s", code, body)
	}
	if log := s.log.String(); !strings.Contains(log, `msg="slow query"`) || !strings.Contains(log, "CREATE USER u IDENTIFIED BY ?") || strings.Contains(log, "hunter2") {
		t.Errorf("the log is:\n%s", log)
	}
}
