package index

// A candidate is a subtree, or the nearest entry that an opened leaf has left.
type candidate struct {
	key      Neighbor
	in       subtree
	at       int   // where a subtree is in cells, or an opened leaf in distances
	entry    int32 // the entry's slot
	isEntry  bool
	crossing bool // whether the region has yet to decide
}

// before orders by key. Equal keys, which take a repeated id, go entries first
// and then smaller subtrees, so that such a pile is searched depth first.
func (c *candidate) before(o *candidate) bool {
	if c.key != o.key {
		return c.key.before(o.key)
	}
	return !o.isEntry && (c.isEntry || c.in.size() < o.in.size())
}

// A frontier is the priority queue of a best-first search: a heap, and one
// candidate in hand. Most often the next to leave has only just come, and then it
// never enters the heap.
type frontier struct {
	heap    []candidate
	hand    candidate
	holding bool
}

func (f *frontier) empty() bool { return !f.holding && len(f.heap) == 0 }

func (f *frontier) push(c candidate) {
	if !f.holding {
		f.hand, f.holding = c, true
		return
	}
	if c.before(&f.hand) {
		f.hand, c = c, f.hand
	}
	f.heap = append(f.heap, c)
	f.siftUp(len(f.heap)-1, c)
}

func (f *frontier) pop() candidate {
	if !f.holding {
		last := len(f.heap) - 1
		f.hand, f.heap = f.heap[last], f.heap[:last]
	}
	if f.holding = false; len(f.heap) == 0 || f.hand.before(&f.heap[0]) {
		return f.hand
	}
	// The hole at the top sinks to the bottom, and the hand refills it from there.
	top, i := f.heap[0], 0
	for kid := 1; kid < len(f.heap); i, kid = kid, 2*kid+1 {
		kid += bit(kid+1 < len(f.heap) && f.heap[kid+1].before(&f.heap[kid]))
		f.heap[i] = f.heap[kid]
	}
	f.siftUp(i, f.hand)
	return top
}

func (f *frontier) siftUp(i int, c candidate) {
	for ; i > 0 && c.before(&f.heap[(i-1)/2]); i = (i - 1) / 2 {
		f.heap[i] = f.heap[(i-1)/2]
	}
	f.heap[i] = c
}
