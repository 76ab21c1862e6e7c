package geoval

import (
	"sync"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
)

// projections has the systems that Transform knows, by SRID. All are on WGS 84, so none needs a
// change of datum.
var projections = sync.OnceValue(func() map[uint32]geo.Projection {
	wgs84, _ := LookupSRS(4326)
	known := map[uint32]geo.Projection{4326: geo.Degrees{}, 3857: wgs84.Earth.WebMercator()}
	for zone := 1; zone <= 60; zone++ {
		known[uint32(32600+zone)], known[uint32(32700+zone)] = wgs84.Earth.UTM(zone, false), wgs84.Earth.UTM(zone, true)
	}
	return known
})

// Transform returns g with each vertex in another system, or nil if one has no place there.
func Transform(g types.GeometryValue, target *SRS) (types.GeometryValue, error) {
	const unsupported = "transformation %s SRID %d is not supported, only among 4326, 3857 and the UTM zones of WGS 84 (32601 to 32660, and 32701 to 32760)"
	from, to := projections()[g.GetSRID()], projections()[target.ID]
	switch {
	case g.GetSRID() == target.ID:
		return g, nil
	case from == nil:
		return nil, NoTransformFrom.Errorf(unsupported, "from", g.GetSRID())
	case to == nil:
		return nil, NoTransformTo.Errorf(unsupported, "to", target.ID)
	}
	placed := true
	moved := ToGeom(g).TransformXY(func(p geo.Point) geo.Point {
		p, onGlobe := from.Unproject(p)
		p, onMap := to.Project(p)
		placed = placed && onGlobe && onMap
		return p
	})
	if !placed {
		return nil, nil
	}
	return FromGeom(moved, target.ID)
}
