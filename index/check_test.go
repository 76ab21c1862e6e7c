package index

import (
	"math"
	"testing"
)

func TestCheckFindsDamage(t *testing.T) {
	m := (&source{random: seeded(t), dims: 2, shape: uniform}).draw(1000)
	firstLeaf := func(tree *Tree) leaf {
		s := tree.root
		for !s.isLeaf() {
			s = s.node().kid(left)
		}
		return tree.leaf(s)
	}
	for want, damage := range map[string]func(*Tree, *node){
		"has size 1001":           func(tree *Tree, _ *node) { tree.root.word++ },
		"root.left is empty":      func(_ *Tree, n *node) { n.ptrs[left] = nil },
		"out of balance":          func(_ *Tree, n *node) { n.words = [2]uint64{900, 100} },
		"marked by a deletion":    func(_ *Tree, n *node) { n.unsettled = true },
		"splits axis 2":           func(_ *Tree, n *node) { n.axis = 2 },
		"has size 1000 and box":   func(_ *Tree, n *node) { n.bounds = nil },
		"wrong side":              func(_ *Tree, n *node) { n.cut /= 2 },
		"not covered by the box":  func(_ *Tree, n *node) { n.box(2).hi()[0] = 0.9 },
		"by the box at depth 0":   func(_ *Tree, n *node) { n.box(2).setMinID(1) },
		"and 3 of 63 are claimed": func(tree *Tree, _ *node) { *firstLeaf(tree).claimed() = 3 },
		"is a leaf of 62":         func(tree *Tree, _ *node) { tree.root, tree.leafSize = firstLeaf(tree).subtree(), 61 },
		"is a node of only 1000":  func(tree *Tree, _ *node) { tree.leafSize = 1000 },
		"has a box that is not":   func(_ *Tree, n *node) { n.kid(left).node().box(2).hi()[1] = 2 },
		"that is not finite":      func(tree *Tree, _ *node) { firstLeaf(tree).column(1)[0] = math.NaN() },
	} {
		tree := m.build(t)
		damage(tree, tree.root.node())
		requireError(t, tree.Check(), want)
	}
}
