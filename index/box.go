package index

import "math"

// A box bounds a set of entries: the low corner, the high corner, and then the
// bits of a lower bound on the ids. That last word lets a search in (distance,
// id) order dismiss a subtree that ties on distance, as all of a pile does.
type box []float64

func boxWords(dims int) int { return 2*dims + 1 }

// boxSpace is room on the stack for a box of any dimension.
type boxSpace [2*MaxDims + 1]float64

func (s *boxSpace) empty(dims int) box { return box(s[:boxWords(dims)]).reset() }

// reset makes b cover nothing.
func (b box) reset() box {
	lo, hi := b.lo(), b.hi()
	for axis := range lo {
		lo[axis], hi[axis] = math.Inf(1), math.Inf(-1)
	}
	b.setMinID(math.MaxUint64)
	return b
}

func (b box) dims() int          { return len(b) >> 1 }
func (b box) lo() []float64      { return b[:b.dims():b.dims()] }
func (b box) hi() []float64      { return b[b.dims() : 2*b.dims() : 2*b.dims()] }
func (b box) minID() uint64      { return math.Float64bits(b[len(b)-1]) }
func (b box) setMinID(id uint64) { b[len(b)-1] = math.Float64frombits(id) }

// cover grows b over the corners lo and hi and over id.
func (b box) cover(lo, hi []float64, id uint64) {
	blo, bhi := b.lo(), b.hi()
	for axis := range blo {
		if lo[axis] < blo[axis] {
			blo[axis] = lo[axis]
		}
		if hi[axis] > bhi[axis] {
			bhi[axis] = hi[axis]
		}
	}
	b.setMinID(min(b.minID(), id))
}

func (b box) coverBox(o box) { b.cover(o.lo(), o.hi(), o.minID()) }

// covers reports whether cover would leave b as it is.
func (b box) covers(lo, hi []float64, id uint64) bool {
	dims := b.dims()
	for axis := range dims {
		if lo[axis] < b[axis] || hi[axis] > b[dims+axis] {
			return false
		}
	}
	return b.minID() <= id
}

func (b box) coversBox(o box) bool { return b.covers(o.lo(), o.hi(), o.minID()) }

// gap returns the squared distance from x to b on one axis.
func (b box) gap(axis int, x float64) float64 {
	return square(positive(b[axis]-x) + positive(x-b[b.dims()+axis]))
}

// positive is max(x, 0) without the cost of allowing for NaN.
func positive(x float64) float64 {
	b := math.Float64bits(x)
	return math.Float64frombits(b &^ uint64(int64(b)>>63))
}

// widest returns the axis on which b is longest. Among equals it takes the
// first from the given axis on, so that axes can take turns within a pile.
func (b box) widest(from int) int {
	dims := b.dims()
	best, longest := 0, -1.0
	for axis, seen := from, 0; seen < dims; axis, seen = axis+1, seen+1 {
		if axis == dims {
			axis = 0
		}
		if length := b[dims+axis] - b[axis]; length > longest {
			best, longest = axis, length
		}
	}
	return best
}

// boxOf returns a new box that covers a subtree.
func (p *params) boxOf(s subtree) box {
	b := make(box, boxWords(p.dims)).reset()
	p.coverSubtree(b, s)
	return b
}

// coverSubtree grows b over a subtree that is not empty, descending no further
// than the first boxes.
func (p *params) coverSubtree(b box, s subtree) {
	if s.isLeaf() {
		b.coverLeaf(p.leaf(s))
	} else if n := s.node(); n.bounds != nil {
		b.coverBox(n.box(p.dims))
	} else {
		p.coverSubtree(b, n.kid(left))
		p.coverSubtree(b, n.kid(right))
	}
}

func (b box) coverLeaf(l leaf) {
	lo, hi := b.lo(), b.hi()
	for axis := range lo {
		lo[axis], hi[axis] = extremes(l.column(axis), l.live, lo[axis], hi[axis])
	}
	least, ids := b.minID(), l.ids()
	for slot := range l.live.all() {
		least = min(least, ids[slot])
	}
	b.setMinID(least)
}

// narrow shrinks b to its part on one side of a splitter.
func (b box) narrow(sp *splitter, side int) {
	if side == left {
		b.hi()[sp.axis] = min(b.hi()[sp.axis], sp.cut)
	} else {
		b.lo()[sp.axis] = max(b.lo()[sp.axis], sp.cut)
	}
}
