package storage

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// A Loader fills a new table in bulk: it sorts keys, hands them to Pebble as
// whole files, and builds each tree once. Its memory is bounded, apart from the
// trees, and the transaction size limit does not apply to it.
type Loader struct {
	txn     *Txn
	old     *Table
	state   *tableState
	rows    *sorter
	indexes *indexBuilder
	err     error
	// These are reused from row to row.
	values    sql.Row
	key, data []byte
}

// Rewrite starts a table that will take the place of old, or be new if old is
// nil. The table holds just the rows given to the Loader, and until
// [Loader.Finish] the statement goes on seeing old. It takes ownership of def.
func (t *Txn) Rewrite(ctx context.Context, old, def *Table) (*Loader, error) {
	if t.draft == nil {
		return nil, errNoDraft
	}
	state := &tableState{def: def, counters: newCounters(1, 0)}
	if old != nil {
		if err := t.LockTable(ctx, old); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(old.Columns, func(c Column) bool { return c.AutoIncrement }) {
			state.counters.raise(t.PeekAutoIncrement(old))
		}
	}
	def.id = t.newSpace()
	for _, ix := range def.Indexes {
		ix.id = t.newSpace()
	}
	var fingerprints uint32
	if def.PrimaryKey() == nil {
		fingerprints = t.newSpace()
	}
	if err := def.compile(fingerprints); err != nil {
		return nil, err
	}
	t.store.deriveTrees(def)
	indexes, err := t.newIndexBuilder(def, def.keyed, def.trees)
	if err != nil {
		return nil, err
	}
	return &Loader{
		txn: t, old: old, state: state, values: make(sql.Row, len(def.Columns)),
		rows: &sorter{store: t.store, writers: &t.draft.writers}, indexes: indexes,
	}, nil
}

// Extend starts a table that will take the place of old, and gives it old's rows.
// The two share their counters, so [Txn.NextAutoIncrement] on old serves both.
func (t *Txn) Extend(ctx context.Context, old *Table) (*Loader, error) {
	if t.writes[old.id] != nil {
		return nil, fmt.Errorf("table %s cannot be loaded in a statement that also writes its rows", old)
	}
	l, err := t.Rewrite(ctx, old, old.Clone())
	if err != nil {
		return nil, err
	}
	l.state.counters = t.draft.tables[old.id].counters
	return l, scanRows(t.store.db, old, func(id uint64, data []byte) error {
		row, err := l.indexes.imageOf(id, data)
		if err != nil {
			return err
		}
		return l.store(ctx, id, row)
	})
}

// Add adds a row. A repeated key may only be found by a later call, or by Finish.
// If Add fails and [Loader.Err] is nil, the row was refused and left no trace.
func (l *Loader) Add(ctx context.Context, row sql.Row) error {
	def, counters := l.state.def, l.state.counters
	values, err := def.normalizeInto(ctx, l.values, row)
	if err != nil {
		return err
	}
	if l.data, err = def.encodeRow(ctx, l.data[:0], values); err != nil {
		return err
	}
	var id uint64
	if def.idColumn >= 0 {
		id, _ = ordinal(values[def.idColumn])
	} else {
		id = counters.lastHiddenID.Add(1)
	}
	counters.observe(def, values)
	return l.store(ctx, id, image{values, l.data})
}

// Err returns the failure, if any, after which the Loader cannot finish.
func (l *Loader) Err() error { return l.err }

func (l *Loader) store(ctx context.Context, id uint64, row image) error {
	if l.err != nil {
		return l.err
	}
	l.state.rows++
	l.state.maxID = max(l.state.maxID, id)
	l.key = appendRowKey(l.key[:0], l.state.def.id, id)
	err := l.rows.add(l.key, row.data, len(l.key))
	if err == nil {
		err = l.indexes.add(ctx, id, row)
	}
	if err != nil {
		l.err = l.explain(err)
	}
	return l.err
}

// Finish puts the table in the catalog, to be committed with the transaction.
func (l *Loader) Finish(ctx context.Context) error {
	if l.err != nil {
		return l.err
	}
	if err := l.rows.flush(); err != nil {
		return l.explain(err)
	}
	if err := l.indexes.finish(l.state); err != nil {
		return l.explain(err)
	}
	return l.txn.install(ctx, l.old, l.state)
}

// explain fills in the row that a repeated key belongs to.
func (l *Loader) explain(err error) error {
	var repeat *repeatError
	if !errors.As(err, &repeat) {
		return err
	}
	if repeat.index == nil {
		repeat.index = l.state.def.identity
	} else if err := l.rows.flush(); err != nil {
		return l.explain(err)
	}
	return repeat.describe(l.txn.store, l.state.def)
}
