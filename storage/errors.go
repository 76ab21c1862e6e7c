package storage

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
)

var (
	// ErrStale means that a statement acted on something that another
	// transaction has since changed. The statement has been undone and its locks
	// kept, so running it again makes progress.
	ErrStale = errors.New("the statement read rows that have since changed")
	// ErrDeadlock means that waiting for a lock would never end. The transaction
	// can only be rolled back.
	ErrDeadlock = errors.New("deadlock found when trying to get lock; try restarting transaction")
	// ErrLockTimeout means that a lock was not granted in time.
	ErrLockTimeout = errors.New("lock wait timeout exceeded; try restarting transaction")
	// ErrLocked means that a lock was taken and the caller chose not to wait.
	ErrLocked = errors.New("a row is locked by another transaction")
	// ErrDefinitionChanged means that a table or index is newer than the
	// transaction's snapshot.
	ErrDefinitionChanged = errors.New("table definition has changed, please retry transaction")
	// ErrTooLarge means that a transaction outgrew [Options.MaxTransactionBytes].
	ErrTooLarge = errors.New("transaction is too large")
	// ErrDamaged means that stored data cannot be what pkdb wrote.
	ErrDamaged = errors.New("the data directory is damaged")
	// ErrDisk means that a write to the disk failed. The store goes on serving
	// what it had acknowledged, and refuses writes until it is reopened.
	ErrDisk = errors.New("writes are refused after a disk error")
	// ErrClosed means that the store has been closed.
	ErrClosed = errors.New("the database is closed")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// A DuplicateError reports a row that would repeat a primary or unique key.
type DuplicateError struct {
	Table *Table
	Index *Index
	// Existing is the row that already has the key.
	Existing sql.Row
}

func (e *DuplicateError) Error() string {
	ctx := spellingContext()
	parts := make([]string, len(e.Index.Columns))
	for i, c := range e.Index.Columns {
		parts[i] = fmt.Sprint(e.Existing[c])
		if text, err := e.Table.Columns[c].Type.SQL(ctx, nil, e.Existing[c]); err == nil {
			parts[i] = text.ToString()
		}
	}
	return fmt.Sprintf("Duplicate entry '%s' for key '%s.%s'", strings.Join(parts, "-"), e.Table.Name, e.Index.Name)
}

// spellingContext is only read. Making one takes many times as long as an upsert of a row.
var spellingContext = sync.OnceValue(sql.NewEmptyContext)
