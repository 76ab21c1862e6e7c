package pushdown

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// An entry is a row that a tree has found.
type entry struct {
	id uint64
	// at is where its coordinates are in run.points, or mustRead.
	at int32
	// sure says that the filter is known to keep it.
	sure bool
}

// mustRead marks an entry whose coordinates are not enough to make the row.
const mustRead = -1

// entry keeps a point only if it can stand for the row. It cannot if it has a 0: a
// tree does not tell 0 from -0.
func (r *run) entry(p *part, id uint64, point []float64) entry {
	if !r.covered || p.cell.Shapes || p.cell.Unplaced || r.table.Locking() || slices.Contains(point, 0) || len(r.points) > math.MaxInt32 {
		return entry{id: id, at: mustRead}
	}
	r.points = append(r.points, point...)
	return entry{id: id, at: int32(len(r.points) - len(point))}
}

// row returns the row of an entry. One that is made from a point has NULL in
// the columns that nothing reads.
func (r *run) row(ctx *sql.Context, e entry) (sql.Row, error) {
	if e.at == mustRead {
		return r.reader.Row(ctx, e.id)
	}
	def, point := r.table.Definition(), r.points[e.at:]
	row := r.newRow(len(def.Columns))
	for dim, column := range r.index.Columns {
		switch typ := def.Columns[column].Type; {
		case types.IsGeometry(typ):
			row[column] = types.Point{SRID: r.srid, X: point[0], Y: point[1]}
		case heldExactly(typ):
			row[column] = point[dim]
		}
	}
	if column := def.IDColumn(); column >= 0 {
		row[column] = def.KeyValue(e.id)
	}
	return row, nil
}

// newRow returns a row of NULLs. It allocates several at a time.
func (r *run) newRow(width int) sql.Row {
	const valuesAtOnce = 32
	if len(r.spare) < width {
		r.spare = make(sql.Row, max(width, valuesAtOnce))
	}
	row := r.spare[:width:width]
	r.spare = r.spare[width:]
	return row
}

// listed is the source of the rows of some entries.
type listed struct {
	*run
	entries []entry
	// prefetched is how many of those, from the first, are on their way from memory.
	prefetched int
}

func (l *listed) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	if len(l.entries) == 0 {
		return 0, nil, io.EOF
	}
	e := l.entries[0]
	if l.prefetched <= 0 && e.at == mustRead {
		var ids [storage.PrefetchRows]uint64
		l.prefetched = min(len(l.entries), len(ids))
		for i, ahead := range l.entries[:l.prefetched] {
			ids[i] = ahead.id
		}
		l.reader.Prefetch(ids[:l.prefetched])
	}
	l.entries, l.prefetched, l.passes = l.entries[1:], l.prefetched-1, e.sure
	row, err := l.row(ctx, e)
	return e.id, row, err
}

// sortedByID is a radix sort, which is several times as fast on a long list. It
// may reuse the list.
func sortedByID(list []entry) []entry {
	if len(list) <= alwaysFew {
		slices.SortFunc(list, func(a, b entry) int { return cmp.Compare(a.id, b.id) })
		return list
	}
	const digitBits = 11
	var varying uint64
	for _, e := range list {
		varying |= e.id ^ list[0].id
	}
	spare := make([]entry, len(list))
	for shift := 0; varying>>shift != 0; shift += digitBits {
		digit := func(e entry) uint64 { return e.id >> shift % (1 << digitBits) }
		var next [1<<digitBits + 1]int
		for _, e := range list {
			next[digit(e)+1]++
		}
		for d := 1; d < len(next); d++ {
			next[d] += next[d-1]
		}
		for _, e := range list {
			spare[next[digit(e)]] = e
			next[digit(e)]++
		}
		list, spare = spare, list
	}
	return list
}
