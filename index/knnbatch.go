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
	b := batch{slices.Clone(queries), make([]uint64, len(queries)/t.dims), t.dims}
	for i := range b.ids {
		b.ids[i] = uint64(i)
	}
	start := len(dst)
	dst = slices.Grow(dst, k*b.len())[:start+k*b.len()]
	job := knnBatch{t, dst[start:], k}
	job.answer(&worker{params: t.params}, t.root, sieved{batch: b})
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

func (j *knnBatch) answer(w *worker, s subtree, b sieved) {
	// Searches this close together share most of what they could.
	const group = 16
	if b.len() <= group {
		for i, at := range b.ids {
			j.tree.search(j.answers[int(at)*j.k:][:j.k], b.point(i))
		}
		return
	}
	var lb, rb sieved
	kids := [2]subtree{s, s}
	if s.isLeaf() {
		// The tree has no more order to give, but the work can still be shared.
		lb.batch, rb.batch = b.slice(0, b.len()/2), b.slice(b.len()/2, b.len())
	} else {
		lb, rb = w.divide(s, &b)
		kids = [2]subtree{s.node().kid(left), s.node().kid(right)}
	}
	// A query is as much work as several entries of an update.
	w.both(8*b.len(),
		func(w *worker) { j.answer(w, kids[left], lb) },
		func(w *worker) { j.answer(w, kids[right], rb) })
}
