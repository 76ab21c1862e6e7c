package index

// Versions share the memory of a leaf even where they differ in its entries, so
// that an update seldom copies one.
//
// A block is one pointer-free allocation of up to 64 slots: a column of
// coordinates for each axis, a column of ids, and then a count of the slots that
// have been claimed. A leaf is a block and a mask of the slots that are live in
// it. The mask is in the parent, which an update copies anyway.
//
//  1. A leaf may claim only the slots that follow its last live one, and does so
//     by a compare-and-swap of the count. They are never given back.
//  2. A slot is written once, by the update that claimed it, before any mask
//     has its bit. So no slot up to a leaf's last live one will change.
//  3. Go code reads no later slot, which another update may be writing. Vector
//     code does, and what it finds there is masked.
//
// So an insertion claims and fills spare slots, and a deletion clears bits. The
// live entries move to a new block only if the slots cannot be had, or if the block
// has become far too large.

import (
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"
	"unsafe"
)

// A mask is a set of the slots of a block.
type mask uint64

const (
	maxSlots = 64
	// minSlots lets a load of eight words start at any coordinate and end in the block.
	minSlots = 6
)

// firstSlots returns the mask of slots 0 to n-1.
func firstSlots(n int) mask { return 1<<uint(n) - 1 }

func (m mask) count() int { return bits.OnesCount64(uint64(m)) }
func (m mask) first() int { return bits.TrailingZeros64(uint64(m)) }

// end returns the slot after the last.
func (m mask) end() int { return bits.Len64(uint64(m)) }

func (m mask) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; m != 0 && yield(m.first()); m &= m - 1 {
		}
	}
}

// A leaf is one version's view of a block. Columns let a vector instruction test
// several entries at once, and let a query leave unread the axes it has settled.
type leaf struct {
	words *float64
	live  mask
	slots int
	dims  int
}

func blockWords(slots, dims int) int { return slots*(dims+1) + 1 }

// newLeaf returns a leaf whose first size slots are live, for the caller to fill.
// It has spare slots too if they fit, and whatever the allocator's rounding adds.
func (p *params) newLeaf(size, spare int) leaf {
	// With the count, the last slot would take most blocks into a much larger size class.
	slots := max(min(size+spare, maxSlots-1), size, minSlots)
	words := slices.Grow([]float64(nil), blockWords(slots, p.dims))
	l := leaf{unsafe.SliceData(words), firstSlots(size), min((cap(words)-1)/(p.dims+1), maxSlots), p.dims}
	*l.claimed() = uint64(size)
	return l
}

func (p *params) leaf(s subtree) leaf {
	return leaf{(*float64)(s.ptr), mask(s.word), s.slots, p.dims}
}

func (l leaf) subtree() subtree {
	return subtree{unsafe.Pointer(l.words), uint64(l.live), l.slots}
}

// at returns the address of a slot's word in a column. Column dims is the bits of
// the ids, for code that only moves words.
func (l leaf) at(column, slot int) *float64 {
	return (*float64)(unsafe.Add(unsafe.Pointer(l.words), wordSize*(column*l.slots+slot)))
}

// column returns the coordinates on one axis, by slot.
func (l leaf) column(axis int) []float64 { return unsafe.Slice(l.at(axis, 0), l.slots) }

// bits returns the words of any column, by slot.
func (l leaf) bits(column int) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(l.at(column, 0))), l.slots)
}

func (l leaf) ids() []uint64 { return l.bits(l.dims) }

func (l leaf) claimed() *uint64 { return (*uint64)(unsafe.Pointer(l.at(l.dims, l.slots))) }

// claim returns the first of the n slots after the last live one, and reports whether
// they are now the caller's.
func (l leaf) claim(n int) (first int, ok bool) {
	first = l.live.end()
	return first, first+n <= l.slots && atomic.CompareAndSwapUint64(l.claimed(), uint64(first), uint64(first+n))
}

// point copies a slot's coordinates to dst.
func (l leaf) point(dst []float64, slot int) {
	for axis := range dst[:l.dims] {
		dst[axis] = *l.at(axis, slot)
	}
}

// holds reports whether a slot's entry lies at point.
func (l leaf) holds(slot int, point []float64) bool {
	for axis, x := range point {
		if *l.at(axis, slot) != x {
			return false
		}
	}
	return true
}

// fill writes the entries of b to the slots from first on.
func (l leaf) fill(first int, b sieved) {
	for i, slot := b.from, first; i < b.to; i, slot = i+1, slot+1 {
		l.ids()[slot] = b.of.ids[i]
		for axis, x := range b.of.point(i) {
			*l.at(axis, slot) = x
		}
	}
}

// copyFrom writes the live entries of src to the slots from first on.
func (l leaf) copyFrom(first int, src leaf) {
	if src.live != 0 {
		for column := range l.dims + 1 {
			pack(l.bits(column)[first:][:src.live.count()], src.bits(column), src.live)
		}
	}
}

// pack copies the words in some slots to dst, which has room for just those. It copies
// as many slots whole, and then fills each hole among them from a later one.
func pack(dst, column []uint64, some mask) {
	front := firstSlots(copy(dst, column))
	for holes, later := front&^some, some&^front; holes != 0; holes, later = holes&(holes-1), later&(later-1) {
		dst[holes.first()] = column[later.first()]
	}
}
