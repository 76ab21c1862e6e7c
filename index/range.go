package index

import "math/bits"

// Count returns the number of entries in the box with corners lo and hi, edges
// included. Sides may be infinite; a box with a NaN, or with lo above hi on some
// axis, is empty. Count panics unless each corner has Dims coordinates.
func (t *Tree) Count(lo, hi []float64) int {
	s := rangeSearch{params: t.params, lo: lo, hi: hi}
	s.run(t)
	return s.count
}

// Report appends to dst the ids of the entries that [Tree.Count] counts, in no
// particular order.
func (t *Tree) Report(dst []uint64, lo, hi []float64) []uint64 {
	s := rangeSearch{params: t.params, lo: lo, hi: hi, report: true, ids: dst}
	s.run(t)
	return s.ids
}

// sides is a set of the sides of a query box: bit i is the low side on axis i,
// and bit MaxDims+i the high side. A search needs no cells, only the sides that
// entries of the current subtree may still lie beyond.
type sides uint32

type rangeSearch struct {
	*params
	lo, hi []float64
	report bool
	count  int
	ids    []uint64
}

func (s *rangeSearch) run(t *Tree) {
	t.mustBePoint("low corner", s.lo)
	t.mustBePoint("high corner", s.hi)
	for axis := range s.lo {
		if !(s.lo[axis] <= s.hi[axis]) {
			return
		}
	}
	if t.Len() > 0 {
		axes := sides(1)<<s.dims - 1
		s.visit(t.root, axes|axes<<MaxDims)
	}
}

func (s *rangeSearch) visit(t subtree, open sides) {
	if open == 0 && !s.report {
		s.count += t.size
		return
	}
	if s.isLeaf(t) {
		s.scan(s.leaf(t), open)
		return
	}
	n := t.node()
	if n.bounds != nil && open != 0 {
		b := n.box(s.dims)
		lo, hi := b.lo(), b.hi()
		for axis := range lo {
			if lo[axis] > s.hi[axis] || hi[axis] < s.lo[axis] {
				return
			}
			open &^= sides(bit(lo[axis] >= s.lo[axis])|bit(hi[axis] <= s.hi[axis])<<MaxDims) << axis
		}
	}
	above, below := s.lo[n.axis] <= n.cut, n.cut <= s.hi[n.axis]
	if above {
		s.visit(n.kids[left], open&^(sides(bit(below))<<MaxDims<<n.axis))
	}
	if below {
		s.visit(n.kids[right], open&^(sides(bit(above))<<n.axis))
	}
}

func (s *rangeSearch) scan(l leaf, open sides) {
	if open == 0 {
		s.ids = append(s.ids, l.ids()...)
		return
	}
	for from := 0; from < l.size; from += blockSize {
		to := min(from+blockSize, l.size)
		in := lowBits(to - from)
		for axes := uint16(open | open>>MaxDims); axes != 0 && in != 0; axes &= axes - 1 {
			axis := bits.TrailingZeros16(axes)
			in &= between(l.column(axis)[from:to], s.lo[axis], s.hi[axis])
		}
		s.count += bits.OnesCount64(in)
		for ; s.report && in != 0; in &= in - 1 {
			s.ids = append(s.ids, l.ids()[from+bits.TrailingZeros64(in)])
		}
	}
}
