package index

// A Relation says how a cell lies with respect to a [Region].
type Relation uint8

const (
	// Outside means that the region contains no entry of the cell.
	Outside Relation = iota
	// Crossing promises nothing, and so is always a safe answer.
	Crossing
	// Inside means that the region contains every entry of the cell.
	Inside
)

// A Region is a set of entries of any shape. Its methods must not modify or
// retain the slices they are given.
type Region interface {
	// Relate classifies the finite, closed cell with corners lo and hi.
	Relate(lo, hi []float64) Relation
	// Contains decides for one entry. It is asked only about the entries of
	// crossing leaves, and gets the id so that it can consult other data.
	Contains(id uint64, point []float64) bool
}

// CountRegion returns the number of entries in r, or Len if r is nil. Subtrees
// inside r are added by their size.
func (t *Tree) CountRegion(r Region) int {
	if r == nil {
		return t.Len()
	}
	s := t.Scan(r)
	count := 0
	for {
		next, relation := s.nextSubtree()
		switch relation {
		case Outside:
			return count
		case Inside:
			count += next.size()
		case Crossing:
			l := t.leaf(next)
			for slot := range l.live.all() {
				l.point(s.point, slot)
				count += bit(r.Contains(l.ids()[slot], s.point))
			}
		}
	}
}

// A Scanner yields the entries in a region, in no particular order. It works
// only as far as it is pulled, and may be dropped at any time. One Scanner is
// for one goroutine.
type Scanner struct {
	*params
	region Region

	pending []subtree // subtrees yet to be related to the region
	cells   []float64 // a box for each of pending
	inside  []subtree // subtrees to be yielded whole

	current  leaf // what is left of it
	crossing bool // whether entries of current must be put to the region
	at       int  // the current entry's slot
	point    []float64
}

// Scan returns a Scanner over the entries in r, or over all if r is nil.
func (t *Tree) Scan(r Region) *Scanner {
	const usualHeight = 24
	s := &Scanner{params: t.params, region: r, point: make([]float64, t.dims)}
	switch {
	case t.Len() == 0:
	case r == nil:
		s.inside = []subtree{t.root}
	default:
		s.pending = append(make([]subtree, 0, usualHeight), t.root)
		s.cells = make([]float64, boxWords(t.dims), usualHeight*boxWords(t.dims))
		t.coverSubtree(box(s.cells).reset(), t.root)
	}
	return s
}

// Next advances to the next entry and reports whether there is one.
func (s *Scanner) Next() bool {
	for {
		for s.current.live != 0 {
			s.at = s.current.live.first()
			s.current.live &^= 1 << s.at
			if !s.crossing || s.region.Contains(s.ID(), s.Point()) {
				return true
			}
		}
		if !s.nextLeaf() {
			return false
		}
	}
}

// ID returns the id of the current entry.
func (s *Scanner) ID() uint64 { return s.current.ids()[s.at] }

// Point returns the coordinates of the current entry, valid until Next.
func (s *Scanner) Point() []float64 {
	s.current.point(s.point, s.at)
	return s.point
}

func (s *Scanner) nextLeaf() bool {
	next, relation := subtree{}, Inside
	if top := len(s.inside) - 1; top >= 0 {
		next, s.inside = s.inside[top], s.inside[:top]
	} else if next, relation = s.nextSubtree(); relation == Outside {
		return false
	}
	for !next.isLeaf() {
		s.inside = append(s.inside, next.node().kid(right))
		next = next.node().kid(left)
	}
	s.current, s.crossing = s.leaf(next), relation == Crossing
	return true
}

// nextSubtree returns the next subtree inside the region or leaf that crosses
// it. Outside means that none is left.
func (s *Scanner) nextSubtree() (subtree, Relation) {
	words := boxWords(s.dims)
	for len(s.pending) > 0 {
		top := len(s.pending) - 1
		next, cell := s.pending[top], box(s.cells[top*words:])
		s.tighten(cell, next)
		relation := s.region.Relate(cell.lo(), cell.hi())
		if relation == Crossing && !next.isLeaf() {
			n := next.node()
			s.prefetch(n.kid(left))
			s.prefetch(n.kid(right))
			s.pending = append(s.pending[:top], n.kid(right), n.kid(left))
			s.cells = append(s.cells, cell...)
			box(s.cells[top*words:][:words]).narrow(&n.splitter, right)
			box(s.cells[(top+1)*words:]).narrow(&n.splitter, left)
			continue
		}
		s.pending, s.cells = s.pending[:top], s.cells[:top*words]
		if relation != Outside {
			return next, relation
		}
	}
	return subtree{}, Outside
}

// tighten replaces the cell of s by its box, if it has one.
func (p *params) tighten(cell box, s subtree) {
	if p.boxed(s.size()) {
		copy(cell, s.node().box(p.dims))
	}
}
