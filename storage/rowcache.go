package storage

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
)

// A search finds ids, and fetching each row from Pebble costs more than the whole
// search did. The row cache holds pages: all the rows, as stored, of one run of
// consecutive ids. A page has one slot that it can be in, and takes no lock.
//
// Invariants:
//
//	C1. A page is immutable, and has the rows as they were in the version page.read.
//	C2. Before a version is published, the slot of each row that it changes is
//	    stamped with its number.
//
// So if a slot's stamp is no later than the page's version, nor than the reader's,
// none of the page's rows changed between the two.
type rowCache struct {
	slots  []cacheSlot
	budget int64
	bytes  atomic.Int64
}

type cacheSlot struct {
	page    atomic.Pointer[page]
	changed atomic.Uint64
}

const (
	pageRows = 32
	// maxPageBytes keeps long rows out, for which a fetch is the smaller cost.
	maxPageBytes = 32 << 10
	pageOverhead = 128
	// admitOneIn is how rarely a page displaces another. It bounds the waste when
	// the rows in use far outnumber those that fit.
	admitOneIn = 16
)

type pageKey struct {
	table uint32
	first uint64
}

type page struct {
	key  pageKey
	read uint64
	// ends has where each row ends in data. A row that does not exist is empty.
	ends [pageRows]uint16
	data []byte
	// tooLong marks a page whose rows are not here.
	tooLong bool
}

func newRowCache(budget int64) *rowCache {
	const usualPageBytes = 1 << 10
	return &rowCache{slots: make([]cacheSlot, 1<<bits.Len64(uint64(budget/usualPageBytes))), budget: budget}
}

func keyOfPage(table uint32, id uint64) pageKey { return pageKey{table, id - id%pageRows} }

// slot gives consecutive pages consecutive slots, so that a table that fits has
// no collisions with itself. The table and the high bits choose where a run starts.
func (c *rowCache) slot(key pageKey) *cacheSlot {
	const golden = 0x9e3779b97f4a7c15
	n, size := key.first/pageRows, uint64(len(c.slots))
	high, low := bits.Mul64(n>>bits.TrailingZeros64(size)^uint64(key.table)*golden, golden)
	return &c.slots[(n+(high^low))&(size-1)]
}

// stamp is C2. It also brings up to date the pages that are here: rows that change often are
// read often, and Pebble is slowest for just those.
func (c *rowCache) stamp(table uint32, changes []change, version uint64) {
	byPage := func(a, b change) int { return cmp.Compare(a.id/pageRows, b.id/pageRows) }
	if !slices.IsSortedFunc(changes, byPage) {
		changes = slices.Clone(changes)
		slices.SortStableFunc(changes, byPage)
	}
	for len(changes) > 0 {
		n := 1
		for n < len(changes) && byPage(changes[0], changes[n]) == 0 {
			n++
		}
		key := keyOfPage(table, changes[0].id)
		slot := c.slot(key)
		p := slot.page.Load()
		if changed := slot.changed.Swap(version); p != nil && p.key == key && changed <= p.read && !p.tooLong {
			c.put(slot, p.with(changes[:n], version))
		}
		changes = changes[n:]
	}
}

func (p *page) with(changes []change, version uint64) *page {
	var rows [pageRows][]byte
	for i := range rows {
		rows[i] = p.row(uint64(i))
	}
	for _, ch := range changes {
		rows[ch.id%pageRows] = ch.after
	}
	size := 0
	for _, row := range rows {
		size += len(row)
	}
	b := pageBuilder{&page{key: p.key, read: version}, make([]byte, 0, min(size, maxPageBytes))}
	for i, row := range rows { // all of them, so that every end is set
		b.add(uint64(i), row)
	}
	if !b.tooLong {
		b.data = b.rows
	}
	return b.page
}

// find returns a page as a version has it, if it is here. vacant says that it is not, and
// could be without displacing any other.
func (c *rowCache) find(v *version, key pageKey) (_ *page, vacant bool) {
	slot := c.slot(key)
	p := slot.page.Load()
	changed := slot.changed.Load() // after the page, so that it covers the page's version
	switch {
	case changed > v.number:
		return nil, false
	case p == nil || changed > p.read:
		return nil, c.bytes.Load() <= c.budget
	case p.key != key:
		return nil, false
	}
	return p, false
}

// keep caches, as far as there is room, each page of which a version inserts every row.
// So a table that has just been loaded reads as fast as one that has just been opened.
func (c *rowCache) keep(table uint32, changes []change, version uint64) {
	// Without a before image, no row is changed twice.
	if len(changes) < pageRows || slices.ContainsFunc(changes, func(ch change) bool { return ch.before != nil }) {
		return
	}
	p, run := primer{cache: c, table: table, version: version}, 0
	for i, ch := range changes {
		if run++; ch.id%pageRows == 0 || i == 0 || ch.id != changes[i-1].id+1 {
			run = 1
		}
		if run == pageRows {
			for _, row := range changes[i+1-pageRows : i+1] {
				p.add(row.id, row.after)
			}
		}
	}
	p.flush()
}

