package storage

import (
	"errors"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func TestCheckNamesEachKindOfDamage(t *testing.T) {
	def := placesTable("t", "integer")
	row := func(key int64, code int32, x float64) (uint64, image) {
		row, err := def.imageOf(t.Context(), sql.Row{key, code, "tag", types.Point{X: x}})
		must(t, err)
		return def.RowID(key), row
	}
	setRow := func(b *pebble.Batch, key int64, code int32, x float64) error {
		id, row := row(key, code, x)
		return b.Set(appendRowKey(nil, def.id, id), row.data, nil)
	}
	entry := func(key int64, code int32) []byte {
		id, row := row(key, code, 0)
		return def.appendEntry(nil, def.Index("code"), row, id)
	}
	for want, spoil := range map[string]func(*pebble.Batch) error{
		"index code of db.t has no entry for row": func(b *pebble.Batch) error { return b.Delete(entry(1, 1), nil) },
		"has 3 entries for 2 rows":                func(b *pebble.Batch) error { return b.Set(entry(9, 9), nil, nil) },
		"has 1 rows, and its tally says 2":        func(b *pebble.Batch) error { return b.Delete(appendRowKey(nil, def.id, def.RowID(int64(1))), nil) },
		"column code: malformed value": func(b *pebble.Batch) error {
			return b.Set(appendRowKey(nil, def.id, def.RowID(int64(1))), []byte{1, 9}, nil)
		},
		"index at of db.t: a tree's 2 entries": func(b *pebble.Batch) error { return setRow(b, 1, 1, 5) },
		"Duplicate entry '1' for key 't.code'": func(b *pebble.Batch) error {
			return errors.Join(setRow(b, 2, 1, 0), b.Delete(entry(2, 2), nil), b.Set(entry(2, 1), nil, nil))
		},
	} {
		s := openStore(t, vfs.NewMem())
		def = placesTable("t", "integer")
		must(t, createTables(s, def))
		must(t, autocommit(s, writing, func(txn *Txn) error {
			_, first := row(1, 1, 0)
			_, second := row(2, 2, 0)
			return errors.Join(txn.Insert(t.Context(), def, first.values), txn.Insert(t.Context(), def, second.values))
		}))
		must(t, s.Check(t.Context(), nil))
		b := s.db.NewBatch()
		must(t, errors.Join(spoil(b), b.Commit(pebble.Sync)))
		s.publish(s.Catalog(), s.current.Load().tables)
		if err := s.Check(t.Context(), nil); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
