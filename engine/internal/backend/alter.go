package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// alter changes the definition in a way that leaves the stored rows valid.
func (t *Table) alter(ctx *sql.Context, change func(*storage.Table) error) error {
	return define(ctx, func(txn *storage.Txn) error {
		old := txn.Catalog().Table(t.def.Database, t.def.Name)
		if old == nil {
			return sql.ErrTableNotFound.New(t.def.Name)
		}
		def := old.Clone()
		if err := change(def); err != nil {
			return err
		}
		if err := txn.AlterTable(ctx, old, def); err != nil {
			return keyViolation(err)
		}
		t.shape = newShape(t.db.name, def, true)
		return nil
	})
}

// rewrite replaces the table by def, holding the rows that fill loads.
func (t *Table) rewrite(ctx *sql.Context, def *storage.Table, fill func(*rewriter) error) error {
	r, err := t.startRewrite(ctx, def)
	if err != nil {
		return err
	}
	if err := fill(r); err != nil {
		return err
	}
	return r.Close(ctx)
}

// A Refill computes columns of a row in place. The row's number is for its errors.
type Refill func(ctx *sql.Context, row sql.Row, number int) error

// A rewriter receives the rows of a table's next form.
type rewriter struct {
	unbracketed
	table  *Table
	def    *storage.Table
	stamps stamps
	loader *storage.Loader
	// refill, if set, computes the columns that go-mysql-server has filled by its own rules.
	refill Refill
	rows   int
	failed bool
}

func (t *Table) startRewrite(ctx *sql.Context, def *storage.Table) (*rewriter, error) {
	s, err := running(ctx)
	if err != nil {
		return nil, err
	}
	t.shape, t.renumbered = t.latest(ctx), new(uint64)
	loader, err := s.Statement.Txn.Rewrite(ctx, t.def, def)
	return &rewriter{table: t, def: def, stamps: stampsOf(def), loader: loader}, err
}

func (r *rewriter) Insert(ctx *sql.Context, row sql.Row) (err error) {
	if r.rows++; r.refill != nil {
		if err := r.refill(ctx, row, r.rows); err != nil {
			return err
		}
	}
	if row, err = r.stamps.stored(ctx, r.def, row, r.table.lastRead...); err != nil {
		return err
	}
	return keyViolation(r.loader.Add(ctx, row))
}

func (r *rewriter) DiscardChanges(*sql.Context, error) error {
	r.failed = true
	return nil
}

// Close is also called after DiscardChanges.
func (r *rewriter) Close(ctx *sql.Context) error {
	r.table.renumbered, r.table.retyping = nil, nil
	if r.failed {
		return nil
	}
	if err := r.loader.Finish(ctx); err != nil {
		return keyViolation(err)
	}
	dropsCounter := hasAutoIncrement(r.table.def) && !hasAutoIncrement(r.def)
	r.table.shape = newShape(r.table.db.name, r.def, true)
	if dropsCounter {
		return editor{table: r.table}.SetAutoIncrementValue(ctx, 1)
	}
	return nil
}

func hasAutoIncrement(def *storage.Table) bool {
	return slices.ContainsFunc(def.Columns, func(c storage.Column) bool { return c.AutoIncrement })
}

// ShouldRewriteTable implements sql.RewritableTable.
func (*Table) ShouldRewriteTable(_ *sql.Context, before, after sql.PrimaryKeySchema, old, column *sql.Column) bool {
	return old == nil || column == nil || !old.Type.Equals(column.Type) || old.Type.String() != column.Type.String() ||
		old.Generated != nil || column.Generated != nil || column.AutoIncrement && !old.AutoIncrement ||
		before.IndexOfColName(old.Name) != after.IndexOfColName(column.Name) ||
		!slices.Equal(before.PkOrdinals, after.PkOrdinals) || !sameSRID(old.Type, column.Type)
}

func sameSRID(a, b sql.Type) bool {
	_, spatial := a.(sql.SpatialColumnType)
	return !spatial || a == b
}

