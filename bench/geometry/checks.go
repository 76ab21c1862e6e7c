package main

import (
	"math"
	"math/rand/v2"
	"strings"
)

// valid picks the pairs for which the OpenGIS standard defines answers.
const valid = "ST_IsValid(a) AND ST_IsValid(b)"

func plane(r *rand.Rand, n int) suite {
	s := suite{table: "plane"}
	for i := range n {
		// On a small grid, shapes often touch, overlap along edges, or are equal.
		d := drawer{r, func() (x, y float64) { return float64(r.IntN(6)), float64(r.IntN(6)) }}
		if i%2 == 0 {
			d.position = func() (x, y float64) { return 1000 + 100*r.Float64(), 100 * r.Float64() }
		}
		s.pairs = append(s.pairs, [2]string{d.shape(), d.shape()})
	}
	same := func(name, expression, where string, relative, absolute float64) {
		s.checks = append(s.checks, check{name, expression, expression, where, relative, absolute})
	}
	s.checks = append(s.checks, check{name: "ST_IsValid", ours: "ST_IsValid(a)", theirs: "ST_IsValid(a)::int", where: "TRUE"})
	// MySQL gives NULL where a predicate does not apply to the dimensions.
	undefined := map[string]string{
		"Touches": "ST_Dimension(a) + ST_Dimension(b) = 0", "Overlaps": "ST_Dimension(a) <> ST_Dimension(b)",
		"Crosses": "ST_Dimension(a) = 2 OR ST_Dimension(b) = 0",
	}
	for _, name := range strings.Fields("Contains Within Intersects Disjoint Equals Touches Crosses Overlaps") {
		call := "ST_" + name + "(a, b)"
		theirs := call + "::int"
		if when, ok := undefined[name]; ok {
			theirs = "CASE WHEN NOT (" + when + ") THEN " + theirs + " END"
		}
		s.checks = append(s.checks, check{name: "ST_" + name, ours: call, theirs: theirs, where: valid})
	}
	// The hull of an envelope is the line or point to which it may collapse.
	for _, name := range strings.Fields("Contains Within Covers CoveredBy Intersects Disjoint Equals Touches Overlaps") {
		theirs := "ST_" + name + "(ST_ConvexHull(ST_Envelope(a)), ST_ConvexHull(ST_Envelope(b)))::int"
		s.checks = append(s.checks, check{name: "MBR" + name, ours: "MBR" + name + "(a, b)", theirs: theirs, where: valid})
	}
	same("ST_Distance", "ST_Distance(a, b)", valid, 1e-12, 1e-11)
	same("ST_Area", "ST_Area(a)", valid+" AND ST_Dimension(a) = 2", 1e-9, 1e-9)
	same("ST_Length", "ST_Length(a)", "ST_Dimension(a) = 1", 1e-12, 0)
	// Results are drawn differently, so they are compared by their distance from a point.
	for _, name := range strings.Fields("Union Intersection Difference SymDifference") {
		same("ST_"+name, "ST_Distance(ST_"+name+"(a, b), ST_GeomFromText('POINT(2.3 2.6)'))", valid+" AND id % 4 < 2", 1e-9, 1e-9)
	}
	// The two divide an arc into different chords.
	same("ST_Buffer", "ST_Area(ST_Buffer(a, 3))", valid+" AND id % 20 < 2", 5e-3, 0)
	s.checks = append(s.checks, derivedOnPlane()...)
	return s
}

// derivedOnPlane compares each geometry by one number. Shapes with even ids are off the grid, and so have no ties.
func derivedOnPlane() []check {
	const line, points, offGrid = "ST_NumPoints(a) > 0 AND ST_IsValid(a)", "ST_Dimension(a) = 0", " AND id % 2 = 0"
	same := func(name, expression, where string) check {
		return check{name, expression, expression, where, 1e-12, 1e-11}
	}
	mark := func(point string) string { return "ST_X(" + point + ") + 3 * ST_Y(" + point + ")" }
	return []check{
		same("ST_Simplify", "ST_Length(ST_Simplify(a, 20))", "ST_Dimension(a) = 1"+offGrid),
		same("ST_LineInterpolatePoint", mark("ST_LineInterpolatePoint(a, 0.37)"), line),
		same("ST_LineInterpolatePoints", mark("ST_Centroid(ST_LineInterpolatePoints(a, 0.1))"), line),
		{"ST_PointAtDistance", mark("ST_PointAtDistance(a, ST_Length(a) / 4)"), mark("ST_LineInterpolatePoint(a, 0.25)"), line, 1e-12, 1e-11},
		same("ST_FrechetDistance", "ST_FrechetDistance(a, b)", line+" AND ST_NumPoints(b) > 0"),
		// PostGIS measures both ways, and to edges where there are any.
		{
			"ST_HausdorffDistance", "GREATEST(ST_HausdorffDistance(a, b), ST_HausdorffDistance(b, a))", "ST_HausdorffDistance(a, b)",
			points + " AND ST_Dimension(b) = 0 AND ST_NumGeometries(a) > 1 AND ST_NumGeometries(b) > 1", 1e-12, 0,
		},
		same("ST_Collect", mark("ST_Centroid(ST_Collect(a) OVER (PARTITION BY id % 500))"), points),
		{
			"ST_Buffer with point_square", "ST_Area(ST_Buffer(a, 3, ST_Buffer_Strategy('point_square')))",
			"ST_Area(ST_Buffer(a, 3, 'endcap=square'))", points, 1e-9, 0,
		},
		{
			"ST_Buffer with end_flat", "ST_Area(ST_Buffer(a, 0.1, ST_Buffer_Strategy('end_flat')))",
			"ST_Area(ST_Buffer(a, 0.1, 'endcap=flat'))", line + offGrid, 1e-3, 0,
		},
		// The mitre of a needle magnifies rounding.
		{
			"ST_Buffer with join_miter", "ST_Area(ST_Buffer(a, 1, ST_Buffer_Strategy('join_miter', 1e6)))",
			"ST_Area(ST_Buffer(a, 1, 'join=mitre mitre_limit=1000000'))", "ST_IsValid(a) AND ST_Dimension(a) = 2" + offGrid, 1e-6, 0,
		},
	}
}

