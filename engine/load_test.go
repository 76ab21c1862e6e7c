package engine_test

import (
	"database/sql"
	"io"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// load is the command of a script that runs LOAD DATA LOCAL. Its first line is what
// follows the name of the file, and its other lines are the file.
func load(t *testing.T, conn *sql.Conn, d *datadriven.TestData) string {
	clauses, file, _ := strings.Cut(d.Input, "\n")
	mysql.RegisterReaderHandler(t.Name(), func() io.Reader { return strings.NewReader(file) })
	defer mysql.DeregisterReaderHandler(t.Name())
	_, err := conn.ExecContext(t.Context(), "LOAD DATA LOCAL INFILE 'Reader::"+t.Name()+"' "+clauses)
	return sqltest.Describe(err)
}

var loading = map[string]sqltest.Command{"load": load}
