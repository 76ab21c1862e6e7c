package geoval

import "github.com/pkdb/pkdb/internal/geo"

// Predicate is the meaning of a SQL function that relates two geometries.
type Predicate struct {
	geo.Predicate
	// OfMBRs says that it relates their bounding rectangles.
	OfMBRs bool
}

// Predicates holds those functions by lower-case name.
var Predicates = map[string]Predicate{
	"st_intersects": {geo.Intersects, false}, "mbrintersects": {geo.Intersects, true},
	"st_disjoint": {geo.Disjoint, false}, "mbrdisjoint": {geo.Disjoint, true},
	"st_contains": {geo.Contains, false}, "mbrcontains": {geo.Contains, true},
	"st_within": {geo.Within, false}, "mbrwithin": {geo.Within, true},
	"st_equals": {geo.Equals, false}, "mbrequals": {geo.Equals, true},
	"st_touches": {geo.Touches, false}, "mbrtouches": {geo.Touches, true},
	"st_overlaps": {geo.Overlaps, false}, "mbroverlaps": {geo.Overlaps, true},
	"st_crosses": {geo.Crosses, false},
	"mbrcovers":  {geo.Covers, true}, "mbrcoveredby": {geo.CoveredBy, true},
}

// RelatePoint returns how a point lies to g, or to its MBR.
func (p Predicate) RelatePoint(point geo.Point, g *Prepared) geo.Topology {
	if p.OfMBRs {
		return g.Shape().MBR().RelateBox(geo.BoxAt(point))
	}
	if loc, sure := g.outline().Locate(point); sure {
		return g.outline().RelatePoint(loc)
	}
	s := g.Shape()
	return s.RelatePoint(s.Locate(point))
}
