package geo

// bands cut a planar shape into as many horizontal strips as it has edges, and list
// the edges that reach into each. A point or a horizontal ray meets only those of one
// strip, which is several times as quick to find as in an R-tree.
type bands struct {
	low, scale float64
	edges      [][]int32
	// ofOnePolygon says that the shape is nothing but the rings of one polygon.
	ofOnePolygon bool
}

// newBands returns nil if the edges are so tall that the lists would be long.
func newBands(s *Shape) *bands {
	const mostBandsAnEdge = 16
	n := len(s.edges)
	b := &bands{low: s.mbr.Min.Y, scale: float64(n) / (s.mbr.Max.Y - s.mbr.Min.Y), edges: make([][]int32, n)}
	if !(b.scale > 0 && b.scale < maxCoordinate) {
		return nil
	}
	budget := mostBandsAnEdge * n
	b.ofOnePolygon = s.dim == 2
	for i, e := range s.edges {
		b.ofOnePolygon = b.ofOnePolygon && e.owner == s.edges[0].owner
		for band := b.at(e.cover.Min.Y); band <= b.at(e.cover.Max.Y); band++ {
			if budget--; budget < 0 {
				return nil
			}
			b.edges[band] = append(b.edges[band], int32(i))
		}
	}
	return b
}

// at never decreases with y, so an edge is in the band of every y that it spans.
func (b *bands) at(y float64) int {
	return int(min(max((y-b.low)*b.scale, 0), float64(len(b.edges)-1)))
}

// locate is Locate for one polygon, in a single pass: it counts the edges that a ray
// eastwards from p crosses.
func (b *bands) locate(edges []edge, p Point) Location {
	loc := Exterior
	for _, i := range b.edges[b.at(p.Y)] {
		e := &edges[i]
		if p.Y < e.cover.Min.Y || p.Y > e.cover.Max.Y || p.X > e.cover.Max.X {
			continue
		}
		rising := e.b.Y > p.Y
		crosses := rising != (e.a.Y > p.Y)
		if p.X >= e.cover.Min.X {
			hand := side(e.a, e.b, p)
			if hand == 0 {
				return Boundary
			}
			crosses = crosses && rising == (hand > 0)
		}
		if crosses {
			loc = Interior - loc
		}
	}
	return loc
}
