// Package sqltest runs tests that are written as text: a command, SQL, a line
// of "----", and the expected output.
//
//	exec      runs statements, and prints only an error, if there is one
//	query     prints the rows, with tabs between values; "query header" adds names
//	affected  prints the number of rows that a statement affected
//	inserted  prints that number, and the insert id
//	plan      prints the plan
//	start     begins a statement that must block, and "finish" prints its outcome
//	restart   closes and reopens the database, which ends every connection
//
// Each takes conn=NAME, to use another connection than the first. Errors print
// as "error NUMBER (STATE): message". Run go test with -rewrite to update the
// expected output.
package sqltest

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/cockroachdb/datadriven"
	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/engine"
)

// A Command is a further command for test files, which returns its output.
type Command func(t *testing.T, conn *sql.Conn, d *datadriven.TestData) string

// A Subject is a database under test.
type Subject struct {
	DB *sql.DB
	// Waiters returns the number of connections that wait for a lock.
	Waiters func() int
	Close   func() error
}

// A Suite says how to run the files of a directory.
type Suite struct {
	// Open opens a file's database, which is empty if dir is, and is the same one
	// after a restart.
	Open  func(t *testing.T, dir string) Subject
	Extra map[string]Command
	// Terse leaves the message out of errors, as it differs between servers.
	Terse bool
}

// Run runs each file under dir on a pkdb of its own.
func Run(t *testing.T, dir string, extra map[string]Command) {
	t.Helper()
	Suite{Open: OpenEngine, Extra: extra}.Run(t, dir)
}

// Run runs each file under dir.
func (suite Suite) Run(t *testing.T, dir string) {
	t.Helper()
	datadriven.Walk(t, dir, func(t *testing.T, path string) {
		s := &script{Suite: suite, dir: t.TempDir()}
		s.open(t)
		defer s.close(t)
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			if suite.Terse {
				return errorMessage.ReplaceAllString(s.run(t, d), "$1")
			}
			return s.run(t, d)
		})
	})
}

var errorMessage = regexp.MustCompile(`(?m)^(error \d+) .*$`)

// OpenEngine is the Suite.Open for pkdb.
func OpenEngine(t *testing.T, dir string) Subject { return OpenEngineWith()(t, dir) }

// OpenEngineWith is OpenEngine with settings, such as "pkd_pushdown=OFF", that
// every connection begins with.
func OpenEngineWith(settings ...string) func(*testing.T, string) Subject {
	return func(t *testing.T, dir string) Subject {
		e, err := engine.Open(dir)
		if err != nil {
			t.Fatal(err)
		}
		connector, err := e.Connector(strings.Join(append([]string{"/main?multiStatements=true"}, settings...), "&"))
		if err != nil {
			t.Fatal(err)
		}
		return Subject{DB: sql.OpenDB(connector), Close: e.Close, Waiters: func() int { return Metric(e, "pkdb_lock_waiters") }}
	}
}

// Metric returns the present value of one of an engine's metrics.
func Metric(e *engine.Engine, name string) int {
	page := httptest.NewRecorder()
	e.Monitor().ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	_, line, _ := strings.Cut(page.Body.String(), "\n"+name+" ")
	line, _, _ = strings.Cut(line, "\n")
	n, _ := strconv.ParseFloat(line, 64)
	return int(n)
}

type script struct {
	Suite
	dir     string
	subject Subject
	conns   map[string]*sql.Conn
	blocked map[string]chan string
}

func (s *script) open(t *testing.T) {
	s.subject, s.conns, s.blocked = s.Open(t, s.dir), map[string]*sql.Conn{}, map[string]chan string{}
}

func (s *script) close(t *testing.T) {
	if err := s.subject.Close(); err != nil {
		t.Error(err)
	}
	for _, conn := range s.conns {
		_ = conn.Close()
	}
	_ = s.subject.DB.Close()
}

