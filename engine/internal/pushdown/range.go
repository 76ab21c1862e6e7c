package pushdown

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/storage"
)

// alwaysFew is a number of rows that it is always worth using the tree for.
const alwaysFew = 256

// fewRows is how many rows can be taken one by one in about the time of a scan.
func (r *run) fewRows() int64 { return alwaysFew + r.reader.Len()/4 }

// inRange returns the rows that the filter may keep, in the order of the table
// or of the lookup. It takes them from whichever is cheaper: that, or the tree.
func (r *run) inRange(ctx *sql.Context) (source, error) {
	if found, all := r.collect(alwaysFew, 0); all {
		return r.inOrder(ctx, found)
	}
	var rows int64
	for i := range r.parts {
		rows += int64(r.parts[i].tree.CountRegion(leaves{&r.parts[i]}))
	}
	if cells, err := r.cellsInRange(ctx, rows); cells != nil || err != nil {
		return cells, err
	}
	byOrdinary := rows > r.fewRows()
	if !byOrdinary && r.keys != nil {
		var err error
		if byOrdinary, err = r.reader.HasAtMost(ctx, *r.keys, rows); err != nil {
			return nil, err
		}
	}
	switch {
	case byOrdinary:
		return r.ordinarily(ctx)
	case r.mayStop && r.link == nil:
		cursor, err := r.ordinarily(ctx)
		return &headStart{run: r, cursor: cursor, length: int(rows / 4)}, err
	}
	found, _ := r.collect(math.MaxInt, int(rows))
	return r.inOrder(ctx, found)
}

// cellsInRange has the tree mark about so many rows, for a scan of their cells. It returns nil
// if there is to be none.
func (r *run) cellsInRange(ctx *sql.Context, rows int64) (source, error) {
	// Below these shares of the rows, clearing a bit for each costs more than it saves.
	sparsest := int64(512)
	if r.cells == nil {
		sparsest = 8
	}
	if r.settled == nil || !r.settled.Selective || r.mayStop && r.link == nil || rows*sparsest < r.reader.Len() || r.covered && r.cells == nil {
		return nil, nil
	}
	whole, ok, err := r.whole()
	inside := whole.NewSet()
	if !ok || inside == nil {
		return nil, err
	}
	doubtful, filter := whole.NewSet(), r.settled.Bind(r.env)
	for _, p := range r.parts {
		if p.filter = filter; p.cell.Unplaced {
			p.filter = r.overUnplaced(filter)
		}
		t := tally{part: &p, run: r}
		for scanner := p.tree.Scan(&t); scanner.Next(); {
			inside.Add(scanner.ID())
		}
		for _, e := range t.doubtful {
			inside.Add(e.id)
			doubtful.Add(e.id)
		}
	}
	return cmp.Or(r.cells, new(scan.Plan)).Open(ctx, r.known, r.reader, whole.Only(inside), doubtful), nil
}

// collect returns the entries in range in order of id, unless there are more than
// limit. It makes room for as many as are expected.
func (r *run) collect(limit, expected int) (_ []entry, all bool) {
	found := make([]entry, 0, expected)
	if r.covered {
		r.points = make([]float64, 0, expected*r.parts[0].tree.Dims())
	}
	for i := range r.parts {
		t := &tally{part: &r.parts[i], run: r}
		for scanner := t.tree.Scan(bounded{t, limit}); len(found) <= limit && scanner.Next(); {
			e := r.entry(t.part, scanner.ID(), scanner.Point())
			e.sure = true
			found = append(found, e)
		}
		if len(found)+len(t.doubtful) > limit {
			return nil, false
		}
		found = append(found, t.doubtful...)
	}
	return sortedByID(found), true
}

// bounded is a tally that finds nothing more once it has too many doubts.
type bounded struct {
	*tally
	limit int
}

func (b bounded) Relate(lo, hi []float64) index.Relation {
	if len(b.doubtful) > b.limit {
		return index.Outside
	}
	return b.tally.Relate(lo, hi)
}

// A headStart scans for a while before it turns to the tree. The tree must find
// and sort all of a large region to yield its first row, which a scan is likely
// to come across at once.
type headStart struct {
	*run
	cursor  source
	length  int
	yielded []uint64
}

func (h *headStart) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	if len(h.yielded) < h.length {
		id, row, err := h.cursor.Next(ctx)
		h.yielded = append(h.yielded, id)
		return id, row, err
	}
	found, _ := h.collect(math.MaxInt, 0)
	rest, err := h.inOrder(ctx, found)
	h.handOver(rest, h.yielded)
	return 0, nil, err
}

// leaves is a region widened to whole leaves, which is quick to count.
type leaves struct{ *part }

var _ index.Region = leaves{}

func (leaves) Contains(uint64, []float64) bool { return true }

// inOrder puts rows that are in order of id into the order in which the table
// or the lookup yields them. The plan above may rely on it in place of a sort.
func (r *run) inOrder(ctx *sql.Context, found []entry) (source, error) {
	if r.anyOrder() {
		return &listed{run: r, entries: found}, nil // a sorter or a count needs no order
	}
	def := r.table.Definition()
	order, reverse := def.PrimaryKey(), false
	if r.keys != nil {
		order, reverse = def.Index(r.keys.Index.ID()), r.keys.IsReverse
	}
	if order == nil || order.Primary && def.IDColumn() >= 0 {
		if reverse {
			slices.Reverse(found)
		}
		return &listed{run: r, entries: found}, nil
	}
	return r.sortedBy(ctx, order, reverse, found)
}

func (r *run) sortedBy(ctx *sql.Context, order *storage.Index, reverse bool, found []entry) (source, error) {
	rows := make(fetched, 0, len(found))
	for _, e := range found {
		row, err := r.reader.Row(ctx, e.id)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if row != nil {
			rows = append(rows, keyedRow{r.table.Definition().Key(order, row), e.id, row})
			if err := r.lease.Keep(ctx, row, len(rows[len(rows)-1].key)); err != nil {
				return nil, err
			}
		}
	}
	slices.SortFunc(rows, func(a, b keyedRow) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.id, b.id)) })
	if reverse {
		slices.Reverse(rows)
	}
	return &rows, nil
}

type keyedRow struct {
	key string
	id  uint64
	row sql.Row
}

// fetched is the source of rows that have been read already.
type fetched []keyedRow

func (f *fetched) Next(*sql.Context) (uint64, sql.Row, error) {
	if len(*f) == 0 {
		return 0, nil, io.EOF
	}
	first := (*f)[0]
	*f = (*f)[1:]
	return first.id, first.row, nil
}
