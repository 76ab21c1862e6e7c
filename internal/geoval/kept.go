package geoval

import (
	"sync"
	"unsafe"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
)

// A Kept is a geometry that many statements share, and that is validated and prepared only once.
//
// go-mysql-server's values have no room for more than coordinates, so that work is found again by
// the address of the value's parts. This is sound since no value is ever changed in place, and
// since the table of addresses keeps the memory from being reused.
type Kept struct {
	Value types.GeometryValue

	preparing sync.Once
	shape     *geo.Shape
}

var kept sync.Map // identity to *Kept

// Keep starts to remember the work that is done on g, until Release.
func Keep(g types.GeometryValue) *Kept {
	k := &Kept{Value: g}
	if id := identityOf(g); id.parts > 0 && Validate(g) == nil {
		kept.Store(id, k)
	}
	return k
}

// Release forgets the work. The value stays good.
func (k *Kept) Release() { kept.Delete(identityOf(k.Value)) }

func keptAs(g types.GeometryValue) *Kept {
	if id := identityOf(g); id.parts > 0 {
		if k, ok := kept.Load(id); ok {
			return k.(*Kept)
		}
	}
	return nil
}

// Shared reports whether g and h are one line, polygon or collection in memory.
func Shared(g, h types.GeometryValue) bool {
	id := identityOf(g)
	return id.parts > 0 && id == identityOf(h)
}

// An identity says where in memory a geometry is. A point has none.
type identity struct {
	first unsafe.Pointer
	parts int
	kind  Kind
	srid  uint32
}

func identityOf(g types.GeometryValue) identity {
	switch g := g.(type) {
	case types.LineString:
		return locate(g.Points, LineString, g.SRID)
	case types.MultiPoint:
		return locate(g.Points, MultiPoint, g.SRID)
	case types.Polygon:
		return locate(g.Lines, Polygon, g.SRID)
	case types.MultiLineString:
		return locate(g.Lines, MultiLineString, g.SRID)
	case types.MultiPolygon:
		return locate(g.Polygons, MultiPolygon, g.SRID)
	case types.GeomColl:
		return locate(g.Geoms, Collection, g.SRID)
	}
	return identity{}
}

func locate[G any](parts []G, kind Kind, srid uint32) identity {
	return identity{unsafe.Pointer(unsafe.SliceData(parts)), len(parts), kind, srid} //nolint:gosec // it is only compared
}
