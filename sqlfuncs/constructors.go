package sqlfuncs

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

// constructors build a geometry from its parts.
func constructors() []function {
	collection := func(parts []types.GeometryValue) types.GeometryValue { return types.GeomColl{Geoms: parts} }
	return []function{
		{name: "point", minArgs: 2, maxArgs: 2, result: types.PointType{}, eval: point},
		constructor("linestring", func(parts []types.Point) types.GeometryValue { return types.LineString{Points: parts} }),
		constructor("polygon", func(parts []types.LineString) types.GeometryValue { return types.Polygon{Lines: parts} }),
		constructor("multipoint", func(parts []types.Point) types.GeometryValue { return types.MultiPoint{Points: parts} }),
		constructor("multilinestring", func(parts []types.LineString) types.GeometryValue { return types.MultiLineString{Lines: parts} }),
		constructor("multipolygon", func(parts []types.Polygon) types.GeometryValue { return types.MultiPolygon{Polygons: parts} }),
		constructor("geometrycollection", collection),
		constructor("geomcollection", collection),
	}
}

func point(a arguments) (any, error) {
	x, err := a.float(0)
	if err != nil {
		return nil, err
	}
	y, err := a.float(1)
	return types.Point{X: x, Y: y}, err
}

func constructor[Part types.GeometryValue](name string, build func([]Part) types.GeometryValue) function {
	eval := func(a arguments) (any, error) {
		parts := make([]Part, len(a.values))
		var first operand
		for i := range parts {
			g, err := a.geometry(i)
			if err != nil {
				return nil, err
			}
			if i == 0 {
				first = g
			}
			var ok bool
			if parts[i], ok = g.value.(Part); !ok {
				return nil, geoval.WrongArguments.Errorf("argument %d is a %v, which cannot be a part of this", i+1, g.kind())
			}
			if err := sameSRID(first, g); err != nil {
				return nil, err
			}
		}
		whole := build(parts)
		if first.srs != nil && first.srs.ID != 0 {
			whole = whole.SetSRID(first.srs.ID)
		}
		return whole, geoval.Validate(whole)
	}
	return function{name: name, maxArgs: math.MaxInt, result: types.GeometryType{}, eval: eval}
}