func globe(r *rand.Rand, n int) suite {
	s := suite{table: "globe", srid: 4326}
	for range n {
		lng, lat, size := []float64{0, 180, 360 * r.Float64()}[r.IntN(3)], 150*r.Float64()-75, []float64{0.1, 2, 20}[r.IntN(3)]
		d := drawer{r, func() (x, y float64) {
			return math.Remainder(lng+size*(r.Float64()-0.5), 360), lat + size*(r.Float64()-0.5)
		}}
		s.pairs = append(s.pairs, [2]string{"POLYGON(" + d.ring(3) + ")", []string{"POINT" + d.path(1), "LINESTRING" + d.path(2)}[r.IntN(2)]})
	}
	const a, b, points, lines = "a::geography", "b::geography", "ST_Dimension(b) = 0", "ST_Dimension(b) = 1"
	// PostGIS measures exact geodesics, which Andoyer's formula is near.
	s.checks = []check{
		{"ST_Intersects on 4326", "ST_Intersects(a, b)", "ST_Intersects(" + a + ", " + b + ")::int", "TRUE", 0, 0},
		{"ST_Contains on 4326", "ST_Contains(a, b)", "ST_Intersects(" + a + ", " + b + ")::int", points, 0, 0},
		{"ST_Distance on 4326", "ST_Distance(a, b)", "ST_Distance(" + a + ", " + b + ")", "TRUE", 3e-5, 0.2},
		{"ST_Length on 4326", "ST_Length(b)", "ST_Length(" + b + ")", lines, 3e-5, 0},
		{"ST_Area on 4326", "ST_Area(a)", "ST_Area(" + a + ")", "TRUE", 1e-6, 1},
	}
	for _, names := range [][2]string{{"X", "ST_Longitude"}, {"Y", "ST_Latitude"}} {
		axis, coordinate := names[0], names[1]
		add := func(name, ours, theirs, where string, tolerance float64) {
			s.checks = append(s.checks, check{name + ", " + axis, ours, "ST_" + axis + "((" + theirs + ")::geometry)", where, 0, tolerance})
		}
		const zone = "32601 + id % 2 * 100 + FLOOR((ST_Longitude(b) + 180) / 6)"
		theirZone := "(" + strings.Replace(zone, "ST_Longitude", "ST_X", 1) + ")::int"
		add("ST_Transform to 3857", "ST_"+axis+"(ST_Transform(b, 3857))", "ST_Transform(b, 3857)", points, 1e-6)
		add("ST_Transform to UTM", "ST_"+axis+"(ST_Transform(b, "+zone+"))", "ST_Transform(b, "+theirZone+")", points, 1e-6)
		add("ST_Transform from UTM", coordinate+"(ST_Transform(ST_SRID(POINT(200000 + 100 * id, 1700 * id), 32733), 4326))",
			"ST_Transform(ST_Point(200000 + 100 * id, 1700 * id, 32733), 4326)", "id < 5000", 1e-11)
		add("ST_Buffer on 4326", coordinate+"(ST_PointN(ST_ExteriorRing(ST_Buffer(b, 1 + 100 * (id % 5000))), 1 + id % 32))",
			"ST_Project("+b+", 1 + 100 * (id % 5000), 0.001 - id % 32 * PI() / 16)", points, 1e-7)
		const from, to = "ST_StartPoint(b)::geography", "ST_EndPoint(b)::geography"
		add("ST_LineInterpolatePoint on 4326", coordinate+"(ST_LineInterpolatePoint(b, 0.37))",
			"ST_Project("+from+", 0.37 * ST_Length("+b+"), ST_Azimuth("+from+", "+to+"))", lines, 1e-7)
	}
	return s
}
