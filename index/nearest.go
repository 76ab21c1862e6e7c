package index

import (
	"math"
	"slices"
	"sync"
)

// A Metric measures from a query to points. Its methods must not return NaN,
// nor modify or retain the slices they are given.
type Metric interface {
	// Distance returns the distance to a point.
	Distance(point []float64) float64
	// Bound returns at most the Distance of any point in the finite, closed
	// cell with corners lo and hi. The closer it comes, the less is searched.
	Bound(lo, hi []float64) float64
}

// Nearest yields entries in order of (distance, id). It works only as far as it
// is pulled, and may be dropped at any time. One Nearest is for one goroutine.
type Nearest struct {
	*params
	metric Metric
	region Region

	// queue is a heap. A subtree's key is at most that of any entry in it, so
	// an entry that reaches the top is the nearest of all that remain.
	queue []candidate
	cells []float64 // the boxes of the queued nodes
	// distances has those of each opened leaf's entries, and NaN for each that is out.
	distances []float64
	current   Neighbor
	point     []float64
}

// A candidate is a subtree, or the nearest entry that an opened leaf has left.
type candidate struct {
	key      Neighbor
	in       subtree
	at       int   // where a subtree is in cells, or an opened leaf in distances
	entry    int32 // the entry's position in its leaf
	isEntry  bool
	crossing bool // whether the region has yet to decide
}

// before orders by key. Equal keys, which take a repeated id, go entries first
// and then smaller subtrees, so that such a pile is searched depth first.
func (c *candidate) before(o *candidate) bool {
	if c.key != o.key {
		return c.key.before(o.key)
	}
	return !o.isEntry && (c.isEntry || c.in.size < o.in.size)
}

// Nearest returns an iterator over the entries in within, or over all if within
// is nil, nearest under m first.
func (t *Tree) Nearest(m Metric, within Region) *Nearest {
	it := spareIterators.Get().(*Nearest)
	it.params, it.metric, it.region = t.params, m, within
	if t.Len() > 0 {
		it.point = append(it.point, make([]float64, t.dims)...)
		it.cells = append(it.cells, make([]float64, boxWords(t.dims))...)
		t.coverSubtree(box(it.cells).reset(), t.root)
		it.enqueue(t.root, 0, within != nil)
	}
	return it
}

var spareIterators = sync.Pool{New: func() any { return new(Nearest) }}

// Release lets a later iterator reuse the memory of this one, which must not be
// used again. Calling it is optional.
func (it *Nearest) Release() {
	const worthKeeping = 1024
	if cap(it.queue) <= worthKeeping && cap(it.distances) <= 16*worthKeeping {
		clear(it.queue[:cap(it.queue)]) // it would keep a version alive
		*it = Nearest{queue: it.queue[:0], cells: it.cells[:0], distances: it.distances[:0], point: it.point[:0]}
		spareIterators.Put(it)
	}
}

// Next advances to the next entry and reports whether there is one.
func (it *Nearest) Next() bool {
	for len(it.queue) > 0 {
		switch c := it.pop(); {
		case c.isEntry:
			it.leaf(c.in).point(it.point, int(c.entry))
			it.distances[c.at+int(c.entry)] = math.NaN()
			it.offerEntry(c)
			if !c.crossing || it.region.Contains(c.key.ID, it.point) {
				it.current = c.key
				return true
			}
		case it.isLeaf(c.in):
			it.openLeaf(c)
		default:
			it.openNode(c)
		}
	}
	return false
}

// ID returns the id of the current entry.
func (it *Nearest) ID() uint64 { return it.current.ID }

// Distance returns the distance of the current entry.
func (it *Nearest) Distance() float64 { return it.current.Distance }

// Point returns the coordinates of the current entry, valid until Next.
func (it *Nearest) Point() []float64 { return it.point }

func (it *Nearest) openLeaf(c candidate) {
	l := it.leaf(c.in)
	c.at, c.isEntry = len(it.distances), true
	for i := range l.ids() {
		l.point(it.point, i)
		it.distances = append(it.distances, it.metric.Distance(it.point))
	}
	it.offerEntry(c)
}

// offerEntry queues an opened leaf's next entry. Most of a leaf's entries are
// never reached, so this is cheaper than queueing them all.
func (it *Nearest) offerEntry(c candidate) {
	ids := it.leaf(c.in).ids()
	c.key, c.entry = Neighbor{math.MaxUint64, math.Inf(1)}, -1
	for i, d := range it.distances[c.at:][:len(ids)] {
		if d <= c.key.Distance && (d < c.key.Distance || ids[i] <= c.key.ID) {
			c.key, c.entry = Neighbor{ids[i], d}, int32(i)
		}
	}
	if c.entry >= 0 {
		it.push(c)
	}
}

// openNode queues the children of a node. The left one inherits its cell.
func (it *Nearest) openNode(c candidate) {
	n, spare := c.in.node(), len(it.cells)
	it.cells = append(it.cells, it.cell(c.at)...)
	for side, at := range [2]int{c.at, spare} {
		it.cell(at).narrow(&n.splitter, side)
		it.enqueue(n.kids[side], at, c.crossing)
	}
}

func (it *Nearest) cell(at int) box { return it.cells[at:][:boxWords(it.dims)] }

func (it *Nearest) enqueue(s subtree, at int, crossing bool) {
	cell := it.cell(at)
	it.tighten(cell, s)
	lo, hi := cell.lo(), cell.hi()
	if crossing {
		relation := it.region.Relate(lo, hi)
		if relation == Outside {
			return
		}
		crossing = relation != Inside
	}
	key := Neighbor{ID: cell.minID()}
	if slices.Equal(lo, hi) {
		// A bound with any slack would put all of a pile before its first entry.
		key.Distance = it.metric.Distance(lo)
	} else {
		key.Distance = it.metric.Bound(lo, hi)
	}
	it.push(candidate{key: key, in: s, at: at, crossing: crossing})
}

func (it *Nearest) push(c candidate) {
	it.queue = append(it.queue, c)
	it.siftUp(len(it.queue)-1, c)
}

func (it *Nearest) siftUp(i int, c candidate) {
	for ; i > 0 && c.before(&it.queue[(i-1)/2]); i = (i - 1) / 2 {
		it.queue[i] = it.queue[(i-1)/2]
	}
	it.queue[i] = c
}

// pop sinks the hole at the top to the bottom, and refills it from there.
func (it *Nearest) pop() candidate {
	top, last := it.queue[0], len(it.queue)-1
	i := 0
	for kid := 1; kid < last; i, kid = kid, 2*kid+1 {
		kid += bit(kid+1 < last && it.queue[kid+1].before(&it.queue[kid]))
		it.queue[i] = it.queue[kid]
	}
	it.siftUp(i, it.queue[last])
	it.queue = it.queue[:last]
	return top
}
