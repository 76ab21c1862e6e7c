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

// A knnSearch is a depth-first search that takes the nearer child first.
//
// Its bounds need no tolerance. A bound is summed like a distance, from terms
// that are no larger, and every rounded step is monotonic.
type knnSearch struct {
	*params
	q       []float64
	scanned int              // leaves
	gaps    [MaxDims]float64 // squared distance from q to the current cell, by axis
	squares [maxSlots]float64
	best    ranking
}

// easySearch is how many leaves a search scans before it consults boxes. Most
// searches end sooner, and for them a box is only a cache miss.
const easySearch = 8

func (s *knnSearch) visit(t subtree) {
	if t.isLeaf() {
		s.scan(s.leaf(t))
		return
	}
	n := t.node()
	axis := n.axis % MaxDims
	offset := s.q[axis] - n.cut
	near := bit(offset > 0)
	if s.scanned >= easySearch && n.bounds != nil {
		b := n.box(s.dims)
		if s.dismisses(b) {
			return
		}
		if b.hi()[axis] <= n.cut {
			near = left // the right lies all on the plane, and has the larger ids
		}
	}
	if s.scanned == 0 {
		s.prefetchTwig(t, n.kid(near))
	}
	s.prefetch(n.kid(near))
	s.prefetch(n.kid(1 - near))
	s.visit(n.kid(near))

	gap := square(offset)
	if gap > s.best.limit {
		return
	}
	outer := s.gaps[axis]
	s.gaps[axis] = gap
	sum := 0.0
	for _, g := range s.gaps[:s.dims] {
		sum += g
	}
	if sum <= s.best.limit {
		s.visit(n.kid(1 - near))
	}
	s.gaps[axis] = outer
}

// dismisses reports whether no entry in b can be among the best.
func (s *knnSearch) dismisses(b box) bool {
	lo, hi := b.lo(), b.hi()
	sum := 0.0
	for axis, x := range s.q {
		sum += square(positive(lo[axis]-x) + positive(x-hi[axis]))
	}
	return sum > s.best.limit || !Neighbor{b.minID(), math.Sqrt(sum)}.before(s.best.worst)
}

// positive is max(x, 0) without the cost of allowing for NaN.
func positive(x float64) float64 {
	b := math.Float64bits(x)
	return math.Float64frombits(b &^ uint64(int64(b)>>63))
}

func (s *knnSearch) scan(l leaf) {
	s.scanned++
	if hits := near(&s.squares, l, s.q, s.best.limit); hits != 0 {
		s.best.offer(s.squares[:l.live.end()], l.ids(), hits)
	}
}
