package pushdown_test

import (
	"context"
	"database/sql"
	"regexp"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// TestScripts runs the files in testdata. The command "search" prints the Pkd
// nodes in a query's plan and then its rows, which must not change with
// pkd_pushdown off.
func TestScripts(t *testing.T) {
	sqltest.Run(t, "testdata", map[string]sqltest.Command{
		"search": func(t *testing.T, conn *sql.Conn, d *datadriven.TestData) string {
			ctx := t.Context()
			nodes, rows := searches(ctx, conn, d.Input), sqltest.Query(ctx, conn, d.Input)
			mustExec(t, conn, "SET pkd_pushdown = OFF")
			if off := sqltest.Query(ctx, conn, d.Input); off != rows {
				t.Errorf("%s: with push-down off, the rows are\n%s", d.Pos, off)
			}
			if off := searches(ctx, conn, d.Input); off != nil && !strings.Contains(d.Input, "KNN(") {
				t.Errorf("%s: with push-down off, the plan has %v", d.Pos, off)
			}
			mustExec(t, conn, "SET pkd_pushdown = ON")
			if nodes == nil {
				nodes = []string{"no search"}
			}
			return "-- " + strings.Join(nodes, " ") + "\n" + rows
		},
	})
}

var pkdNode = regexp.MustCompile(`Pkd\w+\([^)]*\)`)

func searches(ctx context.Context, conn *sql.Conn, query string, args ...any) []string {
	return pkdNode.FindAllString(sqltest.Query(ctx, conn, "EXPLAIN PLAN "+query, args...), -1)
}

func mustExec(t testing.TB, conn *sql.Conn, statement string, args ...any) {
	t.Helper()
	if _, err := conn.ExecContext(t.Context(), statement, args...); err != nil {
		t.Fatalf("%.300s: %v", statement, err)
	}
}
