package main

import (
	"bufio"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"
)

var (
	seed     = flag.Uint64("seed", 1, "the seed of the random tests")
	kills    = flag.Int("kills", 3, "how many times to kill the server under load")
	clients  = flag.Int("clients", 40, "how many connections are at work when the server is stopped")
	loadTime = flag.Duration("load-time", 500*time.Millisecond, "how long they work before that")
	capped   = flag.Bool("capped", false, "try oversized input and heavy statements on servers whose address space is limited")
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A server is a pkdb serve in a process of its own.
type server struct {
	*exec.Cmd
	db      *sql.DB
	metrics string
}

// startServer returns once the server is ready. shell runs first, in its process.
func startServer(t *testing.T, dir, shell string) *server {
	s := &server{Cmd: exec.CommandContext(t.Context(), "sh", "-c", shell+"\n"+
		`exec pkdb serve --data-dir "$0" --listen :0 --metrics-listen :0 --log-format json --cache-size 4MiB`, dir)}
	log, err := s.StderrPipe()
	must(t, err)
	must(t, s.Start())
	var entry struct {
		Msg, Listen string
		Metrics     string `json:"metrics-listen"`
	}
	for lines := bufio.NewScanner(log); entry.Msg != "ready"; {
		if !lines.Scan() || json.Unmarshal(lines.Bytes(), &entry) != nil {
			t.Fatalf("the server did not start: %s", lines.Text())
		}
	}
	go func() {
		for lines := bufio.NewScanner(log); lines.Scan(); {
			if !json.Valid(lines.Bytes()) { // the last words of a process
				fmt.Fprintln(os.Stderr, lines.Text())
			}
		}
	}()
	c := mysql.NewConfig()
	c.User, c.Net, c.Addr, c.DBName = "root", "tcp", entry.Listen, "main"
	c.MultiStatements, c.MaxAllowedPacket, c.Logger = true, 1<<30, &mysql.NopLogger{}
	connector, err := mysql.NewConnector(c)
	must(t, err)
	s.db, s.metrics = sql.OpenDB(connector), entry.Metrics
	t.Cleanup(func() { _ = s.db.Close() })
	return s
}

func (s *server) stop(t *testing.T) {
	must(t, s.Process.Signal(syscall.SIGTERM))
	must(t, s.Wait())
}

func (s *server) number(t *testing.T, query string) (n float64) {
	t.Helper()
	must(t, s.db.QueryRow(query).Scan(&n))
	return n
}

// A ledger writes transactions of three rows in two tables, and remembers which
// were acknowledged.
type ledger struct {
	last         atomic.Int64
	acknowledged sync.Map
}

const ledgerTables = `CREATE TABLE IF NOT EXISTS places (id BIGINT PRIMARY KEY, txn BIGINT, pad TEXT, p POINT NOT NULL, SPATIAL INDEX (p), KEY (txn));
	CREATE TABLE IF NOT EXISTS txns (id VARCHAR(20) PRIMARY KEY)`

func (l *ledger) write(ctx context.Context, conn *sql.Conn) error {
	id := l.last.Add(1)
	_, err := conn.ExecContext(ctx, fmt.Sprintf(`BEGIN;
		INSERT INTO places VALUES (2 * %[1]d, %[1]d, REPEAT('x', 300), POINT(%[1]d, 0)), (2 * %[1]d + 1, %[1]d, '', POINT(%[1]d, 5));
		INSERT INTO txns VALUES ('%[1]d'); UPDATE places SET p = POINT(%[1]d, 1) WHERE id = 2 * %[1]d + 1; COMMIT`, id))
	if err == nil {
		l.acknowledged.Store(id, true)
	}
	return err
}

// load keeps n connections at work until interrupt, which it calls after a
// while, ends them. It fails the test for any error before that.
func (l *ledger) load(t *testing.T, s *server, n int, while time.Duration, interrupt func()) {
	_, err := s.db.Exec(ledgerTables)
	must(t, err)
	var interrupted atomic.Bool
	var started, ended sync.WaitGroup
	for range n {
		conn, err := s.db.Conn(t.Context())
		must(t, err)
		started.Add(1)
		ended.Go(func() {
			err := l.write(t.Context(), conn)
			for started.Done(); err == nil; {
				if _, err = conn.ExecContext(t.Context(), "SELECT id FROM places ORDER BY ST_Distance(p, POINT(?, 0)) LIMIT 5", l.last.Load()); err == nil {
					err = l.write(t.Context(), conn)
				}
			}
			if _ = conn.Close(); !interrupted.Load() {
				t.Errorf("under load: %v", err)
			}
		})
	}
	started.Wait()
	time.Sleep(while)
	interrupted.Store(true)
	interrupt()
	ended.Wait()
}

// audit checks that every acknowledged transaction is there, that none is there
// in part, and that the tree agrees.
func (l *ledger) audit(t *testing.T, s *server) {
	rows, err := s.db.Query("SELECT id FROM txns")
	must(t, err)
	present := map[int64]bool{}
	for rows.Next() {
		var id int64
		must(t, rows.Scan(&id))
		present[id] = true
	}
	must(t, rows.Err())
	for id := range l.acknowledged.Range {
		if !present[id.(int64)] {
			t.Fatalf("transaction %d was acknowledged, and is lost", id)
		}
	}
	for query, each := range map[string]int{
		"SELECT COUNT(*) FROM places WHERE ST_Y(p) + 0 < 2":         2,
		"SELECT COUNT(DISTINCT txn) FROM places":                    1,
		"SELECT BOX_COUNT('places', 'p', 0, 0, 1e18, 9)":            2,
		"SELECT BOX_COUNT('places', 'p', 0, 1, 1e18, 1)":            1,
		"SELECT COUNT(*) FROM KNN('places', 'p', 1e9, POINT(0, 0))": 2,
	} {
		if got := s.number(t, query); int(got) != each*len(present) {
			t.Fatalf("%s gives %v for %d transactions", query, got, len(present))
		}
	}
	nearest := fmt.Sprintf("SELECT SUM(id) FROM (SELECT id FROM places ORDER BY ST_Distance(p, POINT(%d, 0.3)) LIMIT 10) n", l.last.Load())
	if scan, tree := s.number(t, "SET pkd_pushdown = OFF; "+nearest), s.number(t, "SET pkd_pushdown = ON; "+nearest); scan != tree {
		t.Fatalf("the nearest ten sum to %v by scan and %v by tree", scan, tree)
	}
}

func TestKilledServerKeepsEveryAcknowledgedCommit(t *testing.T) {
	r, dir, l := rand.New(rand.NewPCG(*seed, 0)), t.TempDir(), new(ledger)
	s := startServer(t, dir, "")
	for range *kills {
		l.load(t, s, 6, time.Duration(r.IntN(150))*time.Millisecond, func() { must(t, s.Process.Kill()) })
		_ = s.Wait() // reports the signal
		s = startServer(t, dir, "")
		l.audit(t, s)
	}
	s.stop(t)
	if out, err := exec.Command("pkdb", "check", "--data-dir", dir).CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
	t.Logf("-seed %d: %d kills, %d transactions", *seed, *kills, l.last.Load())
}

func TestSignalUnderLoadStopsTheServerCleanly(t *testing.T) {
	dir, l := t.TempDir(), new(ledger)
	s := startServer(t, dir, "")
	health, err := http.Get("http://" + s.metrics + "/healthz")
	must(t, err)
	if must(t, health.Body.Close()); health.StatusCode != http.StatusOK {
		t.Errorf("health is %s", health.Status)
	}
	out, _ := exec.Command("pkdb", "serve", "--data-dir", dir, "--listen", ":0").CombinedOutput()
	if !strings.Contains(string(out), "in use by another pkdb") {
		t.Errorf("a second server says %q", out)
	}
	l.load(t, s, *clients, *loadTime, func() { s.stop(t) })
	s = startServer(t, dir, "")
	l.audit(t, s)
	must(t, s.Process.Signal(syscall.SIGINT))
	must(t, s.Wait())
	t.Logf("%d connections, %d transactions", *clients, l.last.Load())
}

func TestFullDiskIsAnErrorAndNotTheEnd(t *testing.T) {
	dir, l := t.TempDir(), new(ledger)
	s := startServer(t, dir, "ulimit -f 100")
	conn, err := s.db.Conn(t.Context())
	must(t, err)
	for _, err = conn.ExecContext(t.Context(), ledgerTables); err == nil; {
		err = l.write(t.Context(), conn)
	}
	if !strings.Contains(err.Error(), "Error 1030") || !strings.Contains(err.Error(), "file too large") {
		t.Fatal(err)
	}
	l.audit(t, s)
	must(t, s.Process.Signal(syscall.SIGTERM))
	if s.Wait() == nil {
		t.Error("the server's exit status hides the failure")
	}
	s = startServer(t, dir, "")
	l.audit(t, s)
	s.stop(t)
}

func TestOversizedInputLeavesACappedServerServing(t *testing.T) {
	if !*capped {
		t.Skip("needs -capped, and cannot run under the race detector")
	}
	s := startServer(t, t.TempDir(), "ulimit -v 8388608")
	_, err := s.db.Exec(ledgerTables)
	must(t, err)
	const mib = 1 << 20
	hugeLine := "x'000000000102000000FFFFFFFF" + strings.Repeat("00", 64) + "'"
	for query, want := range map[string]uint16{
		"SELECT '" + strings.Repeat("x", 200*mib) + "'":                                        1153,
		"SELECT " + strings.Repeat("!", 60*mib) + "1":                                          3170,
		"SELECT " + strings.Repeat("NOT ", 2_000_000) + "1":                                    1436,
		"SELECT ST_AsText(" + hugeLine + ")":                                                   3037,
		"INSERT INTO places (id, p) VALUES (1, " + hugeLine + ")":                              1416,
		"SELECT ST_GeomFromText(REPEAT('GEOMETRYCOLLECTION(', 1000000))":                       3037,
		"SELECT ST_GeomFromWKB(UNHEX(REPEAT('010700000001000000', 3000000)))":                  3037,
		"SELECT REPEAT('x', 1e11)":                                                             1301,
		"SELECT * FROM KNN('places', 'p', 1e18, POINT(0, 0))":                                  0,
		"SELECT id FROM places ORDER BY ST_Distance(p, POINT(0, 0)) LIMIT 1000000000000000000": 0,
	} {
		_, err := s.db.Exec(query)
		if refusal := new(mysql.MySQLError); err != nil && !errors.As(err, &refusal) || refusal.Number != want {
			t.Errorf("%.60s: got %v, want error %d", query, err, want)
		}
	}
	if s.number(t, "SELECT 1") != 1 {
		t.Error("the server has stopped answering")
	}
	s.stop(t)
}
