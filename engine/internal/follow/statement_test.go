package follow

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// TestTranslation gives each line of a case to a source whose database shop is followed, and has a table t.
func TestTranslation(t *testing.T) {
	store, err := storage.Open("", storage.Options{InMemory: true})
	if err == nil {
		err = store.Define(t.Context(), func(txn *storage.Txn) error {
			if err := txn.PutDatabase(&storage.Database{Name: "shop"}); err != nil {
				return err
			}
			return txn.CreateTable(t.Context(), &storage.Table{
				Database: "shop", Name: "t", Columns: []storage.Column{{Name: "n", Type: types.Int32}},
				Indexes: []*storage.Index{{Name: "k", Columns: []int{0}, Unique: true}},
			})
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = store.Close() }()
	datadriven.RunTest(t, "testdata/statements", func(t *testing.T, d *datadriven.TestData) string {
		var out strings.Builder
		for text := range strings.Lines(d.Input) {
			tr := &translation{
				query: &query{words: wordsOf(text, sqltext.Lexer{}), database: "shop", mariaDB: d.Cmd == "mariadb", serverCollation: sql.Collation_latin1_swedish_ci},
				link:  &link{collations: map[string]string{"utf8mb4": "utf8mb4_general_ci"}},
				state: &state{Only: "shop", Databases: []string{"shop"}}, catalog: store.Catalog(), ctx: t.Context(),
			}
			if err := tr.statement(); err != nil {
				fmt.Fprintln(&out, "stop:", err)
			} else {
				fmt.Fprintf(&out, "%s -- less %q\n", strings.Join(tr.statements, "; "), tr.notes)
			}
		}
		return out.String()
	})
}
