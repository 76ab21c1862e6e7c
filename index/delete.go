package index

import "slices"

// Delete returns a version without the given entries; t is unchanged. Each
// removes one entry with the same point and id, and is ignored if there is
// none. The slices are neither modified nor retained.
func (t *Tree) Delete(coords []float64, ids []uint64) (*Tree, error) {
	w := &worker{params: t.params}
	b, err := w.admit(coords, ids)
	if err != nil {
		return nil, err
	}
	// Entries may be absent, so sizes are known only once the leaves have been
	// searched. Hence two rounds: one removes, and the next restores balance.
	root := w.settle(w.remove(t.root, &sieved{batch: b.clone()}))
	return &Tree{t.params, root, t.rebuilt + w.rebuilt}, nil
}

// remove returns s without the entries of b, or s itself if it holds none of
// them. It marks the paths to the nodes that it leaves out of balance.
func (w *worker) remove(s subtree, b *sieved) subtree {
	if b.len() == 0 || s.size == 0 {
		return s
	}
	if w.isLeaf(s) {
		return w.leafWithout(s, &b.batch)
	}

	old := s.node()
	var l, r subtree
	switch lb, rb := w.divide(s, b); {
	case old.straddles:
		l, r = w.removeStraddling(old, lb, rb)
	case b.len() < forkMin:
		l, r = w.remove(old.kids[left], &lb), w.remove(old.kids[right], &rb)
	default:
		l, r = w.removeBoth(old, lb, rb)
	}

	size := l.size + r.size
	if size == s.size {
		return s
	}
	if size <= w.leafSize {
		return w.mergeLeaves(l, r)
	}
	n := &node{kids: [2]subtree{l, r}, splitter: old.splitter}
	if w.boxed(size) {
		n.bounds = old.bounds
	}
	// A child that the batch did not reach is settled, and is not worth a cache miss.
	n.unsettled = old.unsettled || !w.balanced(l.size, r.size) ||
		l != old.kids[left] && w.isUnsettled(l) || r != old.kids[right] && w.isUnsettled(r)
	return n.subtree()
}

// removeBoth is apart from remove so that small batches allocate no closures.
func (w *worker) removeBoth(n *node, lb, rb sieved) (l, r subtree) {
	w.both(lb.len()+rb.len(),
		func(w *worker) { l = w.remove(n.kids[left], &lb) },
		func(w *worker) { r = w.remove(n.kids[right], &rb) })
	return l, r
}

// removeStraddling handles a node whose splitter has equals on both sides. They
// are divided to the right, so each is first tried alone on the left.
func (w *worker) removeStraddling(n *node, lb, rb sieved) (l, r subtree) {
	l = w.remove(n.kids[left], &lb)
	rest := batch{dims: w.dims}
	for i, id := range rb.ids {
		if id == n.tie && rb.point(i)[n.axis] == n.cut {
			before := l.size
			if l = w.remove(l, &sieved{batch: rb.slice(i, i+1)}); l.size < before {
				continue
			}
		}
		rest.coords, rest.ids = append(rest.coords, rb.point(i)...), append(rest.ids, id)
	}
	return l, w.remove(n.kids[right], &sieved{batch: rest})
}

func (p *params) isUnsettled(s subtree) bool { return !p.isLeaf(s) && s.node().unsettled }

// settle rebuilds the highest nodes that remove left out of balance. Marked
// nodes are copies that no version can reach yet, so it changes them in place.
func (w *worker) settle(s subtree) subtree {
	if !w.isUnsettled(s) {
		return s
	}
	n := s.node()
	if !w.balanced(n.kids[left].size, n.kids[right].size) {
		w.rebuilt += uint64(s.size)
		return w.rebuild(s, batch{})
	}
	n.unsettled = false
	if l, r := n.kids[left], n.kids[right]; w.isUnsettled(l) && w.isUnsettled(r) {
		w.both(s.size,
			func(w *worker) { n.kids[left] = w.settle(l) },
			func(w *worker) { n.kids[right] = w.settle(r) })
	} else {
		n.kids = [2]subtree{w.settle(l), w.settle(r)}
	}
	return s
}

// leafWithout returns a copy of the leaf s without the entries of b, or s
// itself if it holds none of them.
func (p *params) leafWithout(s subtree, b *batch) subtree {
	old := p.leaf(s)
	ids := old.ids()
	gone := make([]int, 0, 64)
	for j, id := range b.ids {
		for i := range ids {
			if ids[i] == id && old.holds(i, b.point(j)) && !slices.Contains(gone, i) {
				gone = append(gone, i)
				break
			}
		}
	}
	switch len(gone) {
	case 0:
		return s
	case s.size:
		return subtree{}
	}
	slices.Sort(gone)
	l := p.newLeaf(s.size - len(gone))
	at, from := 0, 0
	for _, i := range gone {
		at, from = l.copyFrom(at, old, from, i), i+1
	}
	l.copyFrom(at, old, from, s.size)
	return l.subtree()
}

func (p *params) mergeLeaves(a, b subtree) subtree {
	if a.size == 0 {
		return b
	}
	if b.size == 0 {
		return a
	}
	l := p.newLeaf(a.size + b.size)
	l.copyFrom(l.copyFrom(0, p.leaf(a), 0, a.size), p.leaf(b), 0, b.size)
	return l.subtree()
}
