package storage

import (
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
)

// Readers of old and new versions share the pages, which do not all fit.
func TestCachedRowsAreThoseOfTheReadersVersion(t *testing.T) {
	r := newRand(t, 0)
	s, def := openStore(t, vfs.NewMem()), placesTable("t", "integer")
	s.rows = newRowCache(8 << 10)
	must(t, createTables(s, def))
	key := func() int64 { return []int64{0, math.MinInt64, math.MaxInt64 - 199}[r.IntN(3)] + r.Int64N(200) }
	type reader struct {
		txn  *Txn
		rows map[int64]sql.Row
	}
	var readers []reader
	newest, filled := map[int64]sql.Row{}, false
	for round := range 400 {
		k, length := key(), 5
		if r.IntN(40) == 0 {
			length = 3999
		}
		row := sql.Row{k, nil, strings.Repeat("é", length) + string(rune('a'+round%26)), nil}
		must(t, autocommit(s, writing, func(txn *Txn) error {
			old := newest[k]
			switch newest[k] = row; {
			case old == nil:
				return txn.Insert(t.Context(), def, row)
			case r.IntN(2) == 0:
				return txn.Update(t.Context(), def, old, row)
			}
			delete(newest, k)
			return txn.Delete(t.Context(), def, old)
		}))
		txn, err := s.Begin(true)
		must(t, err)
		txn.TakeSnapshot()
		if readers = append(readers, reader{txn, maps.Clone(newest)}); len(readers) > 6 {
			readers[0].txn.Rollback()
			readers = readers[1:]
		}
		for range 40 {
			reader := readers[r.IntN(len(readers))]
			must(t, inStatement(reader.txn, reading, func() error {
				view, err := reader.txn.View(def)
				must(t, err)
				for _, k := range []int64{k, key()} {
					if got, err := view.Row(def.RowID(k)); err != nil || !reflect.DeepEqual(got, reader.rows[k]) {
						t.Fatalf("round %d: row %d is %.20v, want %.20v: %v", round, k, got, reader.rows[k], err)
					}
				}
				return nil
			}))
			bytes := s.rows.bytes.Load()
			if filled = filled || bytes > s.rows.budget/2; bytes > s.rows.budget+s.rows.budget/16 {
				t.Fatalf("the cache has %d bytes", bytes)
			}
		}
	}
	if !filled {
		t.Error("the cache was hardly used")
	}
	for _, reader := range readers {
		reader.txn.Rollback()
	}
}
