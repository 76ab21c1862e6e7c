package pushdown

import (
	"math"
	"slices"

	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/geo"
)

// A box is the closed index.Region between two corners.
type box struct{ lo, hi []float64 }

func (b box) Relate(lo, hi []float64) index.Relation {
	relation := index.Inside
	for i := range b.lo {
		if hi[i] < b.lo[i] || lo[i] > b.hi[i] {
			return index.Outside
		}
		if lo[i] < b.lo[i] || hi[i] > b.hi[i] {
			relation = index.Crossing
		}
	}
	return relation
}

func (b box) Contains(_ uint64, point []float64) bool { return b.Relate(point, point) == index.Inside }

// countBox counts with the tree's own loop for boxes, which is some ten times as
// fast as asking the filter about each point near the edge. The hint is only a
// guess, so the filter must bear it out: it must keep all of a box just inside
// the hint, and nothing beyond a box just outside, and no point may lie between.
func (p *part) countBox(hint box) (inner box, n int, ok bool) {
	if hint.lo == nil || p.cell.Shapes || p.cell.Unplaced {
		return inner, 0, false
	}
	var all box
	all.lo, all.hi = p.tree.Bounds()
	for _, margin := range [...]float64{0, 1e-15} {
		inner, outer := hint.widen(-margin, all), hint.widen(margin, all)
		if inner.isEmpty() || p.relate(inner.lo, inner.hi) != index.Inside || !p.keepsNoneBeyond(outer, all) {
			continue
		}
		n = p.tree.Count(inner.lo, inner.hi)
		return inner, n, margin == 0 || n == p.tree.Count(outer.lo, outer.hi)
	}
	return inner, 0, false
}

// widen moves the sides of b out by a share of their coordinates, except those
// that are also sides of all.
func (b box) widen(share float64, all box) box {
	b = box{slices.Clone(b.lo), slices.Clone(b.hi)}
	for i := range b.lo {
		wider := geo.Span{Lo: b.lo[i], Hi: b.hi[i]}.Widen(share, share*1e-10)
		if b.lo[i] > all.lo[i] {
			b.lo[i] = wider.Lo
		}
		if b.hi[i] < all.hi[i] {
			b.hi[i] = wider.Hi
		}
	}
	return b
}

func (b box) isEmpty() bool {
	for i := range b.lo {
		if !(b.lo[i] <= b.hi[i]) {
			return true
		}
	}
	return false
}

// keepsNoneBeyond reports whether the filter drops all of the slab on each side of b.
func (p *part) keepsNoneBeyond(b, all box) bool {
	slab := box{slices.Clone(all.lo), slices.Clone(all.hi)}
	for i := range b.lo {
		for _, side := range [...]geo.Span{
			{Lo: all.lo[i], Hi: math.Nextafter(b.lo[i], math.Inf(-1))},
			{Lo: math.Nextafter(b.hi[i], math.Inf(1)), Hi: all.hi[i]},
		} {
			slab.lo[i], slab.hi[i] = side.Lo, side.Hi
			if side.Lo <= side.Hi && p.relate(slab.lo, slab.hi) != index.Outside {
				return false
			}
		}
		slab.lo[i], slab.hi[i] = all.lo[i], all.hi[i]
	}
	return true
}
