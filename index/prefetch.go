package index

// A large tree is far bigger than the cache, and a miss costs as much as a
// leaf scan. These hints overlap misses; none affects an answer.

import "unsafe"

const nodeSize = int(unsafe.Sizeof(node{}))

// prefetch starts to load a node, or all of a leaf.
func (p *params) prefetch(s subtree) {
	size := 1
	if s.isLeaf() {
		size = wordSize * (int(s.slots)*p.dims + mask(s.word).end())
	}
	prefetch(uintptr(s.ptr), size)
}

func prefetchWords(first *float64, n int) { prefetch(uintptr(unsafe.Pointer(first)), wordSize*n) }

// prefetchTwig starts to load all the nodes of kid, if it is the first subtree
// on its path with about twigLeaves leaves. Children are allocated before their
// parent, so those nodes tend to lie just below it in memory.
func (p *params) prefetchTwig(parent, kid subtree) {
	const twigLeaves = 32
	if most := twigLeaves * p.leafSize; parent.size() > most && kid.size() <= most {
		prefetch(uintptr(kid.ptr)-uintptr(twigLeaves*nodeSize), twigLeaves*nodeSize)
	}
}

// scoutSize is small enough that the leaves of as many entries stay in the cache.
const scoutSize = 32

// scout loads into the cache the paths that a batch of at most scoutSize entries
// will take through s. The recursion would wait for each miss in turn; here the
// entries descend in step, and their misses overlap.
func (p *params) scout(s subtree, b *batch) {
	if b.len() > scoutSize || s.isLeaf() {
		return
	}
	var at [scoutSize]*node
	for i := range b.ids {
		at[i] = s.node()
	}
	for descending := b.len(); descending > 0; {
		for i, id := range b.ids {
			if n := at[i]; n != nil {
				kid := n.kid(n.side(b.coords[i*b.dims+int(n.axis)], id))
				p.prefetch(kid)
				if at[i] = kid.node(); kid.isLeaf() {
					at[i] = nil
					descending--
				}
			}
		}
	}
}
