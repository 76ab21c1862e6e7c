package storage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/geoval"
)

// A Spatial is the immutable content of one Pkd index. Every row of the table
// is in exactly one of its trees, under its row id.
type Spatial struct {
	// Points has one dimension for each numeric column (see [Coordinate]), or
	// holds the points of a geometry column as stored: x or longitude first.
	Points *index.Tree
	// Shapes holds all other geometries as the 4-D points
	// (min x, min y, max x, max y).
	Shapes *index.Tree
	// Unplaced holds, at coordinate 0 of one dimension, the rows that have a
	// NULL in an indexed column or an empty geometry.
	Unplaced *index.Tree
	// SRIDs counts the geometries of each SRID that occurs, empty ones included.
	SRIDs map[uint32]int
}

// Measure walks the trees, and returns the height of the tallest, their memory,
// and how many entries rebalancing has rebuilt since the store was opened.
func (s *Spatial) Measure() (height int, bytes int64, rebuilt uint64) {
	for _, tree := range []*index.Tree{s.Points, s.Shapes, s.Unplaced} {
		stats := tree.Stats()
		height, bytes, rebuilt = max(height, stats.Height), bytes+stats.Bytes, rebuilt+tree.Rebuilt()
	}
	return height, bytes, rebuilt
}

func isCoordinate(t sql.Type) bool {
	base := t.Type()
	return sqltypes.IsIntegral(base) || sqltypes.IsFloat(base) || slices.Contains([]query.Type{
		sqltypes.Decimal, sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp, sqltypes.Time}, base)
}

// Coordinate returns the place in a tree of a numeric or date-time value: the
// nearest float64, with dates in microseconds since 1970 and times in
// microseconds. A greater value never has a lesser coordinate, but distinct
// values may share one.
func Coordinate(v any) (float64, bool) {
	switch v := v.(type) {
	case float64:
		return v, true
	case float32:
		return float64(v), true
	case *apd.Decimal:
		f, err := v.Float64()
		return f, err == nil
	}
	if n, ok := asSigned(v); ok {
		return float64(n), true
	}
	n, ok := asUnsigned(v)
	return float64(n), ok
}

// Dims returns the dimensions of a Pkd index's tree of points.
func (t *Table) Dims(ix *Index) int {
	if isGeometry(t.Columns[ix.Columns[0]].Type) {
		return 2
	}
	return len(ix.Columns)
}

// A placement is a set of rows as entries for the three trees of an index.
type placement struct {
	points, shapes, unplaced entries
	srids                    sridCounts
}

type entries struct {
	coords []float64
	ids    []uint64
}

func (e *entries) add(id uint64, coords ...float64) {
	e.coords, e.ids = append(reserve(e.coords, len(coords)), coords...), append(reserve(e.ids, 1), id)
}

// add places an encoded row. It depends on nothing but the row's bytes, so a
// row is always deleted from where it was inserted.
func (p *placement) add(t *Table, ix *Index, id uint64, data []byte) error {
	var buf [index.MaxDims]float64
	point := buf[:0]
	for _, column := range ix.Columns {
		payload, err := payloadAt(data, column)
		if err != nil {
			return t.damagedCell(id, column, err)
		}
		if payload == nil {
			p.unplaced.add(id, 0)
			return nil
		}
		// The two common cases skip boxing the value.
		switch base := t.Columns[column].Type.Type(); {
		case base == sqltypes.Float64 && len(payload) == 8:
			point = append(point, readDouble(payload))
			continue
		case base == sqltypes.Geometry:
			if at, ok := decodePoint(payload); ok {
				p.srids.add(at.SRID)
				p.points.add(id, at.X, at.Y)
				return nil
			}
		}
		v, err := t.decodeValue(column, id, payload)
		if err != nil {
			return t.damagedCell(id, column, err)
		}
		if g, ok := v.(types.GeometryValue); ok {
			p.addShape(id, g)
			return nil
		}
		x, _ := Coordinate(v)
		point = append(point, x)
	}
	p.points.add(id, point...)
	return nil
}

func (p *placement) addShape(id uint64, g types.GeometryValue) {
	p.srids.add(g.GetSRID())
	if box, ok := geoval.Envelope(g); ok {
		p.shapes.add(id, box[:]...)
	} else {
		p.unplaced.add(id, 0)
	}
}

// sridCounts counts geometries by SRID. They come in long runs of one, which
// spares it a map's cost for each.
type sridCounts struct {
	earlier map[uint32]int
	last    uint32
	run     int
}

func (c *sridCounts) add(srid uint32) {
	if srid != c.last {
		c.all()
	}
	c.last, c.run = srid, c.run+1
}

// all ends the run, and returns the counts.
func (c *sridCounts) all() map[uint32]int {
	if c.run > 0 {
		put(&c.earlier, c.last, c.earlier[c.last]+c.run)
		c.run = 0
	}
	return c.earlier
}

// apply returns the index after a run of changes, as one batch delete and one
// batch insert on each tree.
func (s *Spatial) apply(t *Table, ix *Index, changes []change) (*Spatial, error) {
	var gone, added placement
	for _, c := range netChanges(changes) {
		if c.before != nil && c.after != nil && samePlace(ix, c.before, c.after) {
			continue
		}
		if c.before != nil {
			if err := gone.add(t, ix, c.id, c.before); err != nil {
				return nil, err
			}
		}
		if c.after != nil {
			if err := added.add(t, ix, c.id, c.after); err != nil {
				return nil, err
			}
		}
	}
	points, err1 := updateTree(s.Points, gone.points, added.points)
	shapes, err2 := updateTree(s.Shapes, gone.shapes, added.shapes)
	unplaced, err3 := updateTree(s.Unplaced, gone.unplaced, added.unplaced)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, fmt.Errorf("updating index %s of %s: %w", ix.Name, t, err)
	}
	return &Spatial{points, shapes, unplaced, recount(s.SRIDs, gone.srids.all(), added.srids.all())}, nil
}

func samePlace(ix *Index, before, after []byte) bool {
	for _, column := range ix.Columns {
		a, errA := payloadAt(before, column)
		b, errB := payloadAt(after, column)
		if errA != nil || errB != nil || !slices.Equal(a, b) {
			return false
		}
	}
	return true
}

func updateTree(tree *index.Tree, gone, added entries) (_ *index.Tree, err error) {
	if len(gone.ids) > 0 {
		if tree, err = tree.Delete(gone.coords, gone.ids); err != nil {
			return nil, err
		}
	}
	if len(added.ids) > 0 {
		return tree.Insert(added.coords, added.ids)
	}
	return tree, nil
}

func recount(counts, gone, added map[uint32]int) map[uint32]int {
	if maps.Equal(gone, added) {
		return counts
	}
	next := make(map[uint32]int, len(counts))
	maps.Copy(next, counts)
	for srid, n := range added {
		next[srid] += n
	}
	for srid, n := range gone {
		if next[srid] -= n; next[srid] == 0 {
			delete(next, srid)
		}
	}
	return next
}
