package storage

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// DECIMAL and JSON are stored as text, so a stored row need not have the bytes that its
// values would be given now: format 1 has 100 for a 100.00 that was written as '1e2'.

func (t *Table) hasSpellings() bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return types.IsDecimal(c.Type) || types.IsJSON(c.Type) })
}

// spells reports whether a stored row has the values of another, in whatever spelling.
func (t *Table) spells(ctx context.Context, stored sql.Row, row image) bool {
	respelled, err := t.imageOf(ctx, stored)
	return err == nil && t.sameRow(respelled.data, row.data)
}

// find is identify for a row that has been read. If its fingerprint leads nowhere, the
// table is searched for another spelling.
func (v *View) find(ctx context.Context, row image) (id uint64, found bool, err error) {
	id, found, err = v.identify(row)
	if found || err != nil || v.txn.statement.stale || v.def.PrimaryKey() != nil || !v.def.hasSpellings() {
		return id, found, err
	}
	rows, err := v.Scan(nil, Range{}, false)
	if err != nil {
		return 0, false, err
	}
	for err == nil && !found {
		var stored sql.Row
		id, stored, err = rows.Next()
		found = err == nil && v.def.spells(ctx, stored, row)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return id, found, errors.Join(err, rows.Close())
}
