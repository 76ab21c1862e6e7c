package index

import (
	"math/bits"
	"slices"
)

// Count returns the number of entries in the box with corners lo and hi, edges
// included. Sides may be infinite; a box with a NaN, or with lo above hi on some
// axis, is empty. Count panics unless each corner has Dims coordinates.
func (t *Tree) Count(lo, hi []float64) int {
	s := rangeSearch{params: t.params}
	s.run(t, lo, hi)
	return s.count
}

// Report appends to dst the ids of the entries that [Tree.Count] counts, in no
// particular order.
func (t *Tree) Report(dst []uint64, lo, hi []float64) []uint64 {
	s := rangeSearch{params: t.params, report: true, ids: dst}
	s.run(t, lo, hi)
	return s.ids
}

// sides is a set of the sides of a query box: bit i is the low side on axis i,
// and bit MaxDims+i the high side.
type sides uint32

// axes returns a bit for each axis with a side in the set.
func (s sides) axes() uint16 { return uint16(s | s>>MaxDims) }

// A probe is a subtree to be searched. It needs no cell, only the sides of the
// query that its entries may still lie beyond.
type probe struct {
	subtree
	open sides
}

// waveSize is how many subtrees a search advances together. Each is prefetched
// a wave before it is read, so that their cache misses overlap.
const waveSize = 16

// A wave collects the children of waveSize probes.
type wave struct {
	probes [2 * waveSize]probe
	size   int
}

type rangeSearch struct {
	*params
	lo, hi [MaxDims]float64 // copies, so that the caller's can stay on its stack
	report bool
	count  int
	ids    []uint64
}

func (s *rangeSearch) run(t *Tree, lo, hi []float64) {
	t.mustBePoint("low corner", lo)
	t.mustBePoint("high corner", hi)
	for axis := range lo {
		if !(lo[axis] <= hi[axis]) {
			return
		}
		s.lo[axis], s.hi[axis] = lo[axis], hi[axis]
	}
	if t.Len() > 0 {
		axes := sides(1)<<s.dims - 1
		s.advance([]probe{{t.root, axes | axes<<MaxDims}})
	}
}

// advance searches up to waveSize subtrees, one level at a time.
func (s *rangeSearch) advance(probes []probe) {
	var next wave
	for _, p := range probes {
		if p.open != 0 && !p.isLeaf() && s.boxed(p.size()) {
			prefetchWords(p.node().bounds, boxWords(s.dims))
		}
	}
	for _, p := range probes {
		if p.isLeaf() {
			s.scan(s.leaf(p.subtree), p.open)
		} else {
			s.expand(&next, p.node(), p.open)
		}
	}
	for from := 0; from < next.size; from += waveSize {
		s.advance(next.probes[from:min(next.size, from+waveSize)])
	}
}

// expand adds to a wave the children of n that the query reaches.
func (s *rangeSearch) expand(next *wave, n *node, open sides) {
	if n.bounds != nil {
		b := n.box(s.dims)
		for axes := open.axes(); axes != 0; axes &= axes - 1 {
			axis := bits.TrailingZeros16(axes)
			lo, hi := b[axis], b[s.dims+axis]
			if lo > s.hi[axis] || hi < s.lo[axis] {
				return
			}
			open &^= sides(bit(lo >= s.lo[axis])|bit(hi <= s.hi[axis])<<MaxDims) << axis
		}
	}
	reachesLeft, reachesRight := s.lo[n.axis] <= n.cut, n.cut <= s.hi[n.axis]
	if reachesLeft {
		s.add(next, probe{n.kid(left), open &^ (sides(bit(reachesRight)) << MaxDims << n.axis)})
	}
	if reachesRight {
		s.add(next, probe{n.kid(right), open &^ (sides(bit(reachesLeft)) << n.axis)})
	}
}

// add counts a subtree whole if it can, and otherwise puts it in the wave and
// prefetches just what will be read of it.
func (s *rangeSearch) add(next *wave, p probe) {
	if p.open == 0 && !s.report {
		s.count += p.size()
		return
	}
	next.probes[next.size] = p
	next.size++
	if !p.isLeaf() {
		s.prefetch(p.subtree)
		return
	}
	l := s.leaf(p.subtree)
	for columns := uint32(p.open.axes()) | uint32(bit(s.report))<<l.dims; columns != 0; columns &= columns - 1 {
		prefetchWords(l.at(bits.TrailingZeros32(columns), 0), l.live.end())
	}
}

func (s *rangeSearch) scan(l leaf, open sides) {
	in := l.live
	for axes := open.axes(); axes != 0 && in != 0; axes &= axes - 1 {
		axis := bits.TrailingZeros16(axes)
		in = between(l.column(axis), in, s.lo[axis], s.hi[axis])
	}
	found := in.count()
	if s.count += found; s.report && found > 0 {
		at := len(s.ids)
		s.ids = slices.Grow(s.ids, found)[:at+found]
		pack(s.ids[at:], l.ids(), in)
	}
}
