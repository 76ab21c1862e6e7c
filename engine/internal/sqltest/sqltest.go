// Package sqltest runs tests that are written as text: a command, SQL, a line
// of "----", and the expected output.
//
//	exec      runs statements, and prints only an error, if there is one
//	query     prints the rows, with tabs between values; "query header" adds names
//	affected  prints the number of rows that a statement affected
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

// Run runs each file under dir on a database of its own.
func Run(t *testing.T, dir string, extra map[string]Command) {
	t.Helper()
	datadriven.Walk(t, dir, func(t *testing.T, path string) {
		s := &script{dir: t.TempDir(), extra: extra}
		s.open(t)
		defer s.close(t)
		datadriven.RunTest(t, path, s.run)
	})
}

type script struct {
	dir     string
	extra   map[string]Command
	engine  *engine.Engine
	db      *sql.DB
	conns   map[string]*sql.Conn
	blocked map[string]chan string
}

func (s *script) open(t *testing.T) {
	var err error
	if s.engine, err = engine.Open(s.dir); err != nil {
		t.Fatal(err)
	}
	connector, err := s.engine.Connector("/main?multiStatements=true")
	if err != nil {
		t.Fatal(err)
	}
	s.db, s.conns, s.blocked = sql.OpenDB(connector), map[string]*sql.Conn{}, map[string]chan string{}
}

func (s *script) close(t *testing.T) {
	if err := s.engine.Close(); err != nil {
		t.Error(err)
	}
	for _, conn := range s.conns {
		_ = conn.Close()
	}
	_ = s.db.Close()
}

// blockTime is how long a started statement must go on to count as blocked.
const blockTime = 100 * time.Millisecond

func (s *script) run(t *testing.T, d *datadriven.TestData) string {
	var name string
	d.MaybeScanArgs(t, "conn", &name)
	if s.conns[name] == nil {
		conn, err := s.db.Conn(t.Context())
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
	case "affected":
		result, err := conn.ExecContext(ctx, input)
		if err != nil {
			return Describe(err)
		}
		n, _ := result.RowsAffected()
		return fmt.Sprintln(n)
	case "query":
		return query(ctx, conn, d.HasArg("header"), input)
	case "plan":
		return Query(ctx, conn, "EXPLAIN PLAN "+input)
	case "start":
		outcome := make(chan string, 1)
		go func() { outcome <- Query(ctx, conn, input) }()
		select {
		case early := <-outcome:
			return "did not block\n" + early
		case <-time.After(blockTime):
			s.blocked[name] = outcome
			return ""
		}
	case "finish":
		return <-s.blocked[name]
	case "restart":
		s.close(t)
		s.open(t)
		return ""
	}
	if command := s.extra[d.Cmd]; command != nil {
		return command(t, conn, d)
	}
	d.Fatalf(t, "unknown command %q", d.Cmd)
	return ""
}

// A Querier is a pool, a connection or a transaction.
type Querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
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
