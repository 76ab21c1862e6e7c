package backend

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// Locking says how a statement locks the rows it takes from a table. The zero
// value takes no locks.
type Locking struct {
	Mode storage.LockMode
	// SkipLocked passes over rows that others hold.
	SkipLocked bool
}

// admit is called on each row read, and reports whether the statement may see
// it. It locks the row unless the plan will do that, which spares
// the rows that a filter turns down.
func (t *Table) admit(ctx *sql.Context, id uint64, row sql.Row) (bool, error) {
	if !t.Locking() {
		return true, nil
	}
	txn := sessionOf(ctx).Statement.Txn
	if t.locking.SkipLocked && txn.Contended(t.def, id, t.locking.Mode) {
		return false, nil
	}
	if t.lockedAbove {
		return true, nil
	}
	return true, t.Lock(ctx, row)
}

// ForUpdate makes this mention of the table lock the rows that a statement is to change.
// Locking them only on writing would miss a row that an UPDATE leaves as it is, and come
// too late for a foreign key's check.
func (t *Table) ForUpdate() { t.locking = Locking{Mode: storage.Exclusive} }

// LockLater says that the plan will call Lock on the rows that it takes.
func (t *Table) LockLater() { t.lockedAbove = true }

// Lock locks a row that has been read.
func (t *Table) Lock(ctx *sql.Context, row sql.Row) error {
	txn := sessionOf(ctx).Statement.Txn
	row, err := t.stamps.stored(ctx, t.def, row)
	if err == nil {
		err = txn.Lock(ctx, t.def, row, t.locking.Mode)
	}
	if t.locking.SkipLocked && (errors.Is(err, storage.ErrLocked) || txn.Stale()) {
		// Another transaction got to the row since it was read. Rows that were
		// passed over in its favour are out of reach now, so start again.
		txn.Restart()
		return storage.ErrStale
	}
	return err
}

// awaitKey makes a locking lookup of a unique key wait for an uncommitted row.
func (t *Table) awaitKey(ctx *sql.Context, ix *storage.Index, key sql.Row) error {
	if !t.Locking() || t.locking.SkipLocked {
		return nil
	}
	return sessionOf(ctx).Statement.Txn.AwaitKey(ctx, t.def, ix, key, t.locking.Mode)
}
