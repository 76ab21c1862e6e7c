package index

import "math/bits"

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
		if s.boxed(p.size) && p.open != 0 {
			prefetchWords(p.node().bounds, boxWords(s.dims))
		}
	}
	for _, p := range probes {
		if s.isLeaf(p.subtree) {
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
		s.add(next, probe{n.kids[left], open &^ (sides(bit(reachesRight)) << MaxDims << n.axis)})
	}
	if reachesRight {
		s.add(next, probe{n.kids[right], open &^ (sides(bit(reachesLeft)) << n.axis)})
	}
}

// add counts a subtree whole if it can, and otherwise puts it in the wave and
// prefetches just what will be read of it.
func (s *rangeSearch) add(next *wave, p probe) {
	if p.open == 0 && !s.report {
		s.count += p.size
		return
	}
	next.probes[next.size] = p
	next.size++
	if !s.isLeaf(p.subtree) {
		s.prefetch(p.subtree)
		return
	}
	l := s.leaf(p.subtree)
	for columns := uint32(p.open.axes()) | uint32(bit(s.report))<<l.dims; columns != 0; columns &= columns - 1 {
		prefetchWords(l.at(bits.TrailingZeros32(columns), 0), l.size)
	}
}

func (s *rangeSearch) scan(l leaf, open sides) {
	ids := l.ids()
	if open == 0 {
		s.ids = append(s.ids, ids...)
		return
	}
	for from := 0; from < l.size; from += blockSize {
		to := min(from+blockSize, l.size)
		in := ^uint64(0)
		for axes := open.axes(); axes != 0 && in != 0; axes &= axes - 1 {
			axis := bits.TrailingZeros16(axes)
			in &= between(l.column(axis)[from:to], s.lo[axis], s.hi[axis])
		}
		s.count += bits.OnesCount64(in)
		if s.report {
			found := s.ids
			for ; in != 0; in &= in - 1 {
				found = append(found, ids[from+bits.TrailingZeros64(in)])
			}
			s.ids = found
		}
	}
}
