package index

import (
	"fmt"
	"slices"
)

// KNNBatch answers [Tree.KNN] for each of the points in queries, and appends the
// answers to dst in the same order, min(k, Len) neighbors for each. It uses all
// of the tree's parallelism. Queries must be finite.
func (t *Tree) KNNBatch(dst []Neighbor, queries []float64, k int) ([]Neighbor, error) {
	if len(queries)%t.dims != 0 {
		return dst, fmt.Errorf("index: got %d coordinates for queries of %d dimensions", len(queries), t.dims)
	}
	if i := slices.IndexFunc(queries, nonFinite); i >= 0 {
		return dst, fmt.Errorf("index: query %d: coordinate %d is %v; coordinates must be finite",
			i/t.dims, i%t.dims, queries[i])
	}
	if k = min(k, t.Len()); k <= 0 {
		return dst, nil
	}
	b := batch{queries, make([]uint64, len(queries)/t.dims), t.dims}
	for i := range b.ids {
		b.ids[i] = uint64(i)
	}
	start := len(dst)
	dst = slices.Grow(dst, k*b.len())[:start+k*b.len()]
	job := knnBatch{t, dst[start:], k}
	job.answer(&worker{params: t.params}, t.root, whole(b))
	return dst, nil
}

// A knnBatch sieves its queries through the tree as an update would, so that
// consecutive searches find each other's nodes and leaves in the cache. The id
// of a query is its position.
type knnBatch struct {
	tree    *Tree
	answers []Neighbor
	k       int
}

func (j *knnBatch) answer(w *worker, s subtree, b sieved) subtree {
	// Searches this close together share most of what they could.
	const group = 16
	var lb, rb sieved
	l, r := s, s
	switch {
	case b.len() <= group:
		for i := b.from; i < b.to; i++ {
			j.tree.search(j.answers[int(b.of.ids[i])*j.k:][:j.k], b.of.point(i))
		}
		return s
	case s.isLeaf():
		// The tree has no more order to give, but the work can still be shared.
		lb, rb = b.at(b.from + b.len()/2)
	case !b.divisible():
		return w.sortFor(searching, s, b, j.answer)
	default:
		lb, rb = b.halves()
		l, r = s.node().kid(left), s.node().kid(right)
	}
	// A query is as much work as several entries of an update.
	w.both(8*b.len(), func(w *worker) { j.answer(w, l, lb) }, func(w *worker) { j.answer(w, r, rb) })
	return s
}
