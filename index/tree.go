package index

import "unsafe"

// A Tree is one immutable version of a set of entries. It is made by [Build] or a
// [Builder], and all its methods are safe for concurrent use.
type Tree struct {
	*params
	root    subtree
	rebuilt uint64
}

// Len returns the number of entries.
func (t *Tree) Len() int { return t.root.size() }

// Dims returns the number of coordinates in each point.
func (t *Tree) Dims() int { return t.dims }

// Bounds returns, in constant time, the corners of a box that holds every
// entry, or nil if there is none. Deletions may leave the box loose.
func (t *Tree) Bounds() (lo, hi []float64) {
	if t.Len() == 0 {
		return nil, nil
	}
	b := t.boxOf(t.root)
	return b.lo(), b.hi()
}

// Rebuilt returns how many entries rebalancing has rebuilt, in all the updates
// that lead from [Build] to this version.
func (t *Tree) Rebuilt() uint64 { return t.rebuilt }

// Stats describes the shape of one version.
type Stats struct {
	Points int   // entries
	Height int   // levels, the leaves among them; 0 when empty
	Leaves int   // leaves, which is one more than interior nodes
	Bytes  int64 // memory held, shared or not, before the allocator's rounding
}

// Stats walks the interior nodes and describes the tree.
func (t *Tree) Stats() Stats {
	stats := Stats{Points: t.Len(), Bytes: int64(unsafe.Sizeof(*t))}
	if t.Len() > 0 {
		t.measure(&stats, t.root, 1)
	}
	return stats
}

func (t *Tree) measure(stats *Stats, s subtree, level int) {
	if s.isLeaf() {
		stats.Leaves++
		stats.Height = max(stats.Height, level)
		stats.Bytes += int64(wordSize * blockWords(s.slots, t.dims))
		return
	}
	n := s.node()
	stats.Bytes += int64(nodeSize + wordSize*len(n.box(t.dims)))
	t.measure(stats, n.kid(left), level+1)
	t.measure(stats, n.kid(right), level+1)
}
