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
	size := s.size + b.len()
	switch {
	case b.len() == 0:
		return s
	case size <= w.leafSize:
		return w.leafWith(s, &b.batch)
	case w.isLeaf(s):
		return w.rebuild(s, b.batch)
	}

	old := s.node()
	lb, rb := w.divide(s, b)
	if !w.balanced(old.kids[left].size+lb.len(), old.kids[right].size+rb.len()) {
		w.rebuilt += uint64(size)
		return w.rebuild(s, b.batch)
	}

	n := new(*old)
	if b.len() < forkMin {
		n.kids[left] = w.insert(old.kids[left], &lb)
		n.kids[right] = w.insert(old.kids[right], &rb)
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
		func(w *worker) { n.kids[left] = w.insert(n.kids[left], &lb) },
		func(w *worker) { n.kids[right] = w.insert(n.kids[right], &rb) })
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
		if kid := n.kids[side]; b.len() > 1 && p.boxed(kid.size) {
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

// leafWith returns a copy of the leaf s with the entries of b at its end.
func (p *params) leafWith(s subtree, b *batch) subtree {
	l := p.newLeaf(s.size + b.len())
	at := l.copyFrom(0, p.leaf(s), 0, s.size)
	for i := range b.ids {
		for axis, x := range b.point(i) {
			*l.at(axis, at+i) = x
		}
	}
	copy(l.ids()[at:], b.ids)
	return l.subtree()
}
