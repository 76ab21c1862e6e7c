package scan

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// Rows are read in rounds, each of some blocks that the cores share out. No goroutine outlives
// its round. The first rounds are short, since a LIMIT may want no more.
const (
	// FewestRows is the size of table from which it is worth setting out.
	FewestRows = 32
	firstRows  = 256
	blockRows  = 32 << 10
	// mostRows is how many a block stops at. Those of a grouping are that long, since each sends up a row for every group.
	mostRows = 8 * blockRows
	// mostBytes is how much a block may keep before it stops.
	mostBytes     = 2 << 20
	blocksForCore = 4
)

// A block is a stretch of rows, and then what is to go up of them.
type block struct {
	// unread is what is left of the stretch.
	unread    storage.Stretch
	rows      []kept
	subtotals []subtotal
	// cutoff is a rank that enough rows are known to reach.
	cutoff int64
	err    error
}

type kept struct {
	id    uint64
	cells []byte
	rank  int64
	// subtotals is where those of its group are, or -1 if it stands for itself.
	subtotals int
}

// Rows is one run of a plan.
type Rows struct {
	filter *Filter
	reader backend.Reader
	// doubtful, if set, has the rows that may fail some condition before the plan's own.
	doubtful *storage.IDSet
	// wanted is how many rows the sort keeps, or 0 if all are to go up.
	wanted int
	cutoff int64

	round     []block
	roundRows int
	unread    storage.Stretch
	subtotals []scalar.Subtotal
}

// Open starts on some rows of a table. doubtful may be nil.
func (p *Plan) Open(ctx *sql.Context, known sql.Row, reader backend.Reader, rows storage.Stretch, doubtful *storage.IDSet) *Rows {
	r := &Rows{filter: p.Filter(ctx, known), reader: reader, doubtful: doubtful, cutoff: noCutoff, roundRows: firstRows, unread: rows}
	if p.first != nil {
		if _, end, err := p.first.page.Bounds(ctx); err == nil && end <= mostFirst {
			r.wanted = int(end)
		}
	}
	if p.totals != nil || r.wanted > 0 { // which read to the end
		r.roundRows = math.MaxInt32
	}
	return r
}

// Reset says that the next row comes from elsewhere, and stands for itself. p may be nil.
func (p *Plan) Reset() {
	if p != nil && p.totals != nil {
		p.totals.group.Subtotals = nil
	}
}

// Next returns the next row, or io.EOF. The row is nil if it is to be passed over.
func (r *Rows) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	for len(r.round) == 0 || len(r.round[0].rows) == 0 {
		if err := cmp.Or(r.advance(), ctx.Err()); err != nil {
			return 0, nil, err
		}
	}
	b := &r.round[0]
	next := b.rows[0]
	b.rows = b.rows[1:]
	if r.filter.Reset(); next.subtotals >= 0 {
		r.subtotals = r.filter.totals.values(ctx, r.subtotals[:0], b.subtotals[next.subtotals:])
		r.filter.totals.group.Subtotals = r.subtotals
	}
	row, err := r.reader.Decode(ctx, next.id, next.cells)
	return next.id, row, err
}

// advance moves on from a block whose rows have all gone up.
func (r *Rows) advance() error {
	if len(r.round) == 0 {
		return r.readRound()
	}
	b := &r.round[0]
	switch r.cutoff = min(r.cutoff, b.cutoff); {
	case b.err != nil:
		return b.err
	case b.unread.IsEmpty():
		*b, r.round = block{}, r.round[1:]
	default:
		r.read(b)
	}
	return nil
}

func (r *Rows) readRound() error {
	if r.unread.IsEmpty() {
		return io.EOF
	}
	cores := runtime.GOMAXPROCS(0)
	length := blockRows
	if r.filter.totals != nil {
		length = min(max(int(r.reader.Len())/(2*cores)+1, blockRows), mostRows-firstRows)
	}
	for left := r.roundRows; left > 0 && len(r.round) < blocksForCore*cores && !r.unread.IsEmpty(); left -= length {
		var b block
		b.unread, r.unread = r.unread.Cut(min(left, length))
		r.round = append(r.round, b)
	}
	r.roundRows = min(8*r.roundRows, math.MaxInt32)
	var taken atomic.Int64
	work := func() {
		for i := int(taken.Add(1)) - 1; i < len(r.round); i = int(taken.Add(1)) - 1 {
			r.read(&r.round[i])
		}
	}
	var helpers sync.WaitGroup
	for range min(cores, len(r.round)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	return nil
}

// read goes through a block's stretch, or as much of it as there is room for.
func (r *Rows) read(b *block) {
	defer func() {
		if p := recover(); p != nil {
			b.err = fmt.Errorf("a scan has failed: %v", p)
		}
	}()
	f, current := r.filter, row{cells: make([][]byte, max(r.filter.cells, 1))} // so that these cores bear the misses in memory
	var groups *tally
	if f.totals != nil {
		groups = f.totals.newTally()
	}
	b.rows, b.subtotals, b.cutoff = nil, nil, r.cutoff
	rows, bytes, cutAt := 0, 0, 2*r.wanted+firstRows
	b.unread, b.err = b.unread.Each(func(id uint64, cells []byte, last bool) bool {
		rows++
		next, v := kept{id, cells, unranked, -1}, inDoubt
		if r.doubtful == nil || !r.doubtful.Has(id) {
			v = f.judge(&current, id, cells)
		}
		keeps := v == isTrue || v == inDoubt
		if v == isTrue && groups != nil {
			if first, added := groups.add(&current, b); added {
				next.subtotals, keeps = first, first >= 0
			}
		} else if v == isTrue && r.wanted > 0 {
			next.rank = f.first.rank(&current)
			keeps = f.first.admits(next.rank, b.cutoff)
		}
		if !keeps {
			return rows < mostRows
		}
		if !last || groups != nil {
			bytes += len(cells)
		}
		if !last {
			next.cells = slices.Clone(cells)
		}
		if b.rows = append(b.rows, next); r.wanted > 0 && len(b.rows) >= cutAt {
			f.first.cut(b, r.wanted)
			cutAt = max(cutAt, 2*len(b.rows))
		}
		return rows < mostRows && bytes < mostBytes
	})
	if r.wanted > 0 {
		f.first.cut(b, r.wanted)
	}
}
