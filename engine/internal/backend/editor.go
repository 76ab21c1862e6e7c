package backend

import (
	"cmp"
	"errors"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

// unbracketed ignores go-mysql-server's marks around a statement, which call a
// killed statement complete. Each write is atomic, and it is the storage
// statement that keeps or undoes them all.
type unbracketed struct{}

func (unbracketed) StatementBegin(*sql.Context)              {}
func (unbracketed) DiscardChanges(*sql.Context, error) error { return nil }
func (unbracketed) StatementComplete(*sql.Context) error     { return nil }
func (unbracketed) Close(*sql.Context) error                 { return nil }

// An editor writes to a table in the running statement.
type editor struct {
	unbracketed
	table *Table
}

// Inserter implements sql.InsertableTable.
func (t *Table) Inserter(*sql.Context) sql.RowInserter { return editor{table: t} }

// Replacer implements sql.ReplaceableTable.
func (t *Table) Replacer(*sql.Context) sql.RowReplacer { return editor{table: t} }

// Updater implements sql.UpdatableTable.
func (t *Table) Updater(*sql.Context) sql.RowUpdater { return editor{table: t} }

// Deleter implements sql.DeletableTable.
func (t *Table) Deleter(*sql.Context) sql.RowDeleter { return editor{table: t} }

func (e editor) Insert(ctx *sql.Context, row sql.Row) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	return s.insert(ctx, e.table.shape, row)
}

func (s *Session) insert(ctx *sql.Context, table *shape, row sql.Row) error {
	row, err := table.stamps.stored(ctx, table.def, row)
	if err != nil {
		return err
	}
	if in := s.Statement.loading; in != nil && in.table.def == table.def {
		return keyViolation(in.loader.Add(ctx, row))
	}
	return s.wrote(ctx, table, row, func() error { return s.Statement.Txn.Insert(ctx, table.def, row) })
}

// wrote runs a write of a row, and sees that the process has room for the transaction. Its
// commit will copy the changes.
func (s *Session) wrote(ctx *sql.Context, table *shape, row sql.Row, write func() error) error {
	before := s.Statement.Txn.Size()
	if err := write(); err != nil {
		if duplicate, ok := errors.AsType[*storage.DuplicateError](err); ok && s.Statement.upserting {
			return cmp.Or(table.stamps.localize(ctx, duplicate.Existing), err)
		}
		return table.stamps.violation(ctx, row, err)
	}
	size := s.Statement.Txn.Size()
	return budget.Of(ctx).Expect(size-before, size)
}

func (e editor) Update(ctx *sql.Context, old, row sql.Row) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	def, stamps := e.table.def, e.table.stamps
	if row, err = stamps.stored(ctx, def, row, stamps.times(old)...); err != nil {
		return err
	}
	if old, err = stamps.stored(ctx, def, old); err != nil {
		return err
	}
	return s.wrote(ctx, e.table.shape, row, func() error { return s.Statement.Txn.Update(ctx, def, old, row) })
}

func (e editor) Delete(ctx *sql.Context, row sql.Row) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	if row, err = e.table.stamps.stored(ctx, e.table.def, row); err != nil {
		return err
	}
	return s.wrote(ctx, e.table.shape, row, func() error { return s.Statement.Txn.Delete(ctx, e.table.def, row) })
}

// InsertUnlessPresent returns the row that has one of a new row's keys, if any does. It spares an
// upsert the making of an error, which takes longer than the rest of its work.
func InsertUnlessPresent(ctx *sql.Context, insert func(*sql.Context, sql.Row) error, row sql.Row) (existing sql.Row, _ error) {
	s := &sessionOf(ctx).Statement
	s.upserting = true
	defer func() { s.upserting = false }()
	err := insert(ctx, row)
	if duplicate, ok := errors.AsType[*storage.DuplicateError](err); ok {
		return duplicate.Existing, nil
	}
	return nil, err
}

// Atomically undoes what a change has written, if it fails.
func Atomically(ctx *sql.Context, change func() error) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	before := s.Statement.Txn.Savepoint()
	if err = change(); err != nil {
		s.Statement.Txn.RollbackTo(before)
	}
	return err
}

// keyViolation puts a duplicate in the form that REPLACE, IGNORE and
// ON DUPLICATE KEY UPDATE look for. Its cause has MySQL's wording.
func keyViolation(err error) error {
	if err == nil {
		return nil
	}
	var duplicate *storage.DuplicateError
	if errors.As(err, &duplicate) {
		return sql.NewUniqueKeyErr(duplicate.Error(), duplicate.Index.Primary, duplicate.Existing)
	}
	return err
}

// Truncate implements sql.TruncateableTable. go-mysql-server also turns a
// DELETE with no WHERE into this, and that one must be able to roll back.
func (t *Table) Truncate(ctx *sql.Context) (removed int, err error) {
	s, err := running(ctx)
	if err != nil {
		return 0, err
	}
	if s.Statement.Defining {
		old := t.latest(ctx).def
		empty := old.Clone()
		loader, err := s.Statement.Txn.Rewrite(ctx, old, empty)
		if err != nil {
			return 0, err
		}
		t.shape = newShape(t.db.name, empty, true)
		return 0, loader.Finish(ctx)
	}
	err = t.eachRow(ctx, func(row sql.Row) error {
		removed++
		return editor{table: t}.Delete(ctx, row)
	})
	return removed, err
}
