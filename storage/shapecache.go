package storage

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// Whether a polygon holds a point takes a microsecond to tell once the polygon has been fetched,
// decoded and prepared, and those take milliseconds. The shape cache holds the rows that have
// large geometries, with that work done.
//
// Invariants:
//
//	S1. A row's geometries are handed only to a reader that has the very same cells. So it does
//	    not matter which version or transaction they came from.
//	S2. The cells stand in for a fetch only as a page of the row cache would: if they were seen
//	    in some version, and the row's slot there has no later stamp than that, or than the reader's.
type shapeCache struct {
	mu            sync.Mutex
	rows          *simplelru.LRU[rowKey, *shapeRow]
	bytes, budget int64
	// borrow takes room from another cache, until it is given back.
	borrow func(bytes int) (giveBack func())
}

type rowKey struct {
	table uint32
	id    uint64
}

type shapeRow struct {
	cells []byte
	// shapes has the large geometries, by column.
	shapes []*geoval.Kept
	// seen is 1 + the number of a version that has these cells, or 0.
	seen atomic.Uint64

	cost     int64
	giveBack func()
}

// largeShape is the payload of some 32 vertices. Fewer are as quick to prepare as to look up.
const largeShape = 512

func newShapeCache(budget int64, borrow func(int) func()) *shapeCache {
	c := &shapeCache{budget: budget, borrow: borrow}
	c.rows, _ = simplelru.NewLRU(math.MaxInt, func(_ rowKey, r *shapeRow) { // fails only for a size below 1
		c.bytes -= r.cost
		r.giveBack()
		for _, shape := range r.shapes {
			if shape != nil {
				shape.Release()
			}
		}
	})
	return c
}

func (c *shapeCache) find(key rowKey) *shapeRow {
	c.mu.Lock()
	defer c.mu.Unlock()
	r, _ := c.rows.Get(key)
	return r
}

// admits reports whether to keep a row, and drops any other cells that it had.
func (c *shapeCache) admits(key rowKey, cost int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.rows.Remove(key)
	return cost <= c.budget && (c.bytes+cost <= c.budget || rand.N(admitOneIn) == 0)
}

func (c *shapeCache) put(key rowKey, r *shapeRow) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.rows.Remove(key) // another reader may have been quicker
	for c.bytes+r.cost > c.budget {
		c.rows.RemoveOldest()
	}
	c.bytes, r.giveBack = c.bytes+r.cost, c.borrow(int(r.cost))
	c.rows.Add(key, r)
}

func (c *shapeCache) empty() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.rows.Purge()
}

func (v *View) cachesShapes() bool { return v.def.hasShapes && !v.txn.statement.NoShapeCache }

// Decode is [Table.Decode], except that large geometries may be shared with other readers.
func (v *View) Decode(id uint64, cells []byte, wanted Columns) (sql.Row, error) {
	if len(cells) < largeShape || !v.cachesShapes() {
		return v.def.Decode(id, cells, wanted)
	}
	r, err := v.shapesOf(id, cells, wanted)
	if err != nil {
		return nil, err
	} else if r == nil {
		return v.def.Decode(id, cells, wanted)
	}
	others := make(Columns, len(r.shapes))
	for i, shape := range r.shapes {
		others[i] = shape == nil && wanted.has(i)
	}
	row, err := v.def.Decode(id, cells, others)
	for i := range row {
		if r.shapes[i] != nil && wanted.has(i) {
			row[i] = r.shapes[i].Value
		}
	}
	return row, err
}

// shapesOf returns nil if no large geometry is wanted, or there is no room for it.
func (v *View) shapesOf(id uint64, cells []byte, wanted Columns) (*shapeRow, error) {
	// A vertex is charged for all that it may come to take: as decoded, and as prepared.
	const stored, decoded = types.PointSize, int(unsafe.Sizeof(types.Point{}))
	large, cost, isWanted := make(Columns, len(v.def.Columns)), int64(len(cells)), false
	rest := cells
	for i, column := range v.def.Columns {
		var payload []byte
		payload, rest, _ = nextCell(rest) // decoding reports any damage
		if large[i] = len(payload) >= largeShape && holdsShapes(column); large[i] {
			cost += int64(len(payload) / stored * (decoded + geo.BytesAVertex))
			isWanted = isWanted || wanted.has(i)
		}
	}
	if !isWanted {
		return nil, nil
	}
	cache, key := v.txn.store.shapes, rowKey{v.def.id, id}
	if r := cache.find(key); r != nil && len(r.shapes) == len(large) && bytes.Equal(r.cells, cells) { // S1
		return r, nil
	}
	if !cache.admits(key, cost) {
		return nil, nil
	}
	values, err := v.def.Decode(id, cells, large)
	if err != nil {
		return nil, err
	}
	r := &shapeRow{cells: slices.Clone(cells), shapes: make([]*geoval.Kept, len(values)), cost: cost}
	for i, value := range values {
		if large[i] {
			r.shapes[i] = geoval.Keep(value.(types.GeometryValue))
		}
	}
	cache.put(key, r)
	return r, nil
}

func holdsShapes(c Column) bool {
	_, onlyPoints := c.Type.(types.PointType)
	return c.Type.Type() == sqltypes.Geometry && !onlyPoints
}

// fetchShaped is fetch by way of the shape cache (S2).
func (v *View) fetchShaped(id uint64) ([]byte, error) {
	store := v.txn.store
	r := store.shapes.find(rowKey{v.def.id, id})
	if r == nil {
		return v.fetch(id)
	}
	seen := r.seen.Load()
	changed := store.rows.slot(keyOfPage(v.def.id, id)).changed.Load() // after seen, so that it covers that version
	if changed < seen && changed <= v.version.number {
		return r.cells, nil
	}
	cells, err := v.fetch(id)
	if err != nil || !bytes.Equal(cells, r.cells) {
		return cells, err
	}
	r.seen.Store(max(seen, 1+v.version.number))
	return r.cells, nil
}
