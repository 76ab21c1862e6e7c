package geoval

import (
	"iter"
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
)

// MaxDepth is how deeply geometry collections may nest.
const MaxDepth = 64

var errTooDeep = InvalidData.Errorf("geometry collections are nested more than %d deep", MaxDepth)

// Kind is a type of geometry. Its values are the type codes of WKB.
type Kind uint32

// The seven types of geometry.
const (
	Point Kind = iota + 1
	LineString
	Polygon
	MultiPoint
	MultiLineString
	MultiPolygon
	Collection
)

var kindNames = [...]string{
	Point: "Point", LineString: "LineString", Polygon: "Polygon", MultiPoint: "MultiPoint",
	MultiLineString: "MultiLineString", MultiPolygon: "MultiPolygon", Collection: "GeometryCollection",
}

// String returns the name that GeoJSON uses.
func (k Kind) String() string { return kindNames[k] }

// KindOf returns the type of g.
func KindOf(g types.GeometryValue) Kind {
	switch g.(type) {
	case types.Point:
		return Point
	case types.LineString:
		return LineString
	case types.Polygon:
		return Polygon
	case types.MultiPoint:
		return MultiPoint
	case types.MultiLineString:
		return MultiLineString
	case types.MultiPolygon:
		return MultiPolygon
	}
	return Collection
}

// XY returns the coordinates of p.
func XY(p types.Point) geo.Point { return geo.Point{X: p.X, Y: p.Y} }

// Points yields every vertex of g.
func Points(g types.GeometryValue) iter.Seq[geo.Point] {
	return func(yield func(geo.Point) bool) { walk(g, yield) }
}

// walk yields every vertex of g, and reports whether it was let finish.
func walk(g types.GeometryValue, yield func(geo.Point) bool) bool {
	switch g := g.(type) {
	case types.Point:
		return yield(XY(g))
	case types.LineString:
		return walkAll(g.Points, yield)
	case types.Polygon:
		return walkAll(g.Lines, yield)
	case types.MultiPoint:
		return walkAll(g.Points, yield)
	case types.MultiLineString:
		return walkAll(g.Lines, yield)
	case types.MultiPolygon:
		return walkAll(g.Polygons, yield)
	}
	return walkAll(g.(types.GeomColl).Geoms, yield)
}

func walkAll[G types.GeometryValue](parts []G, yield func(geo.Point) bool) bool {
	for _, part := range parts {
		if !walk(part, yield) {
			return false
		}
	}
	return true
}

// IsEmpty reports whether g has no points. Only a collection can be empty.
func IsEmpty(g types.GeometryValue) bool {
	_, collection := g.(types.GeomColl)
	return collection && walk(g, func(geo.Point) bool { return false })
}

// Collect returns the narrowest collection of one or more geometries that share an SRID.
func Collect(members []types.GeometryValue) types.GeometryValue {
	srid := members[0].GetSRID()
	if points, ok := allOf[types.Point](members); ok {
		return types.MultiPoint{SRID: srid, Points: points}
	}
	if lines, ok := allOf[types.LineString](members); ok {
		return types.MultiLineString{SRID: srid, Lines: lines}
	}
	if polygons, ok := allOf[types.Polygon](members); ok {
		return types.MultiPolygon{SRID: srid, Polygons: polygons}
	}
	return types.GeomColl{SRID: srid, Geoms: slices.Clone(members)}
}

func allOf[G types.GeometryValue](members []types.GeometryValue) ([]G, bool) {
	if slices.ContainsFunc(members, func(g types.GeometryValue) bool { _, ok := g.(G); return !ok }) {
		return nil, false
	}
	return convert(members, func(g types.GeometryValue) G { return g.(G) }), true
}

