package geoval

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pkdb/pkdb/internal/geo"
)

// Envelope returns a box (min X, min Y, max X, max Y) that holds all of g,
// which has passed Validate. It reports false if g is empty. On a geographic
// system the box includes the bulge of each edge, and takes every longitude if
// g reaches the antimeridian or a pole.
func Envelope(g types.GeometryValue) (box [4]float64, ok bool) {
	srs, err := LookupSRS(g.GetSRID())
	if err != nil || IsEmpty(g) {
		return box, false
	}
	cover := srs.Shape(g).Cover()
	return [4]float64{cover.Min.X, cover.Min.Y, cover.Max.X, cover.Max.Y}, true
}

// Shape prepares g, which has passed Validate and is not empty.
func (s *SRS) Shape(g types.GeometryValue) *geo.Shape { return s.Prepare(g).Shape() }

// ToGeom converts g for simplefeatures.
func ToGeom(g types.GeometryValue) geom.Geometry {
	switch g := g.(type) {
	case types.Point:
		return toPoint(g).AsGeometry()
	case types.LineString:
		return toLine(g).AsGeometry()
	case types.Polygon:
		return toPolygon(g).AsGeometry()
	case types.MultiPoint:
		return geom.NewMultiPoint(convert(g.Points, toPoint)).AsGeometry()
	case types.MultiLineString:
		return geom.NewMultiLineString(convert(g.Lines, toLine)).AsGeometry()
	case types.MultiPolygon:
		return geom.NewMultiPolygon(convert(g.Polygons, toPolygon)).AsGeometry()
	}
	return geom.NewGeometryCollection(convert(g.(types.GeomColl).Geoms, ToGeom)).AsGeometry()
}

// FromGeom converts a result of simplefeatures. Whatever is empty becomes an
// empty collection, the only empty geometry that MySQL has.
func FromGeom(g geom.Geometry, srid uint32) (types.GeometryValue, error) {
	if g.IsEmpty() {
		return types.GeomColl{SRID: srid}, nil
	}
	value, err := DecodeWKB(g.AsBinary(), srid)
	if err != nil {
		return nil, err
	}
	return value, Validate(value)
}

// Path returns the vertices of g.
func (s *SRS) Path(g types.GeometryValue) geo.Path {
	return geo.Path{Points: slices.Collect(Points(g)), Earth: s.Earth}
}

func toPoint(p types.Point) geom.Point { return XY(p).AsPoint() }

func toLine(line types.LineString) geom.LineString {
	coordinates := make([]float64, 0, 2*len(line.Points))
	for _, p := range line.Points {
		coordinates = append(coordinates, p.X, p.Y)
	}
	return geom.NewLineString(geom.NewSequence(coordinates, geom.DimXY))
}

func toPolygon(p types.Polygon) geom.Polygon { return geom.NewPolygon(convert(p.Lines, toLine)) }

func convert[From, To any](items []From, f func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}