// start returns once a statement waits for a lock, or has ended.
func (s *script) start(ctx context.Context, name, statement string) string {
	conn, outcome, before := s.conns[name], make(chan string, 1), s.subject.Waiters()
	go func() { outcome <- Query(ctx, conn, statement) }()
	for s.subject.Waiters() <= before {
		select {
		case early := <-outcome:
			return "did not block\n" + early
		case <-time.After(time.Millisecond):
		}
	}
	s.blocked[name] = outcome
	return ""
}

func (s *script) run(t *testing.T, d *datadriven.TestData) string {
	var name string
	d.MaybeScanArgs(t, "conn", &name)
	if s.conns[name] == nil {
		conn, err := s.subject.DB.Conn(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		s.conns[name] = conn
	}
	ctx, conn, input := t.Context(), s.conns[name], d.Input
	switch d.Cmd {
	case "exec":
		_, err := conn.ExecContext(ctx, input)
		return Describe(err)
	case "affected", "inserted":
		result, err := conn.ExecContext(ctx, input)
		if err != nil {
			return Describe(err)
		}
		n, _ := result.RowsAffected()
		if id, _ := result.LastInsertId(); d.Cmd == "inserted" {
			return fmt.Sprintf("%d, id %d\n", n, id)
		}
		return fmt.Sprintln(n)
	case "query":
		return query(ctx, conn, d.HasArg("header"), input)
	case "plan":
		return Query(ctx, conn, "EXPLAIN PLAN "+input)
	case "start":
		return s.start(ctx, name, input)
	case "finish":
		if s.blocked[name] == nil {
			d.Fatalf(t, "nothing was started on this connection")
		}
		defer delete(s.blocked, name)
		return <-s.blocked[name]
	case "restart":
		s.close(t)
		s.open(t)
		return ""
	}
	if command := s.Extra[d.Cmd]; command != nil {
		return command(t, conn, d)
	}
	d.Fatalf(t, "unknown command %q", d.Cmd)
	return ""
}

// A Querier is a pool, a connection or a transaction.
type Querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// Table is Query with the names of the columns.
func Table(ctx context.Context, q Querier, text string, args ...any) string {
	return query(ctx, q, true, text, args...)
}

// Query returns the rows of a query, or its error, as a test file shows them.
func Query(ctx context.Context, q Querier, text string, args ...any) string {
	return query(ctx, q, false, text, args...)
}

func query(ctx context.Context, q Querier, header bool, text string, args ...any) string {
	rows, err := q.QueryContext(ctx, text, args...)
	if err != nil {
		return Describe(err)
	}
	defer rows.Close() //nolint:errcheck // rows.Err has the same error
	var out strings.Builder
	for more := true; more; more = rows.NextResultSet() {
		names, _ := rows.Columns()
		if header {
			fmt.Fprintln(&out, strings.Join(names, "\t"))
		}
		values, targets, cells := make([]sql.NullString, len(names)), make([]any, len(names)), make([]string, len(names))
		for i := range values {
			targets[i] = &values[i]
		}
		for rows.Next() {
			if err := rows.Scan(targets...); err != nil {
				return Describe(err)
			}
			for i, v := range values {
				cells[i] = cell(v)
			}
			fmt.Fprintln(&out, strings.Join(cells, "\t"))
		}
	}
	return out.String() + Describe(rows.Err())
}

func cell(v sql.NullString) string {
	switch {
	case !v.Valid:
		return "NULL"
	case v.String == "":
		return "''"
	case !utf8.ValidString(v.String) || strings.ContainsRune(v.String, 0):
		return fmt.Sprintf("0x%X", v.String)
	}
	return v.String
}

// Describe returns an error as a test file shows it, or "" for nil.
func Describe(err error) string {
	var coded *mysql.MySQLError
	switch {
	case err == nil:
		return ""
	case errors.As(err, &coded):
		return fmt.Sprintf("error %d (%s): %s\n", coded.Number, coded.SQLState[:], coded.Message)
	}
	return fmt.Sprintf("error: %v\n", err)
}
