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
	shapes []types.GeometryValue
	// seen is 1 + the number of a version that has these cells, or 0.
	seen atomic.Uint64

	// These are guarded by the cache's lock.
	cost     int64
	giveBack func()
}

// largeShape is the payload of some 32 vertices. Fewer are as quick to prepare as to look up.
const largeShape = 512

// shapeRowOverhead is about what a row takes beside its vertices.
const shapeRowOverhead = 1 << 10

func newShapeCache(budget int64, borrow func(int) func()) *shapeCache {
	c := &shapeCache{budget: budget, borrow: borrow}
	c.rows, _ = simplelru.NewLRU(math.MaxInt, func(_ rowKey, r *shapeRow) { // fails only for a size below 1
		c.bytes -= r.cost
		r.giveBack()
		for _, shape := range r.shapes {
			if shape != nil {
				geoval.Release(shape)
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

func (c *shapeCache) put(key rowKey, r *shapeRow, cost int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.rows.Remove(key) // another reader may have been quicker
	c.rows.Add(key, r)
	c.charge(r, cost)
}

// grow charges a row for more, if it is still here.
func (c *shapeCache) grow(key rowKey, r *shapeRow, more int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if present, _ := c.rows.Peek(key); present != r {
		return
	} else if r.cost+more > c.budget {
		c.rows.Remove(key)
		return
	}
	r.giveBack()
	c.charge(r, more)
}

func (c *shapeCache) charge(r *shapeRow, more int64) {
	c.bytes, r.cost = c.bytes+more, r.cost+more
	for r.giveBack = c.borrow(int(r.cost)); c.bytes > c.budget; {
		c.rows.RemoveOldest()
	}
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
			row[i] = r.shapes[i]
		}
	}
	return row, err
}

// shapesOf returns nil if no large geometry is wanted, or there is no room for it.
func (v *View) shapesOf(id uint64, cells []byte, wanted Columns) (*shapeRow, error) {
	const decoded = int64(unsafe.Sizeof(types.Point{}))
	large, vertices := make(Columns, len(v.def.Columns)), make([]int64, len(v.def.Columns))
	cost, isWanted := shapeRowOverhead+int64(len(cells)), false
	rest := cells
	for i, column := range v.def.Columns {
		var payload []byte
		payload, rest, _ = nextCell(rest) // decoding reports any damage
		if large[i] = len(payload) >= largeShape && holdsShapes(column); large[i] {
			vertices[i] = int64(len(payload) / types.PointSize)
			cost += vertices[i] * (decoded + geo.OutlineBytes)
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
	r := &shapeRow{cells: slices.Clone(cells), shapes: make([]types.GeometryValue, len(values))}
	for i, value := range values {
		if large[i] {
			r.shapes[i] = value.(types.GeometryValue)
			geoval.Keep(r.shapes[i], func() { cache.grow(key, r, vertices[i]*geo.ShapeBytes) })
		}
	}
	cache.put(key, r, cost)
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
