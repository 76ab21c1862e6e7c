package geo

// bands cut a planar shape into as many horizontal strips as it has edges, and list
// the edges that reach into each. A point or a horizontal ray meets only those of one
// strip, which is several times as quick to find as in an R-tree.
type bands struct {
	low, scale float64
	edges      [][]int32
}

// newBands returns nil if the edges are so tall that the lists would be long.
func newBands(s *Shape) *bands {
	const mostBandsAnEdge = 16
	n := len(s.edges)
	b := &bands{low: s.mbr.Min.Y, scale: float64(n) / (s.mbr.Max.Y - s.mbr.Min.Y), edges: make([][]int32, n)}
	if s.earth != nil || !(b.scale > 0 && b.scale < maxCoordinate) {
		return nil
	}
	budget := mostBandsAnEdge * n
	for i, e := range s.edges {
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
