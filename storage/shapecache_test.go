package storage

import (
	"maps"
	"reflect"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

// zigzag returns a line whose marker is in the middle, so that lines of a length differ little.
func zigzag(vertices, marker int) types.LineString {
	line := types.LineString{Points: make([]types.Point, vertices)}
	for i := range line.Points {
		line.Points[i] = types.Point{X: float64(i), Y: float64(i % 2)}
	}
	line.Points[vertices/2].Y = float64(marker)
	return line
}

// Readers of old and new versions, and of their own writes, share the shapes, which do not all fit.
func TestCachedShapesAreThoseOfTheReadersVersion(t *testing.T) {
	r := newRand(t, 0)
	s, def := openStore(t, vfs.NewMem()), placesTable("t", "integer")
	var borrowed int
	s.shapes = newShapeCache(1<<20, func(bytes int) func() { borrowed += bytes; return func() { borrowed -= bytes } })
	must(t, createTables(s, def))
	type reader struct {
		txn  *Txn
		rows map[int64]sql.Row
	}
	var readers []reader
	newest, filled := map[int64]sql.Row{}, false
	write := func(txn *Txn, rows map[int64]sql.Row, k int64, marker int) error {
		old := rows[k]
		// The longest are too long for the row cache.
		if rows[k] = (sql.Row{k, nil, "", zigzag([]int{4, 100, 2500, 2500}[r.IntN(4)], marker)}); old == nil {
			return txn.Insert(t.Context(), def, rows[k])
		}
		return txn.Update(t.Context(), def, old, rows[k])
	}
	check := func(reader reader, prepares bool) error {
		return inStatement(reader.txn, reading, func() error {
			view, err := reader.txn.View(def)
			for k := int64(0); k < 120 && err == nil; k += 10 {
				var got sql.Row
				if got, err = view.Row(def.RowID(k)); !reflect.DeepEqual(got, reader.rows[k]) {
					t.Errorf("row %d is not that of the reader's version", k)
				} else if got != nil && prepares && k == 0 {
					geoval.Cartesian.Shape(got[3].(types.GeometryValue))
				}
			}
			return err
		})
	}
	for round := range 150 {
		must(t, autocommit(s, writing, func(txn *Txn) error { return write(txn, newest, 10*r.Int64N(12), round) }))
		undone, err := s.Begin(true)
		must(t, err)
		own := maps.Clone(newest)
		must(t, inStatement(undone, writing, func() error { return write(undone, own, 10*r.Int64N(12), -round) }))
		txn, err := s.Begin(true)
		must(t, err)
		txn.TakeSnapshot()
		if readers = append(readers, reader{txn, maps.Clone(newest)}); len(readers) > 3 {
			readers[0].txn.Rollback()
			readers = readers[1:]
		}
		var group sync.WaitGroup
		for _, reader := range append([]reader{{undone, own}}, readers...) {
			group.Go(func() {
				for range 3 {
					if err := check(reader, round%10 == 0); err != nil {
						t.Error(err)
					}
				}
			})
		}
		group.Wait()
		undone.Rollback()
		if filled = filled || s.shapes.bytes > s.shapes.budget/2; s.shapes.bytes > s.shapes.budget || s.shapes.bytes != int64(borrowed) {
			t.Fatalf("the cache has %d bytes, and has borrowed %d", s.shapes.bytes, borrowed)
		}
	}
	if !filled {
		t.Error("the cache was hardly used")
	}
	for _, reader := range readers {
		reader.txn.Rollback()
	}
}

func TestAStoredShapeIsPreparedOnceUnlessTheCacheIsOff(t *testing.T) {
	s, def := openStore(t, vfs.NewMem()), placesTable("t", "integer")
	must(t, createTables(s, def))
	must(t, autocommit(s, writing, func(txn *Txn) error { return txn.Insert(t.Context(), def, sql.Row{int64(1), nil, "", zigzag(100, 0)}) }))
	prepared := func(options Statement) (p *geoval.Prepared) {
		must(t, autocommit(s, options, func(txn *Txn) error {
			view, err := txn.View(def)
			must(t, err)
			row, err := view.Row(def.RowID(int64(1)))
			must(t, err)
			p = geoval.Cartesian.Prepare(row[3].(types.GeometryValue))
			return nil
		}))
		return p
	}
	first := prepared(reading)
	if prepared(reading) != first || prepared(Statement{NoShapeCache: true}) == first {
		t.Error("only statements with the cache on should share a shape")
	}
	if s.shapes.empty(); geoval.Cartesian.Prepare(first.Value) == first {
		t.Error("an evicted shape is still remembered")
	}
}
