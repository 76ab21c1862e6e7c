package pushdown

import (
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/storage"
)

// nearest is the source of PkdKNN. It goes through each part best first, until
// it is past the sorter's cutoff. The cutoff only falls, so no row that it leaves
// could have been kept.
type nearest struct {
	*run
	next    int // the part after the current one
	entries *index.Nearest
	// yielded has the ids of the rows so far, and last the point of the latest.
	yielded []uint64
	last    []float64
	// ahead has the last few of those, which have yet to go out.
	ahead   listed
	onCells *scan.Filter
}

func (r *run) nearest(ctx *sql.Context) (source, error) {
	if r.exchange.limit > r.fewRows() {
		return r.inRange(ctx)
	}
	return &nearest{run: r, yielded: make([]uint64, 0, min(r.exchange.limit+2, alwaysFew))}, nil
}

func (n *nearest) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	if len(n.ahead.entries) > 0 {
		n.exchange.beaten = false
		return n.ahead.Next(ctx)
	}
	if giveWay, err := n.tooLong(ctx); err != nil {
		return 0, nil, err
	} else if giveWay {
		rest, err := n.inRange(ctx)
		n.handOver(rest, n.yielded)
		return 0, nil, err
	}
	for {
		if n.entries == nil {
			if n.next == len(n.parts) {
				return 0, nil, io.EOF
			}
			p := &n.parts[n.next]
			n.next, n.entries, n.last = n.next+1, p.nearest(), n.last[:0]
			if n.readAhead(p); len(n.ahead.entries) > 0 {
				return 0, nil, nil
			}
		}
		p := &n.parts[n.next-1]
		if !n.entries.Next() || n.entries.Distance() > n.exchange.cutoff {
			n.entries.Release()
			n.entries = nil
			continue
		}
		id, point := n.entries.ID(), n.entries.Point()
		if n.exchange.beaten && slices.Equal(point, n.last) && id > n.yielded[len(n.yielded)-1] && n.oneKeyAt(p, point) {
			// This loses as the last row did. Unplaced rows come in order of id, so
			// all the rest do too.
			if p.cell.Unplaced {
				n.entries = nil
			}
			continue
		}
		n.exchange.beaten = false
		e := n.take(p)
		if dropped, err := n.drops(ctx, p, id); dropped || err != nil {
			return id, nil, err
		}
		row, err := n.row(ctx, e)
		return id, row, err
	}
}

// drops tests a row's cells, once the filters have turned down enough rows for that to pay.
func (n *nearest) drops(ctx *sql.Context, p *part, id uint64) (bool, error) {
	if !n.cells.Filters() || p.fallible || n.wasted() < scan.FewestRows/2 {
		return false, nil
	}
	if n.onCells == nil {
		n.onCells = n.cells.Filter(ctx, n.known)
	}
	return n.onCells.Drops(n.reader, id)
}

func (n *nearest) wasted() int64 { return int64(len(n.yielded)) - n.exchange.limit }

// take returns the current entry, and notes it as yielded.
func (n *nearest) take(p *part) entry {
	id, point := n.entries.ID(), n.entries.Point()
	n.yielded, n.last, n.points = append(n.yielded, id), append(n.last[:0], point...), n.points[:0]
	return n.entry(p, id, point)
}

// readAhead takes the entries that the sorter needs before it can have a cutoff, so
// that their rows are fetched together. A row that would be locked must be asked for.
func (n *nearest) readAhead(p *part) {
	wanted := min(n.exchange.limit-int64(len(n.yielded)), storage.PrefetchRows)
	if wanted < 2 || n.covered || n.table.Locking() {
		return
	}
	n.ahead = listed{run: n.run, entries: make([]entry, 0, wanted)}
	for ; wanted > 0 && n.entries.Next(); wanted-- {
		n.ahead.entries = append(n.ahead.entries, n.take(p))
	}
}

// oneKeyAt reports whether all the rows at a point have the same sort key, and
// none can fail.
func (n *nearest) oneKeyAt(p *part, point []float64) bool {
	if p.fallible {
		return false
	}
	if p.cell.Unplaced {
		v := p.key(&bound.Cell{})
		return !v.HasNumbers() && !v.Fail
	}
	def := n.table.Definition()
	return !p.cell.Shapes && !slices.Contains(point, 0) && n.ordinary.Generated == nil &&
		!slices.ContainsFunc(n.index.Columns, func(column int) bool { return !heldExactly(def.Columns[column].Type) })
}

// tooLong reports whether the filters have turned down so many rows that another
// way of finding the rest is cheaper. Asking the lookup costs in proportion to
// the work so far, and is done each time that doubles.
func (n *nearest) tooLong(ctx *sql.Context) (bool, error) {
	wasted := n.wasted()
	return n.cheaperThan(ctx, wasted, wasted >= 16 && wasted&(wasted-1) == 0)
}

// cheaperThan reports whether a scan, or if it is to be asked the lookup, costs less than so many rows best first.
func (r *run) cheaperThan(ctx *sql.Context, rows int64, askLookup bool) (bool, error) {
	share := int64(32) // of the table's rows, which this takes as long for as a scan does for all
	if r.cells.Filters() && r.keys == nil {
		share = 128
	}
	if long := rows > alwaysFew+r.reader.Len()/share; long || r.keys == nil || !askLookup {
		return long, nil
	}
	return r.reader.HasAtMost(ctx, *r.keys, 4*rows)
}