// RewriteInserter implements sql.RewritableTable.
func (t *Table) RewriteInserter(ctx *sql.Context, _, schema sql.PrimaryKeySchema, old, column *sql.Column, keyColumns []sql.IndexColumn) (sql.RowInserter, error) {
	// go-mysql-server leaves a dropped column in the primary key, at no position.
	schema.PkOrdinals = slices.DeleteFunc(slices.Clone(schema.PkOrdinals), func(position int) bool { return position < 0 })
	before := t.latest(ctx).def
	def := before.Clone()
	// locate finds a column's new position, or -1.
	locate := func(position int) int {
		name := before.Columns[position].Name
		if old != nil && column != nil && strings.EqualFold(name, old.Name) {
			name = column.Name
		}
		return schema.IndexOfColName(name)
	}
	primary := sql.IndexDef{Columns: keyColumns}
	def.Indexes = slices.DeleteFunc(def.Indexes, func(ix *storage.Index) bool {
		relocate(ix, locate, schema.Schema)
		if ix.Primary && keyColumns == nil {
			primary.Comment = ix.Comment
			for _, length := range ix.Prefixes {
				primary.Columns = append(primary.Columns, sql.IndexColumn{Length: int64(length)})
			}
		}
		return ix.Primary || len(ix.Columns) == 0
	})
	if err := setSchema(ctx, def, schema, primary); err != nil {
		return nil, err
	}
	r, err := t.startRewrite(ctx, def)
	if err == nil && old != nil && column != nil && types.IsGeometry(column.Type) && !types.IsGeometry(old.Type) {
		// The conversion that follows would trust the bytes: see DecodeIncoming.
		err = t.eachRow(ctx, func(row sql.Row) error {
			_, err := DecodeString(row[before.Column(old.Name)], column.Type)
			return err
		})
	}
	if err != nil {
		return nil, err
	}
	t.retyping = newRetyping(before, old, column)
	if column != nil {
		next, added := &Table{db: t.db, shape: newShape(t.db.name, def, false)}, -1
		if old == nil {
			added = def.Column(column.Name)
		}
		r.refill, err = sessionOf(ctx).PlanRefill(ctx, next, added)
	}
	return r, err
}

// relocate moves an index's columns to their new positions, and drops those
// that are gone and the prefixes of those that are no longer strings.
func relocate(ix *storage.Index, locate func(int) int, schema sql.Schema) {
	var columns []int
	var prefixes []sql.IndexColumn
	for i, position := range ix.Columns {
		if position = locate(position); position < 0 {
			continue
		}
		var prefix sql.IndexColumn
		if ix.Prefixes != nil && types.IsText(schema[position].Type) {
			prefix.Length = int64(ix.Prefixes[i])
		}
		columns, prefixes = append(columns, position), append(prefixes, prefix)
	}
	ix.Columns, ix.Prefixes = columns, prefixLengths(prefixes)
}

// ModifyColumn implements sql.AlterableTable, for changes that need no rewrite.
func (t *Table) ModifyColumn(ctx *sql.Context, name string, column *sql.Column, _ *sql.ColumnOrder) error {
	return t.alter(ctx, func(def *storage.Table) (err error) {
		position := def.Column(name)
		if position < 0 {
			return sql.ErrTableColumnNotFound.New(def.Name, name)
		}
		def.Columns[position], err = storedColumn(ctx, column, collationNamed(def.Collation))
		if primary := def.PrimaryKey(); primary != nil && slices.Contains(primary.Columns, position) {
			def.Columns[position].Nullable = false
		}
		return err
	})
}

// errNeedsRewrite is for methods that ShouldRewriteTable keeps from being called.
var errNeedsRewrite = Unsupported("this change without rewriting the table")

// AddColumn implements sql.AlterableTable.
func (*Table) AddColumn(*sql.Context, *sql.Column, *sql.ColumnOrder) error { return errNeedsRewrite }

// DropColumn implements sql.AlterableTable.
func (*Table) DropColumn(*sql.Context, string) error { return errNeedsRewrite }

// CreatePrimaryKey implements sql.PrimaryKeyAlterableTable.
func (*Table) CreatePrimaryKey(*sql.Context, []sql.IndexColumn) error { return errNeedsRewrite }

// DropPrimaryKey implements sql.PrimaryKeyAlterableTable.
func (t *Table) DropPrimaryKey(ctx *sql.Context) error {
	def := t.latest(ctx).def.Clone()
	def.Indexes = slices.DeleteFunc(def.Indexes, func(ix *storage.Index) bool { return ix.Primary })
	return t.copyInto(ctx, def)
}

func (t *Table) copyInto(ctx *sql.Context, def *storage.Table) error {
	return t.rewrite(ctx, def, func(r *rewriter) error {
		return t.eachRow(ctx, func(row sql.Row) error { return r.Insert(ctx, row) })
	})
}

// ModifyStoredCollation implements sql.CollationAlterableTable: CONVERT TO.
func (t *Table) ModifyStoredCollation(ctx *sql.Context, collation sql.CollationID) error {
	def := t.latest(ctx).def.Clone()
	def.Collation = collation.Name()
	for i, c := range def.Columns {
		if collated, ok := c.Type.(sql.TypeWithCollation); ok && collated.Collation() != sql.Collation_binary {
			var err error
			if def.Columns[i].Type, err = collated.WithNewCollation(collation); err != nil {
				return err
			}
		}
	}
	return t.copyInto(ctx, def)
}

// ModifyDefaultCollation implements sql.CollationAlterableTable.
func (t *Table) ModifyDefaultCollation(ctx *sql.Context, collation sql.CollationID) error {
	return t.alter(ctx, func(def *storage.Table) error {
		def.Collation = collation.Name()
		return nil
	})
}

// ModifyComment implements sql.CommentAlterableTable.
func (t *Table) ModifyComment(ctx *sql.Context, comment string) error {
	return t.alter(ctx, func(def *storage.Table) error {
		def.Comment = comment
		return nil
	})
}
