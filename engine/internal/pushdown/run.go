package pushdown

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

// A run is one execution of a search.
type run struct {
	*search
	exchange *exchange
	reader   backend.Reader
	// keys are the ranges of the search's lookup, if it has one.
	keys *sql.IndexLookup
	// known has the columns of the tables before this one.
	known sql.Row
	env   *bound.Env

	parts      []part
	room       [1]part
	srid       uint32
	hasEmpties bool
	// hint is the box that the filter of a count may amount to.
	hint box
	// points has the coordinates of the entries, and spare is room for their rows.
	points []float64
	spare  sql.Row

	// source is where the rows come from now. It starts nil, and one source may
	// hand over to another.
	source source
	cursor *backend.Cursor
	// lease is for rows that had to be fetched to be sorted.
	lease budget.Lease
}

// A source yields whole rows of the table, and then io.EOF. The row is nil if it
// is to be passed over.
type source interface {
	Next(*sql.Context) (id uint64, row sql.Row, err error)
}

func (r *run) Next(ctx *sql.Context) (row sql.Row, err error) {
	x := r.exchange
	if r.source == nil {
		x.contest = nil
		r.source, err = r.start(ctx)
	}
	for err == nil && row == nil {
		x.weight, r.passes = 1, false
		r.cells.Reset()
		x.id, row, err = r.source.Next(ctx)
		// A filter may fail on a row that the lookup would have kept from it.
		if row != nil && r.keys != nil && r.source != r.cursor && !r.reader.InLookup(ctx, *r.keys, row) {
			row = nil
		}
		err = cmp.Or(ctx.Err(), err)
	}
	if err != nil {
		x.id, x.row = 0, nil
		return nil, err
	}
	x.row = row
	return row, nil
}

func (r *run) start(ctx *sql.Context) (source, error) {
	switch {
	case r.parts == nil:
		return r.ordinarily(ctx)
	case r.kind == KNN && r.link.inRounds:
		return r.vicinity(ctx)
	case r.kind == KNN && r.scale.partitioned:
		return r.contenders(ctx)
	case r.kind == KNN:
		return r.nearest(ctx)
	case r.kind == Count && !r.table.Locking():
		return r.count(), nil
	case r.kind == Grid && !r.table.Locking():
		return r.grid(ctx)
	}
	return r.inRange(ctx)
}

// ordinarily returns the rows that the table or the lookup would have yielded.
func (r *run) ordinarily(ctx *sql.Context) (_ source, err error) {
	if r.settled == nil && r.cells != nil {
		if whole, ok, err := r.whole(); ok || err != nil {
			return r.cells.Open(ctx, r.known, r.reader, whole, nil), err
		}
	}
	if r.cursor, err = r.reader.Scan(ctx, r.keys); err != nil {
		return nil, err
	}
	return r.cursor, nil
}

// whole returns the table's rows, and reports whether to go through their cells.
func (r *run) whole() (_ storage.Stretch, ok bool, _ error) {
	if r.keys != nil || !r.anyOrder() && !scan.InOrder(r.table.Definition()) {
		return storage.Stretch{}, false, nil
	}
	return scan.Whole(r.reader)
}

// handOver makes the run go on with the rows of rest that it has not yet yielded.
func (r *run) handOver(rest source, yielded []uint64) {
	slices.Sort(yielded)
	r.source = &except{rest, yielded}
}

// except is a source without the rows whose ids are in a sorted list.
type except struct {
	source
	ids []uint64
}

func (e *except) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	id, row, err := e.source.Next(ctx)
	if _, found := slices.BinarySearch(e.ids, id); found {
		row = nil
	}
	return id, row, err
}

func (r *run) Close(ctx *sql.Context) error {
	if r.lease.Release(); r.cursor == nil {
		return nil
	}
	return r.cursor.Close(ctx)
}
