package sqlfuncs

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/memory"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/geoval"
)

type provider struct{ *memory.DbProvider }

func (provider) Function(_ *sql.Context, _, name string) (sql.Function, bool) {
	return Lookup(strings.ToLower(name))
}

// TestValues runs the files in testdata. Each line of an "eval" is the select
// list of one query, and each line of its output is that query's rows.
func TestValues(t *testing.T) {
	p := provider{memory.NewDBProvider()}
	engine := sqle.NewDefault(p)
	session := memory.NewSession(sql.NewBaseSession(), p)
	datadriven.Walk(t, "testdata", func(t *testing.T, path string) {
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			if d.Cmd != "eval" {
				t.Fatalf("unknown command %q", d.Cmd)
			}
			var out strings.Builder
			for line := range strings.Lines(d.Input) {
				text, err := evaluate(sql.NewContext(context.Background(), sql.WithSession(session)), engine, "SELECT "+line)
				if err != nil {
					e := sql.CastSQLError(err)
					text = fmt.Sprintf("error %d %s: %s", e.Num, e.State, e.Message)
				}
				fmt.Fprintln(&out, text)
			}
			return out.String()
		})
	})
}

func evaluate(ctx *sql.Context, engine *sqle.Engine, query string) (string, error) {
	schema, iter, _, err := engine.Query(ctx, query)
	if err != nil {
		return "", err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	if err != nil {
		return "", err
	}
	var cells []string
	for _, row := range rows {
		for i, v := range row {
			switch v := v.(type) {
			case nil:
				cells = append(cells, "NULL")
			case float64:
				cells = append(cells, string(geoval.AppendDouble(nil, v)))
			default:
				text, err := schema[i].Type.SQL(ctx, nil, v)
				if err != nil {
					return "", err
				}
				cells = append(cells, text.ToString())
			}
		}
	}
	return strings.Join(cells, " | "), nil
}
