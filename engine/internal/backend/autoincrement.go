package backend

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// A Numbering is auto_increment_offset and auto_increment_increment.
type Numbering struct{ Offset, Increment uint64 }

func (s *Session) nextAutoIncrement(def *storage.Table) (uint64, error) {
	return s.Statement.Txn.NextAutoIncrementOf(def, s.Numbering.Offset, s.Numbering.Increment)
}

// PeekNextAutoIncrementValue implements sql.AutoIncrementTable.
func (t *Table) PeekNextAutoIncrementValue(ctx *sql.Context) (uint64, error) {
	s, err := running(ctx)
	if err != nil {
		return 0, err
	}
	return t.clamp(ctx, s.Statement.Txn.PeekAutoIncrement(t.latest(ctx).def)), nil
}

// clamp stops the counter at its column's greatest value. As in MySQL, the next
// row is then refused as a duplicate.
func (t *Table) clamp(ctx *sql.Context, next uint64) uint64 {
	for _, c := range t.def.Columns {
		if !c.AutoIncrement || next <= math.MaxInt8 {
			continue
		}
		if greatest, inRange, _ := c.Type.Convert(ctx, next); inRange != sql.InRange {
			converted, _, _ := types.Uint64.Convert(ctx, greatest)
			next, _ = converted.(uint64)
		}
	}
	return next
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
		return n, nil
	}
	next, err := s.nextAutoIncrement(t.def)
	return t.clamp(ctx, next), err
}

// AutoIncrementSetter implements sql.AutoIncrementTable.
func (t *Table) AutoIncrementSetter(*sql.Context) sql.AutoIncrementSetter { return editor{table: t} }

func (e editor) SetAutoIncrementValue(ctx *sql.Context, next uint64) error {
	return define(ctx, func(txn *storage.Txn) error { return txn.SetAutoIncrement(ctx, e.table.latest(ctx).def, next) })
}

// AcquireAutoIncrementLock takes none: concurrent statements interleave their
// values, as under MySQL 8's default innodb_autoinc_lock_mode of 2.
func (editor) AcquireAutoIncrementLock(*sql.Context) (func(), error) { return func() {}, nil }
