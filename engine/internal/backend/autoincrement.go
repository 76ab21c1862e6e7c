package backend

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// PeekNextAutoIncrementValue implements sql.AutoIncrementTable.
func (t *Table) PeekNextAutoIncrementValue(ctx *sql.Context) (uint64, error) {
	s, err := running(ctx)
	if err != nil {
		return 0, err
	}
	return s.Statement.Txn.PeekAutoIncrement(t.latest(ctx).def), nil
}

// GetNextAutoIncrementValue implements sql.AutoIncrementTable. A value that the
// user gave moves the counter only once its row is stored.
func (t *Table) GetNextAutoIncrementValue(ctx *sql.Context, given any) (uint64, error) {
	s, err := running(ctx)
	if err != nil {
		return 0, err
	}
	if given != nil {
		// The column's own type refuses what is not a number.
		converted, _, _ := types.Uint64.Convert(ctx, given)
		n, _ := converted.(uint64)
		if t.renumbered != nil {
			*t.renumbered = max(*t.renumbered, n)
		}
		return n, nil
	}
	if t.renumbered != nil {
		*t.renumbered++
		return *t.renumbered, nil
	}
	return s.Statement.Txn.NextAutoIncrement(t.def)
}

// AutoIncrementSetter implements sql.AutoIncrementTable.
func (t *Table) AutoIncrementSetter(*sql.Context) sql.AutoIncrementSetter { return editor{table: t} }

func (e editor) SetAutoIncrementValue(ctx *sql.Context, next uint64) error {
	return define(ctx, func(txn *storage.Txn) error { return txn.SetAutoIncrement(ctx, e.table.latest(ctx).def, next) })
}

// AcquireAutoIncrementLock takes none: concurrent statements interleave their
// values, as under MySQL 8's default innodb_autoinc_lock_mode of 2.
func (editor) AcquireAutoIncrementLock(*sql.Context) (func(), error) { return func() {}, nil }
