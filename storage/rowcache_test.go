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

func TestCommitCachesThePagesThatItFills(t *testing.T) {
	s, def := openStore(t, vfs.NewMem()), placesTable("t", "integer")
	must(t, createTables(s, def))
	row := func(k int64, tag string) sql.Row { return sql.Row{k, nil, tag, nil} }
	want := map[int64]sql.Row{}
	insert := func(txn *Txn, from, to int64) {
		for k := from; k < to; k++ {
			want[k] = row(k, "new")
			must(t, txn.Insert(t.Context(), def, want[k]))
		}
	}
	before, err := s.Begin(true)
	must(t, err)
	defer before.Rollback()
	before.TakeSnapshot()
	for _, write := range []func(*Txn){
		func(txn *Txn) { insert(txn, 0, 5) },
		// Of these, only the second page and the fourth are whole.
		func(txn *Txn) { insert(txn, 5, 70); insert(txn, 71, 130) },
		func(txn *Txn) {
			insert(txn, 160, 192)
			must(t, txn.Update(t.Context(), def, want[170], row(170, "changed")))
			want[170] = row(170, "changed")
		},
	} {
		must(t, autocommit(s, writing, func(txn *Txn) error { write(txn); return nil }))
	}
	for first := int64(0); first < 192; first += pageRows {
		key := keyOfPage(def.id, def.RowID(first))
		if cached := s.rows.slot(key).page.Load() != nil; cached != (first == 32 || first == 96) {
			t.Errorf("that the page of row %d is cached is %v", first, cached)
		}
	}
	after, err := s.Begin(true)
	must(t, err)
	defer after.Rollback()
	for txn, want := range map[*Txn]map[int64]sql.Row{before: nil, after: want} {
		must(t, inStatement(txn, reading, func() error {
			view, err := txn.View(def)
			must(t, err)
			for k := range int64(200) {
				if got, err := view.Row(def.RowID(k)); err != nil || !reflect.DeepEqual(got, want[k]) {
					t.Errorf("row %d is %v, want %v: %v", k, got, want[k], err)
				}
			}
			return nil
		}))
	}
}

// Another goroutine may replace a page by a smaller one at any time.
func TestRoomThatAppearsInTheMiddleOfAPageIsNotUsed(t *testing.T) {
	c := newRowCache(8 << 10)
	p := primer{cache: c, table: 1}
	c.bytes.Store(c.budget)
	p.add(0, []byte("first"))
	c.bytes.Store(0)
	p.add(1, []byte("second"))
	p.add(pageRows, []byte("of the next page"))
	p.flush()
	if partial, next := c.slot(keyOfPage(1, 0)).page.Load(), c.slot(keyOfPage(1, pageRows)).page.Load(); partial != nil || next == nil {
		t.Errorf("the first page is %v, and the next %v", partial, next)
	}
}
