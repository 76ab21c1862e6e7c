package index

// A Visitor is shown a tree from the top down, and decides how far to go. It can
// total a whole subtree by its size, wherever its entries count alike. Its methods must not
// modify or retain the slices they are given.
type Visitor interface {
	// Enter is shown a finite, closed cell that holds size entries, none with an id below
	// leastID, and reports whether to go into it. The cell lies in the one that was last entered at depth-1.
	Enter(depth int, lo, hi []float64, size int, leastID uint64) bool
	// Entry is shown each entry of a leaf that was entered at depth-1.
	Entry(depth int, id uint64, point []float64)
}

// Walk shows the tree to v, depth first. The root has depth 0, and an empty tree has no cell.
func (t *Tree) Walk(v Visitor) {
	if t.Len() == 0 {
		return
	}
	w := walk{t.params, v, make([]float64, t.dims), t.boxOf(t.root)}
	w.visit(t.root, 0)
}

type walk struct {
	*params
	visitor Visitor
	point   []float64
	cells   []float64 // a box for each depth
}

func (w *walk) visit(s subtree, depth int) {
	words := boxWords(w.dims)
	cell := box(w.cells[depth*words:][:words])
	if w.tighten(cell, s); !w.visitor.Enter(depth, cell.lo(), cell.hi(), s.size(), cell.minID()) {
		return
	}
	if s.isLeaf() {
		l := w.leaf(s)
		for slot := range l.live.all() {
			l.point(w.point, slot)
			w.visitor.Entry(depth+1, l.ids()[slot], w.point)
		}
		return
	}
	n := s.node()
	w.prefetch(n.kid(right))
	for side := range 2 {
		w.cells = append(w.cells[:(depth+1)*words], cell...)
		box(w.cells[(depth+1)*words:]).narrow(&n.splitter, side)
		w.visit(n.kid(side), depth+1)
	}
}