// row returns a row of a version, or nil if it has none with that id. If found is
// not set, the caller must ask Pebble. fill allows reading the page from there.
func (c *rowCache) row(v *version, table uint32, id uint64, fill bool) (data []byte, found bool, err error) {
	key := keyOfPage(table, id)
	p, vacant := c.find(v, key)
	if p == nil {
		slot := c.slot(key)
		if !fill || slot.changed.Load() > v.number || !vacant && rand.N(admitOneIn) != 0 {
			return nil, false, nil
		}
		if p, err = readPage(v, key); err != nil {
			return nil, false, err
		}
		c.put(slot, p)
	}
	return p.row(id), !p.tooLong, nil
}

// row returns nil if the row does not exist, or the page is too long.
func (p *page) row(id uint64) []byte {
	start, at := uint16(0), id%pageRows
	if at > 0 {
		start = p.ends[at-1]
	}
	if p.tooLong || start == p.ends[at] {
		return nil
	}
	return p.data[start:p.ends[at]:p.ends[at]]
}

// touch brings rows into the processor's cache. Reaching one takes three misses in
// turn: its slot, its page and its bytes. Here those of different rows overlap.
func (c *rowCache) touch(table uint32, ids []uint64) {
	var pages [PrefetchRows]*page
	var rows [PrefetchRows][]byte
	for i, id := range ids {
		pages[i] = c.slot(keyOfPage(table, id)).page.Load()
	}
	for i, id := range ids {
		if p := pages[i]; p != nil && p.key == keyOfPage(table, id) {
			rows[i] = p.row(id)
		}
	}
	var sum byte
	for _, row := range rows[:len(ids)] {
		if row != nil {
			sum += row[0] + row[len(row)-1]
		}
	}
	runtime.KeepAlive(sum)
}

// put stores a page, and then empties slots from a random one on until all fit.
func (c *rowCache) put(slot *cacheSlot, p *page) {
	bytes := c.bytes.Add(p.size() - slot.page.Swap(p).size())
	for i, start := 0, rand.N(len(c.slots)); bytes > c.budget+c.budget/16 && i < len(c.slots); i++ {
		if other := &c.slots[(start+i)%len(c.slots)]; other.page.Load() != nil {
			bytes = c.bytes.Add(-other.page.Swap(nil).size())
		}
	}
}

func (p *page) size() int64 {
	if p == nil {
		return 0
	}
	return pageOverhead + int64(cap(p.data))
}

func readPage(v *version, key pageKey) (*page, error) {
	var room [4 << 10]byte
	b := pageBuilder{&page{key: key, read: v.number}, room[:0]}
	lo, hi := idSpan{key.first, key.first + pageRows - 1}.bounds(key.table)
	it, err := v.snapshot.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi})
	if err != nil {
		return nil, err
	}
	for ok := it.First(); ok && err == nil && !b.tooLong; ok = step(it) {
		var id uint64
		var row []byte
		if _, id, err = splitID(it.Key()); err == nil {
			row, err = it.ValueAndErr()
		}
		b.add(id, row)
	}
	return b.finish(), cmp.Or(readError(err), readError(it.Close()))
}

// A pageBuilder takes a page's rows in order of id.
type pageBuilder struct {
	*page
	rows []byte
}

func (b *pageBuilder) add(id uint64, row []byte) {
	if b.tooLong = b.tooLong || len(b.rows)+len(row) > maxPageBytes; !b.tooLong {
		b.rows = append(b.rows, row...)
		b.ends[id%pageRows] = uint16(len(b.rows))
	}
}

func (b *pageBuilder) finish() *page {
	for i := 1; i < pageRows; i++ {
		b.ends[i] = max(b.ends[i], b.ends[i-1])
	}
	if !b.tooLong {
		b.data = append([]byte(nil), b.rows...)
	}
	return b.page
}

// A primer fills the cache, as far as there is room, from rows that are at hand anyway.
// It must be given all the rows of a page, in order, or none.
type primer struct {
	cache   *rowCache
	table   uint32
	version uint64
	// at is the last row's page, which is taken or left as a whole.
	at *pageKey
	pageBuilder
}

func (p *primer) add(id uint64, row []byte) {
	if key := keyOfPage(p.table, id); p.at == nil || key != *p.at {
		p.at = new(key)
		if p.flush(); p.cache.bytes.Load() < p.cache.budget {
			p.pageBuilder = pageBuilder{&page{key: key, read: p.version}, p.rows[:0]}
		}
	}
	if p.page != nil {
		p.pageBuilder.add(id, row)
	}
}

func (p *primer) flush() {
	if p.page != nil {
		p.cache.put(p.cache.slot(p.key), p.finish())
		p.page = nil
	}
}
