package storage

import (
	"cmp"
	"math/bits"

	"github.com/cockroachdb/pebble/v2"
)

// A Stretch is the rows of a view between two ids. Unlike the view, it may be read by any
// goroutine, until the statement ends. The zero value is empty.
type Stretch struct {
	view *View
	ids  idSpan
	// gap is the mean distance from one id to the next.
	gap uint64
	// only, if set, narrows the rows.
	only *IDSet
}

// denseGap is the greatest at which the rows are read by pages.
const denseGap = 8

// Whole returns all of the view's rows. It reports false if the transaction has changed any.
func (v *View) Whole() (_ Stretch, ok bool, _ error) {
	if v.edits != nil || v.version == nil {
		return Stretch{}, false, nil
	}
	if v.whole == nil {
		ids, err := idsOf(v.reader, v.def)
		if err != nil {
			return Stretch{}, false, err
		}
		v.whole = &Stretch{view: v, ids: ids, gap: max((ids.last-ids.first)/uint64(max(v.Len(), 1)), 1)}
	}
	return *v.whole, true, nil
}

// IsEmpty reports whether it is the zero value.
func (s Stretch) IsEmpty() bool { return s.view == nil }

// Cut parts it after about so many of the view's rows.
func (s Stretch) Cut(rows int) (first, rest Stretch) {
	overflow, length := bits.Mul64(uint64(rows), s.gap)
	if overflow != 0 || length >= s.ids.last-s.ids.first {
		return s, Stretch{}
	}
	first = s
	first.ids.last = min((s.ids.first+length)|(pageRows-1), s.ids.last)
	return first, s.after(first.ids.last)
}

func (s Stretch) after(id uint64) Stretch {
	if id >= s.ids.last {
		return Stretch{}
	}
	s.ids.first = id + 1
	return s
}

// An IDSet has a bit for each id of a stretch.
type IDSet struct {
	firstPage uint64
	pages     []uint32
}

// NewSet returns an empty set for its ids, or nil if they lie too far apart for one.
func (s Stretch) NewSet() *IDSet {
	if s.gap > denseGap {
		return nil
	}
	return &IDSet{s.ids.first / pageRows, make([]uint32, s.ids.last/pageRows-s.ids.first/pageRows+1)}
}

// Add adds the id of one of the stretch's rows.
func (s *IDSet) Add(id uint64) { s.pages[id/pageRows-s.firstPage] |= 1 << (id % pageRows) }

// Has reports whether it has been added.
func (s *IDSet) Has(id uint64) bool { return s.pages[id/pageRows-s.firstPage]&(1<<(id%pageRows)) != 0 }

// Only returns the stretch without the rows that a set from [Stretch.NewSet] lacks.
func (s Stretch) Only(set *IDSet) Stretch {
	s.only = set
	return s
}

// A Visitor is given a row as it is stored, and reports whether to go on. It must not change the
// cells, nor keep them unless they last.
type Visitor func(id uint64, cells []byte, last bool) bool

// Each visits the rows in order of id, and returns those that it did not come to.
func (s Stretch) Each(visit Visitor) (rest Stretch, err error) {
	r := stretchReader{Stretch: s, visit: visit}
	if s.gap > denseGap {
		r.readStored(s.ids, nil)
	} else {
		r.readPages()
	}
	if r.stored != nil {
		r.err = cmp.Or(r.err, r.stored.Close())
	}
	return r.rest, readError(r.err)
}

type stretchReader struct {
	Stretch
	visit Visitor
	// stored is opened for the first page that the cache lacks.
	stored  *pebble.Iterator
	scratch []byte
	stopped bool
	rest    Stretch
	err     error
}

// readPages takes several at a time, so that their misses in memory overlap.
func (r *stretchReader) readPages() {
	var room [PrefetchRows]uint64
	for n := r.ids.first / pageRows; n <= r.ids.last/pageRows && !r.stopped; {
		firsts := room[:0]
		for ; n <= r.ids.last/pageRows && len(firsts) < len(room); n++ {
			if wanted := r.wanted(n); wanted != 0 {
				firsts = append(firsts, n*pageRows+uint64(bits.TrailingZeros32(wanted)))
			}
		}
		r.view.txn.store.rows.touch(r.view.def.id, firsts)
		for i := 0; i < len(firsts) && !r.stopped; i++ {
			r.readPage(firsts[i] / pageRows)
		}
	}
}

func (r *stretchReader) spans(n uint64) (all, ids idSpan) {
	all = idSpan{n * pageRows, n*pageRows + pageRows - 1}
	return all, idSpan{max(all.first, r.ids.first), min(all.last, r.ids.last)}
}

// wanted has a bit for each row of a page.
func (r *stretchReader) wanted(n uint64) uint32 {
	all, ids := r.spans(n)
	wanted := ^uint32(0) << (ids.first % pageRows) & (^uint32(0) >> (all.last - ids.last))
	if r.only != nil {
		wanted &= r.only.pages[n-r.only.firstPage]
	}
	return wanted
}

func (r *stretchReader) readPage(n uint64) {
	all, ids := r.spans(n)
	cache, key := r.view.txn.store.rows, pageKey{r.view.def.id, all.first}
	p, vacant := cache.find(r.view.version, key)
	if vacant {
		b := pageBuilder{&page{key: key, read: r.view.version.number}, r.scratch[:0]}
		if r.readStored(all, &b); r.err != nil {
			return
		}
		p, r.scratch = b.finish(), b.rows
		cache.put(cache.slot(key), p)
	}
	if p == nil || p.tooLong {
		r.readStored(ids, nil)
		return
	}
	for wanted := r.wanted(n); wanted != 0; wanted &= wanted - 1 {
		id := all.first + uint64(bits.TrailingZeros32(wanted))
		if cells := p.row(id); cells != nil && !r.visit(id, cells, true) {
			r.stopped, r.rest = true, r.after(id)
			return
		}
	}
}

// readStored gives some of Pebble's rows to a page, or else to the visitor.
func (r *stretchReader) readStored(ids idSpan, into *pageBuilder) {
	defer func() { r.stopped = r.stopped || r.err != nil }()
	if r.stored == nil {
		lo, hi := idSpan{r.ids.first &^ (pageRows - 1), r.ids.last | (pageRows - 1)}.bounds(r.view.def.id)
		if r.stored, r.err = r.view.reader.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi}); r.err != nil {
			return
		}
	}
	var room [spacePrefixLen + idLen]byte
	for ok := r.stored.SeekGE(appendRowKey(room[:0], r.view.def.id, ids.first)); ok; ok = step(r.stored) {
		var id uint64
		var cells []byte
		if _, id, r.err = splitID(r.stored.Key()); r.err != nil || id > ids.last {
			return
		}
		switch cells, r.err = r.stored.ValueAndErr(); {
		case r.err != nil:
			return
		case into != nil:
			into.add(id, cells)
		case (r.only == nil || r.only.Has(id)) && !r.visit(id, cells, false):
			r.stopped, r.rest = true, r.after(id)
			return
		}
	}
	r.err = r.stored.Error()
}
