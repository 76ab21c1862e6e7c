package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/geom"
)

// Data that is made for flat maps cuts polygons along the antimeridian: Russia comes in two
// parts, and Antarctica's ring runs down to the pole and back. On the globe both sides of such a
// cut are one line, with the polygon on either hand, which is neither a boundary nor valid. So a
// Shape is sewn up:
//
//  1. Rings are turned to have the polygon on their left, and lose their edges along the seam.
//     What is left are strands, which begin and end on it.
//  2. From south to north, each end of a strand is joined to the next beginning, or the reverse.
//     Where the two sides of a cut matched, the joint has no length.
//  3. The rings that this makes are shells or holes by their direction.

// maxStrands bounds the work of finding each hole's shell.
const maxStrands = 1000

func onSeam(p Point) bool { return math.Abs(p.X) == 180 || math.Abs(p.Y) == 90 }

// cuts counts the edges of a ring that run along the antimeridian.
func cuts(ring geom.Sequence) (n int) {
	for i := 1; i < ring.Length(); i++ {
		if a, b := ring.GetXY(i-1), ring.GetXY(i); onSeam(a) && onSeam(b) && a.Y != b.Y {
			n++
		}
	}
	return n
}

// sewn returns a polygon or multipolygon without its cuts. It returns g itself if there are none,
// or if the parts that are cut overlap or do not fit in a hemisphere.
func sewn(g geom.Geometry) geom.Geometry {
	if !g.IsPolygon() && !g.IsMultiPolygon() {
		return g
	}
	var whole []geom.Polygon
	var cut []geom.Geometry
	total := 0
	for _, part := range g.Dump() {
		before := total
		for _, ring := range part.MustAsPolygon().Coordinates() {
			total += cuts(ring)
		}
		if total == before {
			whole = append(whole, part.MustAsPolygon())
		} else {
			cut = append(cut, part)
		}
	}
	if total < 2 {
		return g
	}
	if joined, ok := sew(takeApart(geom.NewGeometryCollection(cut).AsGeometry())); ok {
		return geom.NewMultiPolygon(append(whole, joined...)).AsGeometry()
	}
	return g
}

func sew(cut parts) (_ []geom.Polygon, ok bool) {
	var corners []s2.Point
	for _, p := range slices.Concat(cut.paths()...) {
		corners = append(corners, toVector(p))
	}
	project, ok := gnomonic(corners)
	if !ok {
		return nil, false
	}
	flat := func(ring []Point) []Point { return vertices(lineThrough(ring).TransformXY(project).Coordinates()) }
	var rings, strands [][]Point
	for _, polygon := range cut.polygons {
		for i, ring := range polygon {
			if !slices.ContainsFunc(ring, func(p Point) bool { return !onSeam(p) }) {
				return nil, false
			}
			if isShell := i == 0; signedArea(flat(ring)) > 0 != isShell {
				slices.Reverse(ring)
			}
			if loose := strandsOf(ring); loose == nil {
				rings = append(rings, ring)
			} else {
				strands = append(strands, loose...)
			}
		}
	}
	next, ok := joints(strands)
	if !ok || len(strands) > maxStrands {
		return nil, false
	}
	for first := range strands {
		var ring []Point
		for i := first; strands[i] != nil; i = next[i] {
			ring, strands[i] = append(ring, strands[i]...), nil
		}
		if ring != nil {
			rings = append(rings, append(ring, ring[0]))
		}
	}
	return assemble(rings, flat)
}

// strandsOf returns the stretches of a ring between its edges along the seam, if it has any.
func strandsOf(ring []Point) (strands [][]Point) {
	n := len(ring) - 1
	isCut := func(i int) bool { return onSeam(ring[i%n]) && onSeam(ring[(i+1)%n]) }
	first := 0
	for first < n && !isCut(first) {
		first++
	}
	for i := first + 1; first < n && i < first+n; i++ {
		if isCut(i) {
			continue
		}
		if isCut(i - 1) {
			strands = append(strands, []Point{ring[i%n]})
		}
		strands[len(strands)-1] = append(strands[len(strands)-1], ring[(i+1)%n])
	}
	return strands
}

// joints returns the strand that follows each. It reports false if two would run along the same
// stretch of the seam, as they do where polygons overlap.
func joints(strands [][]Point) (next []int, ok bool) {
	type tip struct {
		latitude float64
		strand   int
		isEnd    bool
	}
	var tips, loose []tip
	for i, s := range strands {
		tips = append(tips, tip{s[0].Y, i, false}, tip{s[len(s)-1].Y, i, true})
	}
	slices.SortStableFunc(tips, func(a, b tip) int { return cmp.Compare(a.latitude, b.latitude) })
	next = make([]int, len(strands))
	for _, t := range tips {
		switch {
		case len(loose) > 1 && loose[len(loose)-1].latitude < t.latitude:
			return nil, false
		case len(loose) == 0 || loose[0].isEnd == t.isEnd:
			loose = append(loose, t)
		case t.isEnd:
			next[t.strand], loose = loose[0].strand, loose[1:]
		default:
			next[loose[0].strand], loose = t.strand, loose[1:]
		}
	}
	return next, true
}

// assemble gives each clockwise ring, as a hole, to the smallest anticlockwise one around it.
func assemble(rings [][]Point, flat func([]Point) []Point) (polygons []geom.Polygon, ok bool) {
	type shell struct {
		area  float64
		flat  *Shape
		rings []geom.LineString
	}
	var shells []shell
	var holes [][]Point
	for _, ring := range rings {
		if onMap := flat(ring); signedArea(onMap) > 0 {
			shells = append(shells, shell{signedArea(onMap), NewShape(polygonWithin(onMap).AsGeometry(), nil), []geom.LineString{lineThrough(ring)}})
		} else {
			holes = append(holes, ring)
		}
	}
	slices.SortStableFunc(shells, func(a, b shell) int { return cmp.Compare(a.area, b.area) })
	for _, hole := range holes {
		edge := flat(hole[:2]) // a vertex may touch the shell
		at := slices.IndexFunc(shells, func(s shell) bool { return s.flat.Locate(edge[0].Midpoint(edge[1])) != Exterior })
		if at < 0 {
			return nil, false
		}
		shells[at].rings = append(shells[at].rings, lineThrough(hole))
	}
	for _, s := range shells {
		polygons = append(polygons, geom.NewPolygon(s.rings))
	}
	return polygons, true
}

// shellsFirst mends the other way in which Antarctica is drawn: as a band between a tiny ring
// round the pole, which comes first, and the coast. Of rings round a pole, the widest is the shell.
func (e *Spheroid) shellsFirst(g geom.Geometry) geom.Geometry {
	mend := func(p geom.Polygon) geom.Polygon {
		if p.NumInteriorRings() == 0 || turns(p.ExteriorRing().Coordinates()) == 0 {
			return p
		}
		rings := p.DumpRings()
		for i, ring := range rings {
			if turns(ring.Coordinates()) != 0 && e.ringArea(ring.Coordinates()) > e.ringArea(rings[0].Coordinates()) {
				rings[0], rings[i] = ring, rings[0]
			}
		}
		return geom.NewPolygon(rings)
	}
	switch {
	case g.IsPolygon():
		return mend(g.MustAsPolygon()).AsGeometry()
	case g.IsMultiPolygon():
		polygons := g.MustAsMultiPolygon().Dump()
		for i, p := range polygons {
			polygons[i] = mend(p)
		}
		return geom.NewMultiPolygon(polygons).AsGeometry()
	}
	return g
}
