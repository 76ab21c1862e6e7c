package index

// The shape of a tree, which Check verifies:
//
//  1. A subtree is a leaf exactly when it holds at most φ entries. Only the
//     root may be empty.
//  2. A node orders entries by (coordinate on its axis, id). Those on its left
//     are below its splitter, and those on its right are not. If the node
//     straddles, entries equal to the splitter may lie on either side; that
//     takes entries that share an id.
//  3. Siblings are in weight balance, so the height is logarithmic.
//  4. A node has a box exactly when it is large enough (params.boxed), and the
//     box covers every entry and every box below it.
//  5. No node or box that a Tree can reach is ever written again. leaf.go has the
//     rules for leaves.

import "unsafe"

const (
	left  = 0
	right = 1

	wordSize = 8 // bytes in a coordinate or an id
)

// A subtree refers to a node or to a leaf. It has the size of either, so counting
// a subtree whole does not touch it. The zero value is an empty leaf.
type subtree struct {
	ptr   unsafe.Pointer
	word  uint64 // a node's size, or a leaf's mask
	slots int    // in a leaf's block, or interior
}

// interior marks a subtree as a node.
const interior = maxSlots + 1

func (s subtree) isLeaf() bool { return s.slots != interior }

func (s subtree) size() int {
	if s.isLeaf() {
		return mask(s.word).count()
	}
	return int(s.word)
}

func (s subtree) node() *node { return (*node)(s.ptr) }

// A node is an interior node. It has the fields of its children apart, so as to
// fill just one 64-byte cache line.
type node struct {
	ptrs   [2]unsafe.Pointer
	bounds *float64 // the first word of the box, or nil
	words  [2]uint64
	splitter
}

func (n *node) kid(side int) subtree { return subtree{n.ptrs[side], n.words[side], int(n.slots[side])} }

func (n *node) setKid(side int, s subtree) {
	n.ptrs[side], n.words[side], n.slots[side] = s.ptr, s.word, uint8(s.slots)
}

// A splitter divides entries in the order (coordinate on axis, id).
type splitter struct {
	cut       float64
	tie       uint64
	axis      uint8
	straddles bool // see invariant 2

	// These are the node's, and lie here because Go would pad the space.
	slots     [2]uint8
	unsettled bool // between the rounds of a deletion: out of balance here or below
}

// side returns the side on which an entry is inserted, given its coordinate on
// the splitter's axis. Equality is rare, so only that test is a branch.
func (s *splitter) side(x float64, id uint64) int {
	if x == s.cut {
		return bit(id >= s.tie)
	}
	return bit(x > s.cut)
}

// bit compiles to a flag move, not a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (n *node) subtree() subtree {
	return subtree{unsafe.Pointer(n), uint64(n.kid(left).size() + n.kid(right).size()), interior}
}

// box returns the node's box, or nil if it has none.
func (n *node) box(dims int) box {
	if n.bounds == nil {
		return nil
	}
	return unsafe.Slice(n.bounds, boxWords(dims))
}

// join returns a new node over two subtrees.
func (p *params) join(sp splitter, l, r subtree) subtree {
	n := &node{splitter: sp}
	n.setKid(left, l)
	n.setKid(right, r)
	s := n.subtree()
	if p.boxed(s.size()) {
		n.bounds = &p.boxOf(s)[0]
	}
	return s
}
