package follow

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/go-mysql-org/go-mysql/replication"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/storage"
)

// A writer changes rows, during one run of a commit.
type writer struct {
	ctx     *sql.Context
	txn     *storage.Txn
	session *session.Applier
	state   *state
	targets map[*storage.Table]*target
}

// A target is a table, and how its rows are made from the source's.
type target struct {
	def *storage.Table
	// columns has the position of each of the source's, and readers what reads it.
	columns []int
	readers []reader
	// generate is set if it has virtual columns, whose values the log need not have.
	generate backend.Refill
	children []relation
}

func (w *writer) target(def *storage.Table) (t *target, err error) {
	if t = w.targets[def]; t != nil {
		return t, nil
	}
	t = &target{def: def}
	for position, c := range def.Columns {
		if !c.Hidden {
			t.columns, t.readers = append(t.columns, position), append(t.readers, readerOf(c))
		}
		if c.Virtual && t.generate == nil && err == nil {
			t.generate, err = w.session.Generator(w.ctx, def)
		}
	}
	if w.targets == nil {
		w.targets = map[*storage.Table]*target{}
	}
	w.targets[def], t.children = t, w.childrenOf(def)
	return t, err
}

// row returns the table's for the values of the source's.
func (t *target) row(ctx *sql.Context, values []any) (_ sql.Row, err error) {
	row := make(sql.Row, len(t.def.Columns))
	for i, position := range t.columns {
		if c := &t.def.Columns[position]; values[i] != nil && !c.Virtual {
			if row[position], err = t.readers[i](ctx, values[i]); err != nil {
				return nil, fmt.Errorf("column %s: %w", c.Name, err)
			}
		}
	}
	return row, t.fillVirtual(ctx, row)
}

func (t *target) fillVirtual(ctx *sql.Context, row sql.Row) error {
	if t.generate == nil {
		return nil
	}
	computed := slices.Clone(row)
	err := t.generate(ctx, computed, 1)
	for i, c := range t.def.Columns {
		if c.Virtual {
			row[i] = computed[i]
		}
	}
	return err
}

// noForeignKeyChecks is a flag of a row event.
const noForeignKeyChecks = 1 << 1

func (w *writer) apply(e *replication.RowsEvent) error {
	def := w.txn.Catalog().Table(string(e.Table.Schema), string(e.Table.Table))
	if def == nil || !w.state.has(def.Database) {
		return errors.New("the copy has no such table")
	}
	t, err := w.target(def)
	switch {
	case err != nil:
		return err
	case int(e.ColumnCount) != len(t.columns) && int(e.ColumnCount) != len(def.Columns): // MySQL's hidden ones come last
		return fmt.Errorf("the source has %d columns, and the copy %d", e.ColumnCount, len(t.columns))
	case e.Type() == replication.EnumRowsEventTypeUnknown || slices.ContainsFunc(e.SkippedColumns, func(skipped []int) bool { return len(skipped) > 0 }):
		return errors.New("the source has logged only parts of its rows; keep binlog_row_image at FULL and binlog_row_value_options empty in every session there")
	}
	var old sql.Row
	for _, values := range e.Rows {
		row, err := t.row(w.ctx, values)
		switch kind, cascades := e.Type(), e.Flags&noForeignKeyChecks == 0; {
		case err != nil:
		case kind == replication.EnumRowsEventTypeInsert:
			err = w.txn.Insert(w.ctx, def, row)
		case kind == replication.EnumRowsEventTypeDelete:
			err = w.replace(t, row, nil, cascades)
		case old == nil:
			old = row
		default:
			old, err = nil, w.replace(t, old, row, cascades)
		}
		if err = cmp.Or(err, w.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// replace updates a row, or deletes it if the new one is nil.
func (w *writer) replace(t *target, old, row sql.Row, cascades bool) error {
	err := w.txn.Replace(w.ctx, t.def, old, row)
	for i := 0; i < len(t.children) && cascades && err == nil; i++ {
		err = w.cascade(t.children[i], old, row)
	}
	return err
}
