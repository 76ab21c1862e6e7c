package index

import (
	"slices"
	"unsafe"
)

// Insert returns a version that also holds the given entries; t is unchanged.
// An entry that is already present is then there twice. The slices are neither
// modified nor retained.
func (t *Tree) Insert(coords []float64, ids []uint64) (*Tree, error) {
	w := &worker{params: t.params}
	b, err := w.admit(coords, ids)
	if err != nil {
		return nil, err
	}
	root := w.insert(t.root, whole(b))
	return &Tree{t.params, root, t.rebuilt + w.rebuilt}, nil
}

// insert returns s with the entries of b added. Dividing the batch gives the
// new size of each child before anything is copied, so the highest node to
// lose its balance is found on the way down, and nothing is rebuilt twice.
func (w *worker) insert(s subtree, b sieved) subtree {
	size := s.size() + b.len()
	switch {
	case b.len() == 0:
		return s
	case size <= w.leafSize:
		return w.leafWith(s, b)
	case s.isLeaf():
		return w.rebuild(s, b.entries())
	case !b.divisible():
		return w.sortFor(inserting, s, b, (*worker).insert)
	}

	old := s.node()
	lb, rb := b.divide(old)
	if l := old.kid(left).size() + lb.len(); !w.balanced(l, size-l) {
		w.rebuilt += uint64(size)
		return w.rebuild(s, b.entries())
	}

	n := new(*old)
	if b.len() >= forkMin {
		w.insertBoth(n, lb, rb)
	} else {
		if lb.len() > 0 {
			n.setKid(left, w.insert(old.kid(left), lb))
		}
		if rb.len() > 0 {
			n.setKid(right, w.insert(old.kid(right), rb))
		}
	}
	grown := subtree{unsafe.Pointer(n), uint64(size), interior}
	if n.bounds != nil {
		w.growBox(n, old, left, lb)
		w.growBox(n, old, right, rb)
	} else if w.boxed(size) {
		n.bounds = &w.boxOf(grown)[0]
	}
	return grown
}

// insertBoth is apart from insert so that small batches allocate no closures.
func (w *worker) insertBoth(n *node, lb, rb sieved) {
	w.both(lb.len()+rb.len(),
		func(w *worker) { n.setKid(left, w.insert(n.kid(left), lb)) },
		func(w *worker) { n.setKid(right, w.insert(n.kid(right), rb)) })
}

// growBox makes the box of n, a copy of old, cover the entries that were added on
// one side. A box that already does stays shared with old.
func (p *params) growBox(n, old *node, side int, added sieved) {
	if added.len() == 0 {
		return
	}
	if kid := n.kid(side); p.boxed(kid.size()) {
		// Boxes nest, so one that has not changed need not be read.
		if was := old.kid(side); was.isLeaf() || was.node().bounds != kid.node().bounds {
			b := kid.node().box(p.dims)
			n.cover(old, b.lo(), b.hi(), b.minID())
		}
		return
	}
	for i := added.from; i < added.to; i++ {
		point := added.of.point(i)
		n.cover(old, point, point, added.of.ids[i])
	}
}

// cover grows the box of n, which it first copies if it is still that of old.
func (n *node) cover(old *node, lo, hi []float64, id uint64) {
	b := n.box(len(lo))
	if b.covers(lo, hi, id) {
		return
	}
	if n.bounds == old.bounds {
		b = slices.Clone(b)
		n.bounds = &b[0]
	}
	b.cover(lo, hi, id)
}

// leafWith returns the leaf s with the entries of b added.
func (p *params) leafWith(s subtree, b sieved) subtree {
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
