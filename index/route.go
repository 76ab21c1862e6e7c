package index

// An update must know which entries of its batch go to each child of a node. A
// large batch is sieved a few levels ahead. A small one is routed: all the way to
// the leaves, and breadth first, so that the cache misses of its paths overlap.
// The recursion that follows finds all that it needs in the cache.

import (
	"math/bits"
	"sync"
)

// routeMax is small enough that the paths of as many entries stay in the cache.
const routeMax = 256

// An errand is what a batch goes down the tree for. It decides only what is prefetched.
type errand uint8

const (
	inserting errand = iota
	deleting
	searching
)

// A descent takes a batch through a subtree, and returns what becomes of the subtree.
type descent func(w *worker, s subtree, b sieved) subtree

// sortFor sorts b for the node s, and goes on with it.
func (w *worker) sortFor(why errand, s subtree, b sieved, descend descent) subtree {
	if b.len() > routeMax {
		height := min(w.skeletonHeight, bits.Len(uint(b.len()/routeMax))+1)
		b = w.sieve(b.entries(), fetchSkeleton(s, height))
		defer w.release(b.of.batch)
		return descend(w, s, b)
	}
	r := spareRouters.Get().(*router)
	defer spareRouters.Put(r)
	return descend(w, s, r.route(w.params, why, s.node(), b.entries()))
}

// A router is the memory in which a small batch is routed.
type router struct {
	sorting
	order  [routeMax]uint16 // the batch's entries, as far as they have been sorted
	queue  []visit          // a node for each fork
	leaves []arrival
}

var spareRouters = sync.Pool{New: func() any { return new(router) }}

// A visit is a node, and the stretch of the order that reaches it.
type visit struct {
	*node
	from, to int
}

// An arrival is the same for a leaf.
type arrival struct {
	leaf
	from, to int
}

// route returns a copy of b that is sorted down to the leaves below root.
func (r *router) route(p *params, why errand, root *node, b batch) sieved {
	order := r.order[:b.len()]
	for i := range order {
		order[i] = uint16(i)
	}
	queue, forks, leaves := append(r.queue[:0], visit{}, visit{root, 0, b.len()}), append(r.forks[:0], fork{}), r.leaves[:0]
	for i := 1; i < len(queue); i++ {
		v := queue[i]
		f := fork{mid: v.from + b.partition(order[v.from:v.to], &v.splitter)}
		for side, from, to := left, v.from, f.mid; side <= right; side, from, to = side+1, f.mid, v.to {
			switch kid := v.kid(side); {
			case from == to:
			case kid.isLeaf():
				l := p.leaf(kid)
				l.prefetchFor(why, to-from)
				leaves = append(leaves, arrival{l, from, to})
			default:
				prefetch(uintptr(kid.ptr), 1)
				if why == inserting && v.bounds != nil && !p.boxed(kid.size()) {
					prefetchWords(v.bounds, boxWords(p.dims))
				}
				f.next[side] = int32(len(queue))
				queue = append(queue, visit{kid.node(), from, to})
			}
		}
		forks = append(forks, f)
	}

	r.batch = batch{resize(r.coords, len(b.coords)), resize(r.ids, b.len()), b.dims}
	for i, entry := range order {
		r.set(i, &b, int(entry))
	}
	if why == deleting {
		for _, a := range leaves {
			// A few entries draw in most of the leaf.
			for _, id := range r.ids[a.from:min(a.to, a.from+4)] {
				a.prefetchPoint(id)
			}
		}
	}
	// A spare router must not keep a version alive.
	clear(queue)
	clear(leaves)
	r.queue, r.forks, r.leaves = queue, forks, leaves
	return sieved{&r.sorting, 0, b.len(), 1}
}

// partition moves the entries that belong on the left of sp to the front of order,
// and returns their number. It swaps at every step so as not to branch on the side.
func (b *batch) partition(order []uint16, sp *splitter) int {
	coords, ids, dims := b.coords[sp.axis:], b.ids, b.dims
	front := 0
	for i, entry := range order {
		order[i] = order[front]
		order[front] = entry
		front += 1 - sp.side(coords[int(entry)*dims], ids[entry])
	}
	return front
}
