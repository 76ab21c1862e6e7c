package index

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
	root := w.settle(w.remove(t.root, whole(b)))
	return &Tree{t.params, root, t.rebuilt + w.rebuilt}, nil
}

// remove returns s without the entries of b, or s itself if it holds none of
// them. It marks the paths to the nodes that it leaves out of balance.
func (w *worker) remove(s subtree, b sieved) subtree {
	switch {
	case b.len() == 0:
		return s
	case s.isLeaf():
		return w.leafWithout(s, b)
	case !b.divisible():
		return w.sortFor(deleting, s, b, (*worker).remove)
	}

	old := s.node()
	var l, r subtree
	switch lb, rb := b.divide(old); {
	case old.straddles:
		l, r = w.removeStraddling(old, lb, rb)
	case b.len() < forkMin:
		l, r = w.remove(old.kid(left), lb), w.remove(old.kid(right), rb)
	default:
		l, r = w.removeBoth(old, lb, rb)
	}

	size := l.size() + r.size()
	switch {
	case size == s.size():
		return s
	case l.size() == 0:
		return r
	case r.size() == 0:
		return l
	case size <= w.leafSize:
		return w.mergeLeaves(w.leaf(l), w.leaf(r))
	}
	n := &node{splitter: old.splitter}
	n.setKid(left, l)
	n.setKid(right, r)
	if w.boxed(size) {
		n.bounds = old.bounds
	}
	// A child that the batch did not reach is settled, and is not worth a cache miss.
	n.unsettled = old.unsettled || !w.balanced(l.size(), r.size()) ||
		l != old.kid(left) && l.isUnsettled() || r != old.kid(right) && r.isUnsettled()
	return n.subtree()
}

// removeBoth is apart from remove so that small batches allocate no closures.
func (w *worker) removeBoth(n *node, lb, rb sieved) (l, r subtree) {
	w.both(lb.len()+rb.len(),
		func(w *worker) { l = w.remove(n.kid(left), lb) },
		func(w *worker) { r = w.remove(n.kid(right), rb) })
	return l, r
}

// removeStraddling handles a node whose splitter has equals on both sides. They
// are divided to the right, so each is first tried alone on the left.
func (w *worker) removeStraddling(n *node, lb, rb sieved) (l, r subtree) {
	l = w.remove(n.kid(left), lb)
	all, rest := rb.entries(), batch{dims: w.dims}
	for i, id := range all.ids {
		if id == n.tie && all.point(i)[n.axis] == n.cut {
			before := l.size()
			if l = w.remove(l, whole(all.slice(i, i+1))); l.size() < before {
				continue
			}
		}
		rest.coords, rest.ids = append(rest.coords, all.point(i)...), append(rest.ids, id)
	}
	return l, w.remove(n.kid(right), whole(rest))
}

func (s subtree) isUnsettled() bool { return !s.isLeaf() && s.node().unsettled }

// settle dissolves the highest nodes that remove left out of balance. Marked
// nodes are copies that no version can reach yet, so it changes them in place.
func (w *worker) settle(s subtree) subtree {
	if !s.isUnsettled() {
		return s
	}
	n := s.node()
	if !w.balanced(n.kid(left).size(), n.kid(right).size()) {
		return w.dissolve(n)
	}
	n.unsettled = false
	if l, r := n.kid(left), n.kid(right); l.isUnsettled() && r.isUnsettled() {
		w.both(s.size(),
			func(w *worker) { n.setKid(left, w.settle(l)) },
			func(w *worker) { n.setKid(right, w.settle(r)) })
	} else {
		n.setKid(left, w.settle(l))
		n.setKid(right, w.settle(r))
	}
	return s
}

// dissolve drops a node that is out of balance, and inserts the entries of its
// smaller child into the larger. Deletions that empty whole regions then move what
// little is left there, where a rebuild would move all that they did not touch.
func (w *worker) dissolve(n *node) subtree {
	small := bit(n.kid(left).size() > n.kid(right).size())
	strays := w.borrow(n.kid(small).size())
	defer w.release(strays)
	w.flatten(strays, n.kid(small))
	w.rebuilt += uint64(strays.len())
	return w.insert(w.settle(n.kid(1-small)), whole(strays))
}

// leafWithout returns the leaf s without the entries of b.
func (p *params) leafWithout(s subtree, b sieved) subtree {
	l := p.leaf(s)
	for i := b.from; i < b.to && l.live != 0; i++ {
		for slot := range matching(l.ids(), l.live, b.of.ids[i]).all() {
			if l.holds(slot, b.of.point(i)) {
				l.live &^= 1 << slot
				break
			}
		}
	}
	switch size := l.live.count(); {
	case size == s.size():
		return s
	case size == 0 || l.slots > size+size/3+minSlots:
		// That is more room than an insertion gives, so the two do not undo each other's work.
		return p.mergeLeaves(l, leaf{})
	}
	return l.subtree()
}

// mergeLeaves returns the entries of two leaves in a new block.
func (p *params) mergeLeaves(a, b leaf) subtree {
	size := a.live.count() + b.live.count()
	if size == 0 {
		return subtree{}
	}
	l := p.newLeaf(size, size/8)
	l.copyFrom(0, a)
	l.copyFrom(a.live.count(), b)
	return l.subtree()
}
