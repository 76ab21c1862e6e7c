package pushdown

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

// A ranking is one run of a sorter.
type ranking struct {
	keys     scalar.Keys
	ctx      *sql.Context
	exchange *exchange
	scale    *scale
	limit    int64
	input    sql.RowIter
	// byKey is the searched table, if its ids are not in primary-key order.
	byKey *storage.Table

	// kept is a heap with the last row on top, once it has limit rows.
	kept   []ranked
	lease  budget.Lease
	sorted bool
	err    error
}

// rank returns the first rows by some keys, and then by the row of the searched table that each came from.
func (l *link) rank(ctx *sql.Context, rows sql.RowIter, keys scalar.Keys, limit int64) sql.RowIter {
	r := &ranking{keys: keys, ctx: ctx, exchange: &l.exchange, scale: l.search.scale, limit: limit, input: rows}
	if def := l.search.table.Definition(); def.PrimaryKey() != nil && def.IDColumn() < 0 {
		r.byKey = def
	}
	return r
}

type ranked struct {
	row  sql.Row
	keys []any
	// id and origin identify the searched table's row, and arrival the joined one.
	id      uint64
	origin  sql.Row
	arrival int64
}

func (r *ranking) Next(*sql.Context) (sql.Row, error) {
	if !r.sorted {
		if err := r.read(); err != nil {
			return nil, err
		}
		if r.sorted = true; int64(len(r.kept)) == r.limit {
			slices.Reverse(r.kept)
		}
		if slices.SortFunc(r.kept, r.compare); r.err != nil {
			return nil, r.err
		}
	}
	if len(r.kept) == 0 {
		return nil, io.EOF
	}
	row := r.kept[0].row
	r.kept = r.kept[1:]
	return row, nil
}

func (r *ranking) read() error {
	x := r.exchange
	r.kept = make([]ranked, 0, min(r.limit, 128))
	var keys []any
	room := make([]any, cap(r.kept)*len(r.keys))
	for arrival := int64(0); r.limit > 0; arrival++ {
		row, err := r.input.Next(r.ctx)
		if errors.Is(err, io.EOF) {
			break
		}
		if keys == nil && len(room) > 0 {
			keys, room = room[:len(r.keys)], room[len(r.keys):]
		} else if keys == nil {
			keys = make([]any, len(r.keys))
		}
		for i := 0; i < len(keys) && err == nil; i++ {
			keys[i], err = r.keys[i].Expr.Eval(r.ctx, row)
		}
		if err == nil && int64(len(r.kept)) < r.limit {
			err = cmp.Or(r.lease.Keep(r.ctx, row, 0), r.lease.Keep(r.ctx, keys, 0))
		}
		if err != nil {
			return err
		}
		keys = r.offer(ranked{row, keys, x.id, x.row, arrival})
	}
	return nil
}

// offer keeps a row if it is among the first so far. It returns the keys of the
// row that it has let go, if any, for reuse.
func (r *ranking) offer(row ranked) (spare []any) {
	x := r.exchange
	switch n := int64(len(r.kept)); {
	case n < r.limit:
		if r.kept = append(r.kept, row); n+1 < r.limit {
			return nil
		}
		// A search yields rows nearly in order, and the reverse of that order is a heap.
		slices.SortFunc(r.kept, r.compare)
		slices.Reverse(r.kept)
	case r.compare(row, r.kept[0]) > 0:
		x.beaten = len(r.keys) == 1 && r.byKey == nil
		return row.keys
	default:
		spare, r.kept[0] = r.kept[0].keys, row
		r.sink()
	}
	x.cutoff = r.scale.score(r.kept[0].keys)
	return spare
}

func (r *ranking) compare(a, b ranked) int {
	for i, key := range r.keys {
		order := r.compareKeys(key.Order, a.keys[i], b.keys[i])
		if key.Descending {
			order = -order
		}
		if order != 0 {
			return order
		}
	}
	if r.byKey != nil && a.origin != nil && b.origin != nil {
		return cmp.Or(r.byKey.ComparePrimaryKeys(a.origin, b.origin), cmp.Compare(a.arrival, b.arrival))
	}
	return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.arrival, b.arrival))
}

func (r *ranking) compareKeys(by scalar.Order, a, b any) int {
	x, isFloat := a.(float64)
	y, bothFloat := b.(float64)
	if isFloat && bothFloat {
		return cmp.Compare(x, y)
	}
	order, err := by.Compare(r.ctx, a, b)
	r.err = cmp.Or(r.err, err)
	return order
}

// sink moves the top row down the heap, until no row below it sorts later.
func (r *ranking) sink() {
	for i, child := 0, 1; child < len(r.kept); i, child = child, 2*child+1 {
		if child+1 < len(r.kept) && r.compare(r.kept[child+1], r.kept[child]) > 0 {
			child++
		}
		if r.compare(r.kept[child], r.kept[i]) < 0 {
			return
		}
		r.kept[i], r.kept[child] = r.kept[child], r.kept[i]
	}
}

func (r *ranking) Close(ctx *sql.Context) error {
	r.lease.Release()
	return r.input.Close(ctx)
}
