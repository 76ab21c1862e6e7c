package geoval

import (
	"sync"
	"unsafe"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
)

// A Prepared is a geometry with the work that questions about it have in common, each part of
// which is done when it is first needed. It is safe for concurrent use.
type Prepared struct {
	Value types.GeometryValue
	// Shape must not be called if the value is empty.
	Shape   func() *geo.Shape
	outline func() *geo.Outline
}

// kept has the geometries that many statements share, by identity.
//
// go-mysql-server's values have no room for more than coordinates, so the work on one is found
// again by the address of its parts. This is sound since no value is ever changed in place, and
// since a key keeps its memory from being reused.
var kept sync.Map

// Prepare takes a geometry of this system that has passed Validate.
func (s *SRS) Prepare(g types.GeometryValue) *Prepared {
	if p := keptAs(g); p != nil {
		return p
	}
	return s.prepare(g, func() {})
}

func (s *SRS) prepare(g types.GeometryValue, onShape func()) *Prepared {
	return &Prepared{
		Value:   g,
		Shape:   sync.OnceValue(func() *geo.Shape { onShape(); return geo.NewShape(ToGeom(g), s.Earth) }),
		outline: sync.OnceValue(func() *geo.Outline { return geo.NewOutline(ToGeom(g), s.Earth) }),
	}
}

// Keep makes Validate and Prepare remember their work on g, until Release. onShape is called if
// that comes to include a Shape, which takes many times the memory of the rest.
func Keep(g types.GeometryValue, onShape func()) {
	if srs, err := LookupSRS(g.GetSRID()); err == nil && identityOf(g).parts > 0 && Validate(g) == nil {
		kept.Store(identityOf(g), srs.prepare(g, onShape))
	}
}

// Release undoes Keep. The value stays good.
func Release(g types.GeometryValue) { kept.Delete(identityOf(g)) }

func keptAs(g types.GeometryValue) *Prepared {
	if id := identityOf(g); id.parts > 0 {
		if p, ok := kept.Load(id); ok {
			return p.(*Prepared)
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
