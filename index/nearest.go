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

	// A subtree's key is at most that of any entry in it, so an entry that leaves
	// the queue is the nearest of all that remain.
	queue frontier
	cells []float64 // the boxes of the queued nodes
	// distances has an orderKey for each slot of the opened leaves, or yielded.
	distances []uint64
	current   Neighbor
	point     []float64
	opened    int // nodes
}

// yielded is the orderKey of no number.
const yielded = math.MaxUint64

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
	if heap := it.queue.heap; cap(heap) <= worthKeeping && cap(it.distances) <= 16*worthKeeping {
		clear(heap[:cap(heap)]) // it would keep a version alive
		*it = Nearest{queue: frontier{heap: heap[:0]}, cells: it.cells[:0], distances: it.distances[:0], point: it.point[:0]}
		spareIterators.Put(it)
	}
}

// Next advances to the next entry and reports whether there is one.
func (it *Nearest) Next() bool {
	for !it.queue.empty() {
		switch c := it.queue.pop(); {
		case c.isEntry:
			it.leaf(c.in).point(it.point, int(c.entry))
			it.distances[c.at+int(c.entry)] = yielded
			it.offerEntry(c)
			if !c.crossing || it.region.Contains(c.key.ID, it.point) {
				it.current = c.key
				return true
			}
		case c.in.isLeaf():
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
	for slot := range l.live.end() {
		key := uint64(yielded)
		if l.live&(1<<slot) != 0 {
			l.point(it.point, slot)
			key = orderKey(it.metric.Distance(it.point))
		}
		it.distances = append(it.distances, key)
	}
	it.offerEntry(c)
}

// offerEntry queues an opened leaf's next entry. Most of a leaf's entries are
// never reached, so this is cheaper than queueing them all.
func (it *Nearest) offerEntry(c candidate) {
	l := it.leaf(c.in)
	ids := l.ids()[:l.live.end()]
	distances := it.distances[c.at:][:len(ids)]
	least := slices.Min(distances)
	if least == yielded {
		return
	}
	best := slices.Index(distances, least)
	for i := best + 1; i < len(ids); i++ {
		if distances[i] == least && ids[i] < ids[best] {
			best = i
		}
	}
	c.key, c.entry = Neighbor{ids[best], fromOrderKey(least)}, int32(best)
	it.queue.push(c)
}

// easyDescent is how many nodes an iterator opens before it consults their boxes. Most
// are dropped sooner, and for them a box is only a cache miss.
const easyDescent = 64

// openNode queues the children of a node, which it does not read: most are never
// opened. The left one inherits its cell.
func (it *Nearest) openNode(c candidate) {
	n, spare := c.in.node(), len(it.cells)
	it.prefetch(n.kid(left))
	it.prefetch(n.kid(right))
	if it.opened++; it.opened > easyDescent {
		it.tighten(it.cell(c.at), c.in)
	}
	it.cells = append(it.cells, it.cell(c.at)...)
	for side, at := range [2]int{c.at, spare} {
		it.cell(at).narrow(&n.splitter, side)
		it.enqueue(n.kid(side), at, c.crossing)
	}
}

func (it *Nearest) cell(at int) box { return it.cells[at:][:boxWords(it.dims)] }

func (it *Nearest) enqueue(s subtree, at int, crossing bool) {
	cell := it.cell(at)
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
	it.queue.push(candidate{key: key, in: s, at: at, crossing: crossing})
}
