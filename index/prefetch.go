package index

// A large tree is far bigger than the cache, and a miss costs as much as a
// leaf scan. These hints overlap misses; none affects an answer.

import "unsafe"

const nodeSize = int(unsafe.Sizeof(node{}))

// prefetch starts to load a node, or all of a leaf.
func (p *params) prefetch(s subtree) {
	size := 1
	if s.isLeaf() {
		size = wordSize * (s.slots*p.dims + mask(s.word).end())
	}
	prefetch(uintptr(s.ptr), size)
}

// prefetchKids starts to load the first line of each child of n.
func (n *node) prefetchKids() {
	prefetchEvery(uintptr(n.ptrs[left]), int(uintptr(n.ptrs[right])-uintptr(n.ptrs[left])), 2)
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

// prefetchFor starts to load what n entries on an errand will first need of a leaf.
func (l leaf) prefetchFor(why errand, n int) {
	switch end := l.live.end(); {
	case why == deleting:
		prefetchWords(l.at(l.dims, 0), end)
	case why == inserting && end+n <= l.slots:
		l.prefetchSlot(end)
		prefetchWords(l.at(l.dims, l.slots), 1)
	case why == inserting:
		prefetchWords(l.words, blockWords(l.slots, l.dims))
	}
}

// prefetchPoint starts to load the coordinates of the first entry with an id.
func (l leaf) prefetchPoint(id uint64) { l.prefetchSlot(matching(l.ids(), l.live, id).first()) }

func (l leaf) prefetchSlot(slot int) {
	prefetchEvery(uintptr(unsafe.Pointer(l.words))+uintptr(wordSize*slot), wordSize*l.slots, l.dims+1)
}
