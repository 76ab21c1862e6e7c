package pushdown

import (
	"math"

	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/geo"
)

// planar is the index.Metric of the commonest sort key, the distance to a point on
// the plane. It gives bounds as a part does, at a tenth of the cost.
type planar struct {
	geo.Point
	// slack is more than ST_Distance can round by.
	slack float64
}

// planarAround reports false if a distance to one of the tree's points could overflow.
func planarAround(q geo.Point, tree *index.Tree) (*planar, bool) {
	if tree.Len() == 0 {
		return nil, false
	}
	lo, hi := tree.Bounds()
	reach := max(math.Abs(q.X), math.Abs(q.Y), -lo[0], -lo[1], hi[0], hi[1])
	// Squares lose their precision below 1e-308.
	return &planar{q, 1e-13*reach + 1e-150}, reach < 1e100
}

func (p *planar) Distance(point []float64) float64 { return p.length(point[0]-p.X, point[1]-p.Y) }

func (p *planar) Bound(lo, hi []float64) float64 {
	return p.length(max(lo[0]-p.X, p.X-hi[0], 0), max(lo[1]-p.Y, p.Y-hi[1], 0))
}

func (p *planar) length(dx, dy float64) float64 { return math.Sqrt(dx*dx+dy*dy) - p.slack }
