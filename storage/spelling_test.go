package storage

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func TestARowWithNoKeyIsFoundInAnySpelling(t *testing.T) {
	s := openStore(t, vfs.NewMem())
	def := placesTable("t", keyings[0])
	def.Columns, def.Indexes = []Column{{Name: "a", Type: types.MustCreateColumnDecimalType(5, 2)}}, nil
	must(t, createTables(s, def))
	txn, err := s.Begin(false)
	must(t, err)
	defer txn.Rollback()
	must(t, inStatement(txn, writing, func() error {
		for _, cell := range []string{"\x027", "\x04100", "\x07100.00"} {
			values, err := def.decodeRow(0, []byte(cell))
			must(t, err)
			must(t, txn.write(t.Context(), def, 0, image{}, image{values, []byte(cell)}))
		}
		for _, want := range []int64{2, 1, 1} {
			must(t, txn.Delete(t.Context(), def, sql.Row{100}))
			live, err := txn.live(def)
			if must(t, err); live.Len() != want {
				t.Errorf("%d rows are left, want %d", live.Len(), want)
			}
		}
		return nil
	}))
}
