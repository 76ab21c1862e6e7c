package sqlfuncs

import (
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

// accessors read a property of a geometry, or set it to their second argument.
func accessors() []function {
	return []function{
		coordinate("st_x"), coordinate("st_y"), coordinate("st_longitude"), coordinate("st_latitude"),
		{name: "st_srid", minArgs: 1, maxArgs: 2, result: types.Uint32, setterResult: types.GeometryType{}, eval: srid},
		{name: "st_swapxy", minArgs: 1, maxArgs: 1, result: types.GeometryType{}, eval: swapXY},
	}
}

func coordinate(name string) function {
	eval := func(a arguments) (any, error) {
		g, err := a.geometry(0, geoval.Point)
		if err != nil {
			return nil, err
		}
		isY, err := g.srs.IsStoredY(name)
		if err != nil {
			return nil, err
		}
		p := g.value.(types.Point)
		field := &p.X
		if isY {
			field = &p.Y
		}
		if !a.has(1) {
			return *field, nil
		}
		if *field, err = a.float(1); err != nil {
			return nil, err
		}
		return p, geoval.Validate(p)
	}
	return function{name: name, minArgs: 1, maxArgs: 2, result: types.Float64, setterResult: types.PointType{}, eval: eval}
}

func srid(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil {
		return nil, err
	}
	if !a.has(1) {
		return g.srs.ID, nil
	}
	return a.withSRID(g.value, 1)
}

// withSRID gives g the SRID in argument i, and keeps its stored coordinates.
func (a arguments) withSRID(g types.GeometryValue, i int) (any, error) {
	srs, err := a.srs(i)
	if err != nil {
		return nil, err
	}
	g = g.SetSRID(srs.ID)
	return g, geoval.Validate(g)
}

func swapXY(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil {
		return nil, err
	}
	swapped := g.value.Swap()
	return swapped, geoval.Validate(swapped)
}
