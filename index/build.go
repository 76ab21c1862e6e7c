package index

import (
	"math"
	"math/bits"
)

// Build returns a tree of the given entries: dims coordinates for each id. With
// no entries the tree is empty. The slices are neither modified nor retained,
// and the same input always gives the same tree.
func Build(dims int, coords []float64, ids []uint64, opts ...Option) (*Tree, error) {
	p, err := newParams(dims, opts)
	if err != nil {
		return nil, err
	}
	w := &worker{params: p}
	b, err := w.admit(coords, ids)
	if err != nil {
		return nil, err
	}
	return &Tree{params: p, root: w.build(b)}, nil
}

// build returns a subtree of the entries of b, which it only reads.
func (w *worker) build(b batch) subtree {
	if b.len() < w.sieveMin() {
		return w.buildExact(b)
	}
	// Sieve no deeper than it takes to get the buckets below sieveMin.
	height := min(w.skeletonHeight, bits.Len(uint(b.len()/w.sieveMin()))+1)
	sk := w.sampleSkeleton(b, height)
	buckets := w.sieve(b, sk)
	defer w.release(buckets.of.batch)
	return w.buildSkeleton(sk, 1, buckets)
}

// buildSkeleton turns position i of a skeleton into a node. Where the sample
// misled, it falls back on exact medians, so balance is certain.
func (w *worker) buildSkeleton(sk skeleton, i int, b sieved) subtree {
	if b.fork == unsorted {
		return w.build(b.entries())
	}
	lb, rb := b.halves()
	if b.len() <= w.leafSize || !w.balanced(lb.len(), rb.len()) {
		return w.buildExact(b.entries())
	}
	var l, r subtree
	w.both(b.len(),
		func(w *worker) { l = w.buildSkeleton(sk, 2*i, lb) },
		func(w *worker) { r = w.buildSkeleton(sk, 2*i+1, rb) })
	return w.join(sk[i], l, r)
}

// buildExact is the plain construction, with an exact median at every node.
func (w *worker) buildExact(b batch) subtree {
	if b.len() == 0 {
		return subtree{}
	}
	var space boxSpace
	ranks := w.rankAll(b.len())
	return w.buildRanked(&b, ranks, b.spread(&space, ranks), 0)
}

// buildRanked builds a subtree of the ranked entries. They lie within cell,
// which serves to choose the axis; turn settles a tie between axes.
func (w *worker) buildRanked(b *batch, ranks []rank, cell box, turn int) subtree {
	if len(ranks) <= w.leafSize {
		return w.gatherLeaf(b, ranks)
	}
	axis := cell.widest(turn)
	sp := w.median(b, ranks, axis)
	var kids [2]subtree
	var space boxSpace
	for side, half := range [2][]rank{ranks[:len(ranks)/2], ranks[len(ranks)/2:]} {
		var inner box
		if w.boxed(len(half)) {
			inner = b.spread(&space, half)
		} else {
			inner = space[:copy(space[:], cell)]
			inner.narrow(&sp, side)
		}
		kids[side] = w.buildRanked(b, half, inner, axis+1)
	}
	return w.join(sp, kids[left], kids[right])
}

// spread estimates the box of the ranked entries from a few dozen of them,
// which is enough to choose an axis.
func (b *batch) spread(space *boxSpace, ranks []rank) box {
	bounds := space.empty(b.dims)
	for i, step := 0, len(ranks)/32+1; i < len(ranks); i += step {
		point := b.point(ranks[i].entry)
		bounds.cover(point, point, 0)
	}
	return bounds
}

func (p *params) gatherLeaf(b *batch, ranks []rank) subtree {
	l := p.newLeaf(len(ranks), len(ranks)/8)
	dims := p.dims
	for axis := range dims {
		column, coords := l.column(axis)[:len(ranks)], b.coords[axis:]
		for i := range ranks {
			column[i] = coords[ranks[i].entry*dims]
		}
	}
	ids := l.ids()[:len(ranks)]
	for i := range ranks {
		ids[i] = b.ids[ranks[i].entry]
	}
	return l.subtree()
}

// rebuild returns a freshly built subtree of the entries of s and extra.
func (w *worker) rebuild(s subtree, extra batch) subtree {
	all := w.borrow(s.size() + extra.len())
	defer w.release(all)
	w.flatten(all.slice(0, s.size()), s)
	copy(all.coords[s.size()*w.dims:], extra.coords)
	copy(all.ids[s.size():], extra.ids)
	return w.build(all)
}

// flatten copies the entries of s to dst, which is of the same size.
func (w *worker) flatten(dst batch, s subtree) {
	switch {
	case s.size() == 0:
	case s.isLeaf():
		l := w.leaf(s)
		var packed [maxSlots]uint64
		for axis := range l.dims {
			pack(packed[:dst.len()], l.bits(axis), l.live)
			for i, x := range packed[:dst.len()] {
				dst.coords[i*l.dims+axis] = math.Float64frombits(x)
			}
		}
		pack(dst.ids, l.ids(), l.live)
	default:
		l, r := s.node().kid(left), s.node().kid(right)
		w.prefetch(l)
		w.prefetch(r)
		ldst, rdst := dst.slice(0, l.size()), dst.slice(l.size(), s.size())
		if s.size() < chunkSize {
			w.flatten(ldst, l)
			w.flatten(rdst, r)
			return
		}
		w.both(s.size(), func(w *worker) { w.flatten(ldst, l) }, func(w *worker) { w.flatten(rdst, r) })
	}
}