// Validate refuses a value that MySQL would not store: one with an unknown
// SRID, a coordinate that is not finite or not on the globe, too few points,
// or an open ring. A polygon that crosses itself passes, as it does in MySQL.
func Validate(g types.GeometryValue) error {
	if keptAs(g) != nil {
		return nil
	}
	srs, err := LookupSRS(g.GetSRID())
	if err != nil {
		return err
	}
	return srs.validate(g, 0)
}

func (s *SRS) validate(g types.GeometryValue, depth int) error {
	switch g := g.(type) {
	case types.Point:
		return s.validatePoint(g)
	case types.LineString:
		if len(g.Points) < 2 {
			return InvalidData.Errorf("a line needs at least 2 points, and this has %d", len(g.Points))
		}
		for _, p := range g.Points {
			if err := s.validatePoint(p); err != nil {
				return err
			}
		}
		return nil
	case types.Polygon:
		if err := validateParts(s, g.Lines, depth); err != nil {
			return err
		}
		for _, ring := range g.Lines {
			if n := len(ring.Points); n < 4 || XY(ring.Points[0]) != XY(ring.Points[n-1]) {
				return InvalidData.Errorf("a ring needs at least 4 points, with the last the same as the first")
			}
		}
		return nil
	case types.MultiPoint:
		return validateParts(s, g.Points, depth)
	case types.MultiLineString:
		return validateParts(s, g.Lines, depth)
	case types.MultiPolygon:
		return validateParts(s, g.Polygons, depth)
	}
	if depth == MaxDepth {
		return errTooDeep
	}
	if members := g.(types.GeomColl).Geoms; len(members) > 0 {
		return validateParts(s, members, depth+1)
	}
	return nil
}

func validateParts[G types.GeometryValue](s *SRS, parts []G, depth int) error {
	if len(parts) == 0 {
		return InvalidData.Errorf("only a GEOMETRYCOLLECTION can be empty")
	}
	for _, part := range parts {
		if err := s.validate(part, depth); err != nil {
			return err
		}
	}
	return nil
}

func (s *SRS) validatePoint(p types.Point) error {
	if !(math.Abs(p.X) <= math.MaxFloat64 && math.Abs(p.Y) <= math.MaxFloat64) {
		return InvalidData.Errorf("the coordinates %v %v are not finite", p.X, p.Y)
	}
	if s.Earth == nil {
		return nil
	}
	return s.CheckDegrees(XY(p))
}

// FromSQL returns the geometry that a function's argument holds, either as a
// value or as a string in the internal format. It has passed Validate.
func FromSQL(v any) (g types.GeometryValue, err error) {
	switch v := v.(type) {
	case types.GeometryValue:
		g = v
	case []byte:
		g, err = Decode(v)
	case string:
		g, err = Decode([]byte(v))
	default:
		err = InvalidData.Errorf("the value is not a geometry")
	}
	if err != nil {
		return nil, err
	}
	return g, Validate(g)
}

// Equal reports whether g and h have the same SRID, type and coordinates. It
// takes no time if they share their memory.
func Equal(g, h types.GeometryValue) bool {
	if g.GetSRID() != h.GetSRID() || KindOf(g) != KindOf(h) {
		return false
	}
	switch g := g.(type) {
	case types.Point:
		return g == h
	case types.LineString:
		return equalParts(g.Points, h.(types.LineString).Points)
	case types.Polygon:
		return equalParts(g.Lines, h.(types.Polygon).Lines)
	case types.MultiPoint:
		return equalParts(g.Points, h.(types.MultiPoint).Points)
	case types.MultiLineString:
		return equalParts(g.Lines, h.(types.MultiLineString).Lines)
	case types.MultiPolygon:
		return equalParts(g.Polygons, h.(types.MultiPolygon).Polygons)
	}
	return equalParts(g.(types.GeomColl).Geoms, h.(types.GeomColl).Geoms)
}

func equalParts[G types.GeometryValue](a, b []G) bool {
	return len(a) == len(b) && len(a) > 0 && &a[0] == &b[0] || slices.EqualFunc(a, b, func(g, h G) bool { return Equal(g, h) })
}
