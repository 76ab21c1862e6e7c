package index

import "unsafe"

// A leaf is a view of one pointer-free allocation: a column of coordinates for
// each axis, then a column of ids. Columns let a vector instruction test several
// entries at once, and let a query leave unread the axes it has settled.
type leaf struct {
	words *float64
	size  int
	dims  int
}

// vectorWords is the width of the widest load in a leaf scan. The id column is
// padded so that a load that starts at any coordinate ends inside the leaf.
const vectorWords = 8

func leafWords(size, dims int) int { return size*dims + max(size, vectorWords-1) }

func (p *params) newLeaf(size int) leaf {
	return leaf{&make([]float64, leafWords(size, p.dims))[0], size, p.dims}
}

func (p *params) leaf(s subtree) leaf { return leaf{(*float64)(s.ptr), s.size, p.dims} }

func (l leaf) subtree() subtree { return subtree{unsafe.Pointer(l.words), l.size} }

// at returns the address of the i-th entry's word in a column.
func (l leaf) at(column, i int) *float64 {
	return (*float64)(unsafe.Add(unsafe.Pointer(l.words), wordSize*(column*l.size+i)))
}

// column returns the coordinates on one axis. Column dims is the bits of the
// ids, for code that only moves words.
func (l leaf) column(axis int) []float64 { return unsafe.Slice(l.at(axis, 0), l.size) }

func (l leaf) ids() []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(l.at(l.dims, 0))), l.size)
}

// point copies the i-th entry's coordinates to dst.
func (l leaf) point(dst []float64, i int) {
	for axis := range dst[:l.dims] {
		dst[axis] = *l.at(axis, i)
	}
}

// holds reports whether the i-th entry lies at point.
func (l leaf) holds(i int, point []float64) bool {
	for axis, x := range point {
		if *l.at(axis, i) != x {
			return false
		}
	}
	return true
}

// copyFrom copies entries from..to of src to position at, and returns the
// position after them.
func (l leaf) copyFrom(at int, src leaf, from, to int) int {
	if from < to {
		for c := range l.dims + 1 {
			copy(l.column(c)[at:], src.column(c)[from:to])
		}
	}
	return at + to - from
}
