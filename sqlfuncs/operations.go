package sqlfuncs

import (
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// operations are the functions that derive one geometry from others.
func operations() []function {
	operation := func(name string, args int, eval func(arguments) (any, error)) function {
		return function{name: name, minArgs: args, maxArgs: args, result: types.GeometryType{}, eval: eval}
	}
	return []function{
		operation("st_union", 2, overlay(geo.Union)),
		operation("st_intersection", 2, overlay(geo.Intersection)),
		operation("st_difference", 2, overlay(geo.Difference)),
		operation("st_symdifference", 2, overlay(geo.SymmetricDifference)),
		{name: "st_simplify", minArgs: 2, maxArgs: 2, result: types.GeometryType{}, light: true, eval: simplify},
		{name: "st_transform", minArgs: 2, maxArgs: 2, result: types.GeometryType{}, light: true, eval: transform},
		operation("st_makeenvelope", 2, makeEnvelope),
		operation("st_envelope", 1, envelope),
		operation("st_centroid", 1, derive(func(g geom.Geometry) geom.Geometry { return g.Centroid().AsGeometry() })),
		operation("st_convexhull", 1, derive(geom.Geometry.ConvexHull)),
	}
}

func (a arguments) planarPair() (g, h operand, err error) {
	if g, h, err = a.pair(); err == nil {
		_, err = a.planar(0)
	}
	return g, h, err
}

func overlay(o geo.Overlay) func(arguments) (any, error) {
	return func(a arguments) (any, error) {
		g, h, err := a.planarPair()
		if err != nil {
			return nil, err
		}
		result, err := o.Apply(geoval.ToGeom(g.value), geoval.ToGeom(h.value))
		if err != nil {
			return nil, err
		}
		return geoval.FromGeom(result, g.srs.ID)
	}
}

func derive(f func(geom.Geometry) geom.Geometry) func(arguments) (any, error) {
	return func(a arguments) (any, error) {
		g, err := a.planar(0)
		if err != nil || geoval.IsEmpty(g.value) {
			return nil, err
		}
		return geoval.FromGeom(f(geoval.ToGeom(g.value)), g.srs.ID)
	}
}

func simplify(a arguments) (any, error) {
	g, err := a.planar(0)
	if err != nil {
		return nil, err
	}
	tolerance, err := a.float(1)
	if err != nil {
		return nil, err
	}
	if tolerance <= 0 {
		return nil, geoval.WrongArguments.Errorf("the distance is %v, and must be greater than zero", tolerance)
	}
	simpler, err := geo.Simplify(a.ctx, geoval.ToGeom(g.value), tolerance)
	if err != nil || simpler.IsEmpty() {
		return nil, err
	}
	return geoval.FromGeom(simpler, g.srs.ID)
}

func transform(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil {
		return nil, err
	}
	target, err := a.srs(1)
	if err != nil {
		return nil, err
	}
	return geoval.Transform(g.value, target)
}

func makeEnvelope(a arguments) (any, error) {
	g, h, err := a.planarPair()
	if err != nil {
		return nil, err
	}
	p, isP := g.point()
	q, isQ := h.point()
	if !isP || !isQ {
		return nil, geoval.WrongArguments.Errorf("the corners must be points, not a %v and a %v", g.kind(), h.kind())
	}
	return rectangle(g.srs.ID, [4]float64{min(p.X, q.X), min(p.Y, q.Y), max(p.X, q.X), max(p.Y, q.Y)}), nil
}

func envelope(a arguments) (any, error) {
	g, err := a.planar(0)
	if err != nil {
		return nil, err
	}
	if box, ok := geoval.Envelope(g.value); ok {
		return rectangle(g.srs.ID, box), nil
	}
	return types.GeomColl{SRID: g.srs.ID}, nil
}

// rectangle returns a polygon, or the line or point to which it collapses.
func rectangle(srid uint32, box [4]float64) types.GeometryValue {
	corner := func(x, y int) types.Point { return types.Point{SRID: srid, X: box[x], Y: box[y]} }
	lo, hi := corner(0, 1), corner(2, 3)
	switch {
	case lo == hi:
		return lo
	case lo.X == hi.X || lo.Y == hi.Y:
		return types.LineString{SRID: srid, Points: []types.Point{lo, hi}}
	}
	ring := types.LineString{SRID: srid, Points: []types.Point{lo, corner(2, 1), hi, corner(0, 3), lo}}
	return types.Polygon{SRID: srid, Lines: []types.LineString{ring}}
}
