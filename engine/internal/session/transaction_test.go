package session

import (
	"errors"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// faulty is a function with a bug.
type faulty struct{ sql.Expression }

func (faulty) Eval(*sql.Context, sql.Row) (any, error) { panic("a bug") }

func (f faulty) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) { return f, nil }

func TestPanicIsLoggedAndUndone(t *testing.T) {
	store, err := storage.Open("", storage.Options{InMemory: true})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close() //nolint:errcheck // it is in memory
	var log strings.Builder
	server, err := NewServer(store, testOptions(&log))
	if err != nil {
		t.Fatal(err)
	}
	server.analyzer.Catalog.RegisterFunction(sql.NewEmptyContext(), sql.Function0{Name: "faulty", Fn: func(*sql.Context) sql.Expression {
		return faulty{expression.NewLiteral(nil, types.Int32)}
	}})
	s := server.owner()
	defer s.Close()
	var result Buffer
	expect := func(text string, want error) {
		t.Helper()
		stmt, _, err := s.parse(s.idle, text, false)
		if err == nil {
			err = s.Execute(t.Context(), stmt, nil, &result)
		}
		if !errors.Is(err, want) {
			t.Fatalf("%s: got %v, want %v", text, err, want)
		}
	}
	expect("CREATE TABLE main.t (n INT)", nil)
	expect("BEGIN", nil)
	expect("INSERT INTO main.t VALUES (1), (faulty())", errInternal)
	expect("COMMIT", nil)
	if expect("SELECT * FROM main.t", nil); len(result.Rows) > 0 {
		t.Errorf("the statement left %v", result.Rows)
	}
	if text := log.String(); !strings.Contains(text, `msg="a statement panicked" panic="a bug"`) || !strings.Contains(text, "goroutine") {
		t.Errorf("the log is %q", text)
	}
}
