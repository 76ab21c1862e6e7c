package backend

import (
	"errors"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// A Table is one mention of a table in a plan. It holds a definition and no
// data, so a plan can run again for as long as the catalog is unchanged.
type Table struct {
	db *database
	*shape
	// locking says how the rows that are read must be locked, and lockedAbove
	// that the plan does so.
	locking     Locking
	lockedAbove bool
	// rewritten hides the rows from go-mysql-server, which is about to copy them again.
	rewritten bool
}

var (
	_ sql.PrimaryKeyTable          = (*Table)(nil)
	_ sql.CommentedTable           = (*Table)(nil)
	_ sql.StatisticsTable          = (*Table)(nil)
	_ sql.IndexAddressableTable    = (*Table)(nil)
	_ sql.IndexBuildingTable       = (*Table)(nil)
	_ sql.InsertableTable          = (*Table)(nil)
	_ sql.ReplaceableTable         = (*Table)(nil)
	_ sql.DeletableTable           = (*Table)(nil)
	_ sql.TruncateableTable        = (*Table)(nil)
	_ sql.AutoIncrementTable       = (*Table)(nil)
	_ sql.RewritableTable          = (*Table)(nil)
	_ sql.PrimaryKeyAlterableTable = (*Table)(nil)
	_ sql.CollationAlterableTable  = (*Table)(nil)
	_ sql.CommentAlterableTable    = (*Table)(nil)
	_ sql.CheckTable               = (*Table)(nil)
	_ sql.CheckAlterableTable      = (*Table)(nil)
	_ sql.ForeignKeyTable          = (*Table)(nil)
)

func (d *database) open(ctx *sql.Context, def *storage.Table) *Table {
	s := sessionOf(ctx)
	t := &Table{db: d, shape: s.shapeOf(d.name, def)}
	if s != nil && s.Statement.Locks != nil {
		var named bool
		if t.locking, named = s.Statement.Locks[strings.ToLower(def.Name)]; !named {
			t.locking = s.Statement.Locks[""]
		}
	}
	return t
}

// Name implements sql.Table.
func (t *Table) Name() string { return t.def.Name }

func (t *Table) String() string { return t.def.Name }

// Collation implements sql.Table.
func (t *Table) Collation() sql.CollationID { return collationNamed(t.def.Collation) }

// Comment implements sql.CommentedTable.
func (t *Table) Comment() string { return t.def.Comment }

// Schema implements sql.Table.
func (t *Table) Schema(*sql.Context) sql.Schema { return t.schema.Schema }

// PrimaryKeySchema implements sql.PrimaryKeyTable.
func (t *Table) PrimaryKeySchema(*sql.Context) sql.PrimaryKeySchema { return t.schema }

// latest returns the table's shape after the statement's changes so far.
func (t *Table) latest(ctx *sql.Context) *shape {
	if s := sessionOf(ctx); s != nil && s.Statement.Defining {
		if def := s.Catalog().Table(t.def.Database, t.def.Name); def != nil && def != t.def {
			return newShape(t.db.name, def, true)
		}
	}
	return t.shape
}

// view returns the rows as the running statement sees them.
func (t *Table) view(ctx *sql.Context) (*storage.View, error) {
	s, err := running(ctx)
	if err != nil {
		return nil, err
	}
	txn := s.Statement.Txn
	switch {
	case s.Statement.Altering:
		t.shape = t.latest(ctx)
		err = txn.LockTable(ctx, t.def)
	case s.Statement.Serializable:
		err = txn.HoldContents(ctx, t.def, max(t.locking.Mode, storage.Shared))
	case s.Statement.Durable:
		err = txn.UseTable(ctx, t.def)
	}
	if err != nil {
		return nil, err
	}
	return txn.View(t.def)
}

// RowCount implements sql.StatisticsTable. It is the count as of the last commit.
func (t *Table) RowCount(*sql.Context) (uint64, bool, error) {
	return uint64(t.db.provider.Store.RowCount(t.def)), false, nil
}

// DataLength implements sql.StatisticsTable.
func (t *Table) DataLength(*sql.Context) (uint64, error) {
	return t.db.provider.Store.DiskUsage(t.def)
}

// whole is a table's only partition.
type whole struct{}

func (whole) Key() []byte { return nil }

// Partitions implements sql.Table.
func (t *Table) Partitions(*sql.Context) (sql.PartitionIter, error) {
	if t.rewritten {
		return sql.PartitionsToPartitionIter(), nil
	}
	return sql.PartitionsToPartitionIter(whole{}), nil
}

// PartitionRows implements sql.Table. Rows come in primary-key order.
func (t *Table) PartitionRows(ctx *sql.Context, p sql.Partition) (sql.RowIter, error) {
	view, err := t.view(ctx)
	if err != nil {
		return nil, err
	}
	return t.rowsIn(ctx, view, p)
}

func (t *Table) rowsIn(ctx *sql.Context, view *storage.View, p sql.Partition) (sql.RowIter, error) {
	if l, ok := p.(lookup); ok {
		return t.lookupRows(ctx, view, l.IndexLookup)
	}
	cursor, err := view.Scan(nil, storage.Range{}, false)
	if err != nil {
		return nil, err
	}
	return &scanIter{table: t, cursor: cursor}, nil
}

type scanIter struct {
	table  *Table
	cursor *storage.Cursor
	id     uint64 // of the last row
}

func (it *scanIter) Next(ctx *sql.Context) (sql.Row, error) {
	for ctx.Err() == nil {
		id, row, err := it.cursor.Next()
		if err == nil {
			err = it.table.stamps.localize(ctx, row)
		}
		if err != nil {
			return nil, err
		}
		if visible, err := it.table.admit(ctx, id, row); visible || err != nil {
			it.id = id
			return row, err
		}
	}
	return nil, ctx.Err()
}

func (it *scanIter) Close(*sql.Context) error { return it.cursor.Close() }

// eachRow visits the rows as the statement sees them.
func (t *Table) eachRow(ctx *sql.Context, visit func(sql.Row) error) error {
	rows, err := t.PartitionRows(ctx, whole{})
	for err == nil {
		var row sql.Row
		if row, err = rows.Next(ctx); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = visit(row)
		}
	}
	return err
}
