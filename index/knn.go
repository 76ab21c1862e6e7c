package index

import (
	"fmt"
	"math"
	"math/bits"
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

// search fills best with the entries nearest to q.
func (t *Tree) search(best []Neighbor, q []float64) {
	s := knnSearch{params: t.params, q: q, best: best, limit: math.Inf(1)}
	s.visit(t.root)
	s.sort()
}

// A knnSearch is a depth-first search that takes the nearer child first.
//
// Its bounds need no tolerance. A bound is summed like a distance, from terms
// that are no larger, and every rounded step is monotonic.
type knnSearch struct {
	*params
	q     []float64
	best  []Neighbor // once full, a heap with the worst on top
	found int
	limit float64 // no entry with a larger squared distance can be among the best

	gaps    [MaxDims]float64 // squared distance from q to the current cell, by axis
	squares [blockSize]float64
}

func (s *knnSearch) visit(t subtree) {
	if s.isLeaf(t) {
		s.scan(s.leaf(t))
		return
	}
	n := t.node()
	axis := n.axis % MaxDims
	offset := s.q[axis] - n.cut
	near := bit(offset > 0)
	if n.bounds != nil && s.found == len(s.best) {
		b := n.box(s.dims)
		if s.dismisses(b) {
			return
		}
		if b.hi()[axis] <= n.cut {
			near = left // the right lies all on the plane, and has the larger ids
		}
	}
	s.visit(n.kids[near])

	gap := square(offset)
	if gap > s.limit {
		return
	}
	outer := s.gaps[axis]
	s.gaps[axis] = gap
	sum := 0.0
	for _, g := range s.gaps[:s.dims] {
		sum += g
	}
	if sum <= s.limit {
		s.visit(n.kids[1-near])
	}
	s.gaps[axis] = outer
}

// dismisses reports whether no entry in b can displace the worst of the best.
func (s *knnSearch) dismisses(b box) bool {
	lo, hi := b.lo(), b.hi()
	sum := 0.0
	for axis, x := range s.q {
		sum += square(max(lo[axis]-x, x-hi[axis], 0))
	}
	return sum > s.limit || !Neighbor{b.minID(), math.Sqrt(sum)}.before(s.best[0])
}

func (s *knnSearch) scan(l leaf) {
	ids := l.ids()
	for from := 0; from < l.size; from += blockSize {
		for near := l.nearBlock(&s.squares, from, s.q, s.limit); near != 0; near &= near - 1 {
			if i := bits.TrailingZeros64(near) % blockSize; s.squares[i] <= s.limit {
				s.offer(Neighbor{ids[from+i], math.Sqrt(s.squares[i])})
			}
		}
	}
}

func (s *knnSearch) offer(c Neighbor) {
	switch {
	case s.found < len(s.best):
		s.best[s.found] = c
		if s.found++; s.found < len(s.best) {
			return
		}
		for i := len(s.best)/2 - 1; i >= 0; i-- {
			siftDown(s.best, i, s.best[i])
		}
	case c.before(s.best[0]):
		siftDown(s.best, 0, c)
	default:
		return
	}
	s.limit = squareLimit(s.best[0].Distance)
}

// squareLimit returns a number no less than any whose rounded root is at most
// d. Such a root is below d(1+2⁻⁵³), so its square is below d²(1+2⁻⁵¹); the
// rest of the factor absorbs the rounding here, and the addend underflow.
func squareLimit(d float64) float64 { return d*d*(1+0x1p-49) + 0x1p-1022 }

func (s *knnSearch) sort() {
	for last := len(s.best) - 1; last > 0; last-- {
		c := s.best[last]
		s.best[last] = s.best[0]
		siftDown(s.best[:last], 0, c)
	}
}

// siftDown puts c in place of heap[i].
func siftDown(heap []Neighbor, i int, c Neighbor) {
	for kid := 2*i + 1; kid < len(heap); i, kid = kid, 2*kid+1 {
		if kid+1 < len(heap) && heap[kid].before(heap[kid+1]) {
			kid++
		}
		if !c.before(heap[kid]) {
			break
		}
		heap[i] = heap[kid]
	}
	heap[i] = c
}
