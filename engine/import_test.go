package engine_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/internal/rowstream"
)

// The importer sends none of these, and any client could.
func TestAnImportTrustsNothingInItsStream(t *testing.T) {
	e, err := engine.OpenInMemory()
	must(t, err)
	defer e.Close() //nolint:errcheck // it is in memory
	const create = "CREATE TABLE t (v VARCHAR(9), p POINT SRID 4326)"
	for want, c := range map[string]struct {
		create, clause, text string
		latitude             float64
		abandoned            bool
	}{
		"abandoned":          {create: create, abandoned: true},
		"plain CREATE TABLE": {create: "DROP DATABASE main"},
		"of its table":       {create: "CREATE TABLE u (v INT)"},
		"this form":          {create: create, clause: "IGNORE 1 LINES"},
		"latitude 91":        {create: create, latitude: 91},
		`column "v"`:         {create: create, text: "\xff"},
	} {
		var stream bytes.Buffer
		var row rowstream.Row
		row.Reset(1)
		row.Text([]byte(c.text))
		row.Point(4326, 0, c.latitude)
		w, err := rowstream.NewWriter(&stream, rowstream.Header{Create: c.create, Bulk: true})
		if err != nil || w.Write(&row) != nil || w.Commit() != nil {
			t.Fatal("cannot write the stream", err)
		}
		if c.abandoned {
			stream.Truncate(stream.Len() - 1)
		}
		mysql.RegisterReaderHandler(t.Name(), func() io.Reader { return &stream })
		_, err = e.DB().Exec(fmt.Sprintf("LOAD DATA LOCAL INFILE 'Reader::%s' INTO TABLE t CHARACTER SET %s %s (v, p)", t.Name(), rowstream.Charset, c.clause))
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		var tables int
		if err := e.DB().QueryRow("SELECT COUNT(*) FROM information_schema.tables WHERE table_schema = 'main'").Scan(&tables); err != nil || tables > 0 {
			t.Errorf("%s: %d tables are left, %v", want, tables, err)
		}
	}
}
