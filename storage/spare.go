package storage

import (
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// spareIters are those that a statement has finished with. A join opens one for each row, and
// moving an old one costs a third as much as making a new one.
type spareIters []spareIter

type spareIter struct {
	snapshot *pebble.Snapshot
	space    spaceOfIter
	*pebble.Iterator
}

// spaceOfIter is the start of an iterator's lower bound, which may be shorter.
type spaceOfIter [spacePrefixLen]byte

func spaceOf(lo []byte) (space spaceOfIter) {
	copy(space[:], lo)
	return space
}

func (s *spareIters) take(r pebble.Reader, lo, hi []byte) (*pebble.Iterator, error) {
	snapshot, _ := r.(*pebble.Snapshot)
	// The latest for the same space is likely to be near.
	for i, it := range slices.Backward(*s) {
		if it.snapshot == snapshot && it.space == spaceOf(lo) {
			*s = slices.Delete(*s, i, i+1)
			it.SetBounds(lo, hi)
			it.ResetStats()
			return it.Iterator, nil
		}
	}
	return r.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi})
}

// put keeps an iterator whose keys begin with lo, or closes it. It returns any error that it has met.
func (s *spareIters) put(r pebble.Reader, it *pebble.Iterator, lo []byte) (err error) {
	snapshot, isFixed := r.(*pebble.Snapshot)
	if !isFixed || it.Error() != nil {
		return it.Close()
	}
	const most = 8
	if *s = append(*s, spareIter{snapshot, spaceOf(lo), it}); len(*s) > most {
		err = (*s)[0].Close()
		*s = slices.Delete(*s, 0, 1)
	}
	return err
}

func (s *spareIters) close() {
	for _, it := range *s {
		_ = it.Close() // it had met no error
	}
	*s = nil
}
