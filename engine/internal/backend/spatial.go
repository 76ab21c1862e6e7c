package backend

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// This file is what plan nodes that search the trees use of a table.

// Definition returns the table's definition. Its indexes with Tree set are the
// Pkd indexes, and its IDColumn, KeyValue and ComparePrimaryKeys relate row ids
// to the primary key. Rows have every column, virtual ones included.
func (t *Table) Definition() *storage.Table { return t.def }

// DatabaseName returns the name of the database that the table is in.
func (t *Table) DatabaseName() string { return t.db.name }

// Locking reports whether the statement locks the rows it takes from the table,
// so that the trees alone cannot answer. For an UPDATE or DELETE this is settled
// after analysis: ask when the plan runs.
func (t *Table) Locking() bool { return t.locking.Mode != 0 }

// Matches guesses how many rows share the leading columns of an ordered index. It reports false
// if it cannot.
func (t *Table) Matches(ctx *sql.Context, ix *storage.Index, columns int) (float64, bool) {
	s, err := running(ctx)
	if err != nil {
		return 0, false
	}
	matches, err := s.Statement.Txn.Matches(t.def, ix, columns)
	return matches, err == nil
}

// A Reader reads a table as one statement sees it, with the transaction's own
// writes. It is valid until the statement ends.
type Reader struct {
	table  *Table
	view   *storage.View
	wanted storage.Columns
}

// Reader returns a reader for the running statement. It is cheap.
func (t *Table) Reader(ctx *sql.Context) (Reader, error) {
	view, err := t.view(ctx)
	return Reader{table: t, view: view}, err
}

// Only returns a reader whose rows may have NULL in the columns that are not wanted. Those of
// an index that it reads must be.
func (r Reader) Only(wanted storage.Columns) Reader {
	if !r.table.Locking() { // a row is locked by its values
		r.wanted = wanted
	}
	return r
}

// View returns the rows as they are stored.
func (r Reader) View() *storage.View { return r.view }

// Len returns the number of rows.
func (r Reader) Len() int64 { return r.view.Len() }

// Spatial returns the trees of one of the table's Pkd indexes.
func (r Reader) Spatial(ix *storage.Index) (*storage.Spatial, error) { return r.view.Spatial(ix) }

// Row returns the row with an id found in a tree, or nil if SKIP LOCKED hides
// it. Fetching in ascending order of id is fastest.
func (r Reader) Row(ctx *sql.Context, id uint64) (sql.Row, error) {
	cells, err := r.view.Cells(id)
	if err != nil {
		return nil, err
	}
	if cells == nil {
		return nil, fmt.Errorf("%w: a tree of %s has row %#x, which is missing", storage.ErrDamaged, r.table.def, id)
	}
	return r.Decode(ctx, id, cells)
}

// Decode is Row for one whose cells are at hand.
func (r Reader) Decode(ctx *sql.Context, id uint64, cells []byte) (sql.Row, error) {
	row, err := r.view.Decode(id, cells, r.wanted)
	if err != nil {
		return nil, err
	}
	if err := r.table.stamps.localize(ctx, row); err != nil {
		return nil, err
	}
	if visible, err := r.table.admit(ctx, id, row); !visible || err != nil {
		return nil, err
	}
	return row, nil
}

// Prefetch makes [Reader.Row] quicker for up to [storage.PrefetchRows] ids.
func (r Reader) Prefetch(ids []uint64) { r.view.Prefetch(ids) }

// Scan returns the rows of an index lookup, or of the table if that is nil, as a
// plan would read them.
func (r Reader) Scan(ctx *sql.Context, keys *sql.IndexLookup) (*Cursor, error) {
	var p sql.Partition = whole{}
	if keys != nil {
		p = lookup{*keys}
	}
	rows, err := r.table.rowsIn(ctx, r.view, p)
	if err != nil {
		return nil, err
	}
	switch rows := rows.(type) {
	case *scanIter:
		rows.cursor.Only(r.wanted)
	case *lookupIter:
		rows.wanted = r.wanted
	}
	return &Cursor{rows}, nil
}

// A Skipper can pass over rows without reading them.
type Skipper interface {
	// Skip returns how many it has passed, which may be fewer than it could.
	Skip(ctx *sql.Context, rows int64) int64
}

// skip leaves any error to the cursor's next row.
func (t *Table) skip(ctx *sql.Context, cursor *storage.Cursor, rows int64) (n int64) {
	for !t.Locking() && n < rows && (n%1024 != 0 || ctx.Err() == nil) && cursor.Skip() {
		n++
	}
	return n
}

func (it *scanIter) Skip(ctx *sql.Context, rows int64) int64 {
	return it.table.skip(ctx, it.cursor, rows)
}

// Skip is only for all of an index.
func (it *lookupIter) Skip(ctx *sql.Context, rows int64) int64 {
	if len(it.ranges) != 1 || len(it.ranges[0]) > 0 || it.cursor != nil {
		return 0
	}
	cursor, err := it.view.Scan(it.index, storage.Range{}, it.reverse)
	if err != nil {
		return 0
	}
	it.cursor, it.ranges, it.tight = cursor, nil, true
	cursor.Only(it.wanted)
	return it.table.skip(ctx, cursor, rows)
}

// A Cursor yields rows with their ids.
type Cursor struct{ sql.RowIter }

// Next returns the next row, or io.EOF.
func (it *Cursor) Next(ctx *sql.Context) (id uint64, row sql.Row, err error) {
	row, err = it.RowIter.Next(ctx)
	switch rows := it.RowIter.(type) {
	case *scanIter:
		id = rows.id
	case *lookupIter:
		id = rows.id
	}
	return id, row, err
}

// HasAtMost reports whether a lookup would go through at most n index entries. It
// reads no more than that, and reads and locks no rows.
func (r Reader) HasAtMost(ctx *sql.Context, keys sql.IndexLookup, n int64) (bool, error) {
	rows, err := r.table.lookupRows(ctx, r.view, keys)
	it, hasRanges := rows.(*lookupIter)
	if !hasRanges {
		return err == nil, err
	}
	for _, it.current = range it.ranges {
		span, _, empty := it.keyRange(ctx)
		if empty {
			continue
		}
		cursor, err := r.view.Scan(it.index, span, false)
		if err != nil {
			return false, err
		}
		for n >= 0 && cursor.Skip() {
			n--
		}
		if err := cursor.Close(); err != nil || n < 0 {
			return false, err
		}
	}
	return true, nil
}

// InLookup reports whether a lookup would yield a row, or fail on it.
func (r Reader) InLookup(ctx *sql.Context, keys sql.IndexLookup, row sql.Row) bool {
	it := lookupIter{table: r.table, index: r.table.def.Index(keys.Index.ID())}
	ranges, _ := keys.Ranges.(sql.MySQLRangeCollection)
	for _, it.current = range ranges {
		if in, err := it.inRange(ctx, row); in || err != nil {
			return !keys.IsEmptyRange
		}
	}
	return false
}
