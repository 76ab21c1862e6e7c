package storage

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
)

// NextAutoIncrement takes the table's next AUTO_INCREMENT value.
func (t *Txn) NextAutoIncrement(def *Table) (uint64, error) { return t.NextAutoIncrementOf(def, 1, 1) }

// NextAutoIncrementOf takes the next value that is first plus a multiple of step, which is at least 1.
func (t *Txn) NextAutoIncrementOf(def *Table, first, step uint64) (uint64, error) {
	next := &t.stateOf(t.statement.version, def).counters.nextAutoIncrement
	for {
		least := next.Load()
		n := max(least, first)
		if n += (step - (n-first)%step) % step; n == math.MaxUint64 || n < least {
			return 0, fmt.Errorf("table %s: %w", def, errAutoIncrementSpent)
		}
		if next.CompareAndSwap(least, n+1) {
			return n, nil
		}
	}
}

var errAutoIncrementSpent = errors.New("AUTO_INCREMENT has run out of values")

// PeekAutoIncrement returns the value that NextAutoIncrement would take.
func (t *Txn) PeekAutoIncrement(def *Table) uint64 {
	return t.stateOf(t.statement.version, def).counters.nextAutoIncrement.Load()
}

// observe moves AUTO_INCREMENT past the value in a stored row.
func (c *counters) observe(def *Table, row sql.Row) {
	for i := range def.Columns {
		if def.Columns[i].AutoIncrement {
			c.raise(followingValue(row[i]))
		}
	}
}

func (c *counters) raise(to uint64) {
	for n := c.nextAutoIncrement.Load(); n < to && !c.nextAutoIncrement.CompareAndSwap(n, to); {
		n = c.nextAutoIncrement.Load()
	}
}

// followingValue returns the AUTO_INCREMENT value that comes after v.
func followingValue(v any) uint64 {
	n, ok := asUnsigned(v)
	if signed, isSigned := asSigned(v); isSigned {
		n = uint64(max(signed, 0))
	} else if f, isNumber := Coordinate(v); !ok && isNumber {
		n = uint64(min(max(math.Round(f), 0), math.MaxInt64))
	}
	return n + min(1, math.MaxUint64-n)
}

// SetAutoIncrement makes next the table's next AUTO_INCREMENT value, or the
// least that is above every stored value if that is greater.
func (t *Txn) SetAutoIncrement(ctx context.Context, def *Table, next uint64) error {
	if err := t.LockTable(ctx, def); err != nil {
		return err
	}
	state := t.draft.tables[def.id]
	c := newCounters(max(next, 1), state.counters.lastHiddenID.Load())
	if next < state.counters.nextAutoIncrement.Load() {
		err := scanRows(t.store.db, def, func(id uint64, data []byte) error {
			row, err := def.decodeRow(id, data)
			if err == nil {
				c.observe(def, row)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	state.counters = c
	return nil
}
