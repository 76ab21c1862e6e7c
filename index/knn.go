package index

import (
	"fmt"
	"math"
	"slices"
)

// A Neighbor is an entry's id and its distance from a query point.
type Neighbor struct {
	ID uint64
	// Distance is the square root of the sum, in axis order, of the squared
	// differences, with each step rounded to float64. It is +Inf if the sum
	// overflows, which takes a difference beyond 1e153.
	Distance float64
}

func (a Neighbor) before(b Neighbor) bool {
	return a.Distance < b.Distance || a.Distance == b.Distance && a.ID < b.ID
}

// KNN appends to dst the k entries nearest to q, or all if there are fewer, in
// order of (distance, id). It appends nothing if k is not positive or q has a
// NaN, and panics unless q has Dims coordinates.
func (t *Tree) KNN(dst []Neighbor, q []float64, k int) []Neighbor {
	t.mustBePoint("query point", q)
	if k = min(k, t.Len()); k <= 0 || slices.ContainsFunc(q, math.IsNaN) {
		return dst
	}
	dst = slices.Grow(dst, k)[:len(dst)+k]
	t.search(dst[len(dst)-k:], q)
	return dst
}

func (t *Tree) mustBePoint(what string, point []float64) {
	if len(point) != t.dims {
		panic(fmt.Sprintf("index: %s has %d coordinates; the tree has %d dimensions", what, len(point), t.dims))
	}
}

// search fills dst with the entries nearest to q.
func (t *Tree) search(dst []Neighbor, q []float64) {
	var s knnSearch
	s.params, s.q = t.params, q
	s.best.reset(dst)
	s.visit(t.root)
	s.best.finish()
}

// A knnSearch is a depth-first search that takes the nearer child first. Most end
// within a few leaves, and steer by splitting planes alone: for them a box is only
// a cache miss. A search turns wary, and steers by boxes, once it has lasted longer
// or has found q to lie far from its first leaf.
//
// Its bounds need no tolerance. A bound is summed like a distance, from terms
// that are no larger, and every rounded step is monotonic.
type knnSearch struct {
	*params
	q       []float64
	wary    bool
	scanned int              // leaves
	gaps    [MaxDims]float64 // squared distance from q to the current cell, by axis
	squares [maxSlots]float64
	best    ranking
}

// easySearch is how many leaves a search scans before it turns wary.
const easySearch = 8

func (s *knnSearch) visit(t subtree) {
	switch {
	case t.isLeaf():
		s.scan(s.leaf(t))
	case !s.wary || !s.boxed(t.size()):
		s.byPlane(t)
	default:
		if reach, _ := reaches(s.q, t.node(), t.node()); s.mayImprove(t.node(), reach) {
			s.byBoxes(t)
		}
	}
}

// byPlane searches a node, first on the side of its plane where q lies.
func (s *knnSearch) byPlane(t subtree) {
	n := t.node()
	axis := n.axis % MaxDims
	offset := s.q[axis] - n.cut
	side := bit(offset > 0)
	near, far := n.kid(side), n.kid(1-side)
	if s.scanned == 0 {
		s.prefetchTwig(t, near)
	}
	if n.prefetchKids(); near.isLeaf() {
		s.prefetch(near)
	}
	if far.isLeaf() && !s.wary {
		prefetchWords((*float64)(far.ptr), far.slots*s.dims) // its ids are seldom needed
	}
	s.visit(near)

	gap := square(offset)
	if gap > s.best.limit {
		return
	}
	outer := s.gaps[axis]
	s.gaps[axis] = max(gap, outer) // a box may have put the cell further off
	sum := 0.0
	for _, g := range s.gaps[:s.dims] {
		sum += g
	}
	if sum <= s.best.limit {
		s.visit(far)
	}
	s.gaps[axis] = outer
}

// byBoxes searches a node with a box, first in the child whose own box is nearer.
func (s *knnSearch) byBoxes(t subtree) {
	n := t.node()
	near, far := n.kid(left), n.kid(right)
	if !s.boxed(min(near.size(), far.size())) {
		outer, b := s.gaps, n.box(s.dims)
		for axis, x := range s.q {
			s.gaps[axis] = b.gap(axis, x)
		}
		s.byPlane(t)
		s.gaps = outer
		return
	}
	near.node().prefetchKids()
	far.node().prefetchKids()
	toNear, toFar := reaches(s.q, near.node(), far.node())
	// A tie goes to the left, where a pile has its smaller ids.
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if s.mayImprove(near.node(), toNear) {
		s.byBoxes(near)
	}
	if s.mayImprove(far.node(), toFar) {
		s.byBoxes(far)
	}
}

// mayImprove reports whether a node, whose box is at the squared distance reach, can
// hold an entry that is among the best.
func (s *knnSearch) mayImprove(n *node, reach float64) bool {
	return reach <= s.best.limit && Neighbor{n.box(s.dims).minID(), math.Sqrt(reach)}.before(s.best.worst)
}

func (s *knnSearch) scan(l leaf) {
	if hits := near(&s.squares, l, s.q, s.best.limit); hits != 0 {
		s.best.offer(s.squares[:l.live.end()], l.ids(), hits)
	}
	if s.scanned++; s.scanned == easySearch || s.scanned == 1 && s.isRemote(l) {
		s.wary = true
	}
}

// isRemote guesses whether q is far from the leaf just scanned, for the leaf's size:
// any two of its entries are then about equally far away.
func (s *knnSearch) isRemote(l leaf) bool {
	a, b := s.squares[l.live.first()], s.squares[l.live.end()-1]
	return math.Abs(a-b) < a/16
}
