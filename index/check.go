package index

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"
)

// Check verifies every invariant of the tree: sizes, the order of entries,
// weight balance and bounding boxes. It reads each entry once for each level.
func (t *Tree) Check() error {
	if t.Len() == 0 {
		return nil
	}
	c := checker{params: t.params}
	return c.check(t.root)
}

// A checker walks a tree and remembers the way from the root.
type checker struct {
	*params
	path []turn
}

type turn struct {
	at   *node
	side int
}

func (c *checker) check(s subtree) error {
	if s.size() <= 0 || s.ptr == nil {
		return c.errorf("is empty")
	}
	if s.isLeaf() {
		return c.checkLeaf(c.leaf(s))
	}
	n := s.node()
	l, r := n.kid(left).size(), n.kid(right).size()
	switch {
	case l+r != s.size():
		return c.errorf("has size %d, but children of %d and %d", s.size(), l, r)
	case s.size() <= c.leafSize:
		return c.errorf("is a node of only %d entries", s.size())
	case !c.balanced(l, r):
		return c.errorf("is out of balance, with children of %d and %d", l, r)
	case n.unsettled:
		return c.errorf("is still marked by a deletion")
	case int(n.axis) >= c.dims || nonFinite(n.cut):
		return c.errorf("splits axis %d at %v", n.axis, n.cut)
	case c.boxed(s.size()) != (n.bounds != nil):
		return c.errorf("has size %d and box %v", s.size(), n.box(c.dims))
	}
	if parent := len(c.path) - 1; parent >= 0 && n.bounds != nil && !c.path[parent].at.box(c.dims).coversBox(n.box(c.dims)) {
		return c.errorf("has a box that is not covered by the box at depth %d", parent)
	}
	for side := range 2 {
		c.path = append(c.path, turn{n, side})
		if err := c.check(n.kid(side)); err != nil {
			return err
		}
		c.path = c.path[:len(c.path)-1]
	}
	return nil
}

func (c *checker) checkLeaf(l leaf) error {
	switch claimed := atomic.LoadUint64(l.claimed()); {
	case l.live.count() > c.leafSize:
		return c.errorf("is a leaf of %d entries", l.live.count())
	case uint64(l.live.end()) > min(claimed, uint64(l.slots)):
		return c.errorf("has an entry in slot %d, and %d of %d are claimed", l.live.end()-1, claimed, l.slots)
	}
	point := make([]float64, c.dims)
	for slot := range l.live.all() {
		if l.point(point, slot); slices.ContainsFunc(point, nonFinite) {
			return c.errorf("has a coordinate that is not finite")
		}
	}
	var space boxSpace
	bounds := space.empty(c.dims)
	bounds.coverLeaf(l)
	for depth, t := range c.path {
		n := t.at
		if n.bounds != nil && !n.box(c.dims).coversBox(bounds) {
			return c.errorf("is not covered by the box at depth %d", depth)
		}
		for slot := range l.live.all() {
			x, id := *l.at(int(n.axis), slot), l.ids()[slot]
			order := cmp.Or(cmp.Compare(x, n.cut), cmp.Compare(id, n.tie))
			if bit(order >= 0) != t.side && (order != 0 || !n.straddles) {
				return c.errorf("has id %d on the wrong side of the splitter at depth %d", id, depth)
			}
		}
	}
	return nil
}

func (c *checker) errorf(format string, args ...any) error {
	way := "root"
	for _, t := range c.path {
		way += [2]string{".left", ".right"}[t.side]
	}
	return fmt.Errorf("index: the subtree at %s %s", way, fmt.Sprintf(format, args...))
}
