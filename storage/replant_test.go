package storage

import (
	"math"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func TestStretchesCoverTheirSpanAndShareNoPage(t *testing.T) {
	r := newRand(t, 0)
	end := func() uint64 {
		return []uint64{0, signBit - 500, math.MaxUint64 - 999}[r.IntN(3)] + r.Uint64N(2)*r.Uint64N(1000)
	}
	spans := []idSpan{{0, math.MaxUint64}, {math.MaxUint64, math.MaxUint64}}
	for range 500 {
		a, b := end(), end()
		spans = append(spans, idSpan{min(a, b), max(a, b)})
	}
	for _, span := range spans {
		n := 1 + r.IntN(40)
		parts, next := span.split(n), span.first
		for i, part := range parts {
			if part.first != next || part.last < part.first || i > 0 && part.first%pageRows != 0 {
				t.Fatalf("%v is split into %v", span, parts)
			}
			next = part.last + 1
		}
		if next != span.last+1 || len(parts) > n {
			t.Fatalf("%v is split into %v, and at most %d were asked for", span, parts, n)
		}
	}
}

func TestReopeningReadsEveryStretchOfALargeTable(t *testing.T) {
	files, def := vfs.NewMem(), placesTable("t", "integer")
	def.Indexes = def.Indexes[2:]
	s, err := openOn(files, "data", Options{})
	must(t, err)
	must(t, createTables(s, def))
	const rows = stretchRows + 100
	rowAt := func(i int) sql.Row {
		p := types.Point{SRID: uint32(i % 2 * 3857), X: float64(i), Y: 1}
		return sql.Row{int64(3 * (i - rows/2)), nil, "", []any{p, p, nil, types.MultiPoint{Points: []types.Point{{X: p.X}}}}[i%4]}
	}
	must(t, autocommit(s, writing, func(txn *Txn) (err error) {
		for i := 0; i < rows && err == nil; i++ {
			err = txn.Insert(t.Context(), def, rowAt(i))
		}
		return err
	}))
	must(t, s.Close())

	s, err = openOn(files, "data", Options{})
	must(t, err)
	def = s.Catalog().Table("db", "t")
	must(t, autocommit(s, reading, func(txn *Txn) error {
		view, err := txn.View(def)
		must(t, err)
		// This compares the trees with their rows, which come from the primed cache.
		found, err := treeRows(view, def.Index("at"))
		if len(found) != rows {
			t.Errorf("the trees have %d rows, want %d", len(found), rows)
		}
		return err
	}))
	must(t, s.Close())
}
