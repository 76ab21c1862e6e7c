package index

import "slices"

// Insert returns a version that also holds the given entries; t is unchanged.
// An entry that is already present is then there twice. The slices are neither
// modified nor retained.
func (t *Tree) Insert(coords []float64, ids []uint64) (*Tree, error) {
	w := &worker{params: t.params}
	b, err := w.admit(coords, ids)
	if err != nil {
		return nil, err
	}
	root := w.insert(t.root, &sieved{batch: b.clone()})
	return &Tree{t.params, root, t.rebuilt + w.rebuilt}, nil
}

// insert returns s with the entries of b added. Dividing the batch gives the
// new size of each child before anything is copied, so the highest node to
// lose its balance is found on the way down, and nothing is rebuilt twice.
func (w *worker) insert(s subtree, b *sieved) subtree {
	size := s.size() + b.len()
	switch {
	case b.len() == 0:
		return s
	case size <= w.leafSize:
		return w.leafWith(s, &b.batch)
	case s.isLeaf():
		return w.rebuild(s, b.batch)
	}

	old := s.node()
	lb, rb := w.divide(s, b)
	if !w.balanced(old.kid(left).size()+lb.len(), old.kid(right).size()+rb.len()) {
		w.rebuilt += uint64(size)
		return w.rebuild(s, b.batch)
	}

	n := new(*old)
	if b.len() < forkMin {
		n.setKid(left, w.insert(old.kid(left), &lb))
		n.setKid(right, w.insert(old.kid(right), &rb))
	} else {
		w.insertBoth(n, lb, rb)
	}
	if w.boxed(size) {
		w.growBox(n, &lb.batch, &rb.batch)
	}
	return n.subtree()
}

// insertBoth is apart from insert so that small batches allocate no closures.
func (w *worker) insertBoth(n *node, lb, rb sieved) {
	w.both(lb.len()+rb.len(),
		func(w *worker) { n.setKid(left, w.insert(n.kid(left), &lb)) },
		func(w *worker) { n.setKid(right, w.insert(n.kid(right), &rb)) })
}

// growBox makes the box of n cover what was added to each child. A box that
// already does stays shared with the previous version.
func (p *params) growBox(n *node, lb, rb *batch) {
	if n.bounds == nil {
		n.bounds = &p.boxOf(n.subtree())[0]
		return
	}
	var space boxSpace
	added := space.empty(p.dims)
	for side, b := range [2]*batch{lb, rb} {
		if kid := n.kid(side); b.len() > 1 && p.boxed(kid.size()) {
			added.coverBox(kid.node().box(p.dims))
		} else {
			added.coverBatch(*b)
		}
	}
	if old := n.box(p.dims); !old.covers(added) {
		grown := slices.Clone(old)
		grown.coverBox(added)
		n.bounds = &grown[0]
	}
}

// leafWith returns the leaf s with the entries of b added.
func (p *params) leafWith(s subtree, b *batch) subtree {
	l := p.leaf(s)
	first, ok := l.claim(b.len())
	if !ok {
		// A leaf that has filled once is likely to again, and gets more room than a new one.
		old := l
		first = old.live.count()
		l = p.newLeaf(first+b.len(), first/4)
		l.copyFrom(0, old)
	}
	l.fill(first, b)
	l.live |= firstSlots(b.len()) << first
	return l.subtree()
}
