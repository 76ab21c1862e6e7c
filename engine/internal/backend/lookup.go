package backend

import (
	"github.com/pkdb/pkdb/internal/collation"

	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// A lookup is the partition that holds the rows of some index ranges.
type lookup struct{ sql.IndexLookup }

func (lookup) Key() []byte { return nil }

// IndexedAccess implements sql.IndexAddressable.
func (t *Table) IndexedAccess(*sql.Context, sql.IndexLookup) sql.IndexedTable { return t }

// PreciseMatch implements sql.IndexAddressable. The planner converts constants
// to a column's type to make ranges, which can lose something, so it must keep
// its filter.
func (*Table) PreciseMatch() bool { return false }

// LookupPartitions implements sql.IndexedTable.
func (*Table) LookupPartitions(_ *sql.Context, l sql.IndexLookup) (sql.PartitionIter, error) {
	return sql.PartitionsToPartitionIter(lookup{l}), nil
}

func (t *Table) lookupRows(ctx *sql.Context, view *storage.View, l sql.IndexLookup) (sql.RowIter, error) {
	// IsEmptyRange is also set for <=> NULL, so the ranges alone decide.
	ranges, ok := l.Ranges.(sql.MySQLRangeCollection)
	ix := t.def.Index(l.Index.ID())
	if !ok || ix == nil || !ix.Ordered() {
		return nil, fmt.Errorf("index %s of %s cannot serve the lookup %s", l.Index.ID(), t.Name(), l.Ranges.DebugString(ctx))
	}
	return &lookupIter{table: t, view: view, index: ix, ranges: ranges, reverse: l.IsReverse}, nil
}

// Lookup names some ranges of one of the table's ordered indexes.
func (t *Table) Lookup(ix *storage.Index, ranges sql.MySQLRangeCollection, reverse bool) *sql.IndexLookup {
	return &sql.IndexLookup{Index: &tableIndex{def: ix}, Ranges: ranges, IsReverse: reverse}
}

// Current returns a row that was read as the statement's own writes have left it, or nil
// if they have deleted it. It goes by the primary key, or else by the id.
func (t *Table) Current(ctx *sql.Context, row sql.Row, id uint64) (sql.Row, error) {
	s, err := running(ctx)
	if err != nil {
		return nil, err
	}
	view, err := s.Statement.Txn.LiveView(t.def)
	if err != nil {
		return nil, err
	}
	primary := t.def.PrimaryKey()
	if primary == nil {
		if row, err = view.Row(id); row == nil || err != nil {
			return nil, err
		}
		return row, t.stamps.localize(ctx, row)
	}
	var key sql.MySQLRange
	for _, column := range primary.Columns {
		key = append(key, sql.ClosedRangeColumnExpr(row[column], row[column], t.def.Columns[column].Type))
	}
	rows := &lookupIter{table: t, view: view, index: primary, ranges: sql.MySQLRangeCollection{key}}
	if row, err = rows.Next(ctx); errors.Is(err, io.EOF) {
		err = nil
	}
	return row, errors.Join(err, rows.Close(ctx))
}

// A lookupIter yields exactly the rows in a list of ranges, each of which has
// an interval for every column of the index.
type lookupIter struct {
	table   *Table
	view    *storage.View
	index   *storage.Index
	ranges  sql.MySQLRangeCollection
	reverse bool
	wanted  storage.Columns

	// cursor covers current, and more than that unless tight is set.
	cursor  *storage.Cursor
	current sql.MySQLRange
	tight   bool
	id      uint64 // of the last row
}

func (it *lookupIter) Next(ctx *sql.Context) (sql.Row, error) {
	for ctx.Err() == nil {
		id, row, err := it.nextCandidate(ctx)
		if err == nil {
			err = it.table.stamps.localize(ctx, row)
		}
		if err != nil {
			return nil, err
		}
		ok := row != nil
		if ok && !it.tight {
			ok, err = it.inRange(ctx, row)
		}
		if ok && err == nil {
			ok, err = it.table.admit(ctx, id, row)
		}
		if ok || err != nil {
			it.id = id
			return row, err
		}
	}
	return nil, ctx.Err()
}

// nextCandidate returns a nil row when it moves from one range to the next.
func (it *lookupIter) nextCandidate(ctx *sql.Context) (uint64, sql.Row, error) {
	if it.cursor != nil {
		id, row, err := it.cursor.Next()
		if errors.Is(err, io.EOF) {
			it.cursor, err = nil, nil
		}
		return id, row, err
	}
	if len(it.ranges) == 0 {
		return 0, nil, io.EOF
	}
	it.current, it.ranges = it.ranges[0], it.ranges[1:]
	keys, fixed, empty := it.keyRange(ctx)
	if empty {
		return 0, nil, nil
	}
	def := it.table.def
	if it.index.Unique && fixed == len(it.index.Columns) {
		if err := it.table.awaitKey(ctx, it.index, keys.Low); err != nil {
			return 0, nil, err
		}
		if it.index.Primary && def.IDColumn() >= 0 && keys.Low[0] != nil {
			id := def.RowID(keys.Low[0])
			row, err := it.view.PartOfRow(id, it.wanted)
			return id, row, err
		}
	}
	var err error
	if it.cursor, err = it.view.Scan(it.index, keys, it.reverse); err == nil {
		it.cursor.Only(it.wanted)
	}
	return 0, nil, err
}

// keyRange turns the current range into keys: the leading columns that are
// fixed to one value, and then the interval of the next.
func (it *lookupIter) keyRange(ctx *sql.Context) (keys storage.Range, fixed int, empty bool) {
	it.tight = it.index.Prefixes == nil
	for i, interval := range it.current[:min(len(it.current), len(it.index.Columns))] {
		low, high := cutOf(interval.LowerBound), cutOf(interval.UpperBound)
		column := &it.table.def.Columns[it.index.Columns[i]]
		// Row ids have no place for NULL, so its range there would be all of them.
		if low.last || high.value == nil && !high.last && (!high.above || !column.Nullable) {
			return keys, 0, true
		}
		if i > fixed {
			it.tight = it.tight && low.value == nil && !low.above && high.last
			continue
		}
		typ, exact := column.Type, true
		if types.IsTimestampType(typ) {
			low.value, high.value, exact = instantBounds(ctx, low.value, high.value)
		}
		lowValue, lowOK, lowExact := keyValue(ctx, typ, low.value)
		highValue, highOK, highExact := keyValue(ctx, typ, high.value)
		lowExact, highExact = lowExact && exact, highExact && exact
		if lowOK {
			keys.Low, keys.ExcludeLow = append(keys.Low, lowValue), low.above && lowExact
		}
		if highOK && !high.last {
			keys.High, keys.ExcludeHigh = append(keys.High, highValue), !high.above && highExact
		}
		it.tight = it.tight && lowExact && highExact
		if len(keys.Low) > i && len(keys.High) > i && !low.above && high.above {
			if order, err := compare(ctx, typ, lowValue, highValue); err == nil && order == 0 {
				fixed++
			}
		}
	}
	return keys, fixed, false
}

// A cut is a place between values: just below or above one, where nil is NULL,
// or after them all.
type cut struct {
	value       any
	above, last bool
}

func cutOf(c sql.MySQLRangeCut) cut {
	switch c := c.(type) {
	case sql.Below:
		return cut{value: c.Key, last: c.Key == nil} // nothing equals NULL
	case sql.Above:
		return cut{value: c.Key, above: true}
	case sql.AboveNull:
		return cut{above: true}
	case sql.AboveAll:
		return cut{last: true}
	}
	return cut{}
}

// keyValue returns a bound as a value of its column's type, if it can. Unless that is
// exact, it is next to the bound, on one side or the other.
func keyValue(ctx *sql.Context, typ sql.Type, v any) (_ any, ok, exact bool) {
	if v == nil || reflect.TypeOf(v) == typ.ValueType() && !types.IsDecimal(typ) && !scalar.IsTemporal(typ) {
		return v, true, true
	}
	converted, inRange, err := typ.Convert(ctx, v)
	if err != nil || inRange != sql.InRange {
		return nil, false, false
	}
	order, err := compare(ctx, typ, converted, v)
	exact = err == nil && order == 0
	return converted, exact || err == nil && (types.IsNumber(typ) || scalar.IsTemporal(typ)), exact
}

// compare orders a column's value and a bound, with NULL first. The column's
// own type would round or clamp a number before comparing.
func compare(ctx *sql.Context, typ sql.Type, value, bound any) (int, error) {
	switch {
	case value == nil && bound == nil:
		return 0, nil
	case value == nil:
		return -1, nil
	case bound == nil:
		return 1, nil
	case types.IsInteger(typ):
		if x, ok := scalar.IntegerOf(value); ok {
			if y, ok := scalar.IntegerOf(bound); ok {
				return x.Compare(y), nil
			}
		}
		if order, err := types.InternalDecimalType.Compare(ctx, value, bound); err == nil {
			return order, nil
		}
	}
	if text, ok := value.(string); ok && types.IsTextOnly(typ) {
		if other, ok := bound.(string); ok {
			return collation.Of(typ.(sql.StringType).Collation()).Compare(text, other), nil
		}
	}
	return finest(typ).Compare(ctx, value, bound)
}

func (it *lookupIter) inRange(ctx *sql.Context, row sql.Row) (bool, error) {
	for i, interval := range it.current[:min(len(it.current), len(it.index.Columns))] {
		position := it.index.Columns[i]
		typ := it.table.def.Columns[position].Type
		for side, c := range [...]cut{cutOf(interval.LowerBound), cutOf(interval.UpperBound)} {
			if c.last {
				continue
			}
			order, err := compare(ctx, typ, row[position], c.value)
			if err != nil {
				return false, err
			}
			if past := order > 0 || order == 0 && !c.above; past != (side == 0) {
				return false, nil
			}
		}
	}
	return true, nil
}

func (it *lookupIter) Close(*sql.Context) error {
	if it.cursor == nil {
		return nil
	}
	return it.cursor.Close()
}
