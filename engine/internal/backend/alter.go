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

// ShouldRewriteTable implements sql.RewritableTable.
func (*Table) ShouldRewriteTable(ctx *sql.Context, before, after sql.PrimaryKeySchema, old, column *sql.Column) bool {
	return old == nil || column == nil || !sameType(old.Type, column.Type) || isUnsigned(ctx, column.Name, column.Type, false) ||
		old.Generated != nil || column.Generated != nil || column.AutoIncrement && !old.AutoIncrement ||
		before.IndexOfColName(old.Name) != after.IndexOfColName(column.Name) ||
		!slices.Equal(before.PkOrdinals, after.PkOrdinals)
}

func sameType(a, b sql.Type) bool {
	_, spatial := a.(sql.SpatialColumnType)
	return a.Equals(b) && a.String() == b.String() && (!spatial || a == b)
}

// RewriteInserter implements sql.RewritableTable. It does the whole rewrite, and then shows
// go-mysql-server no rows, since that would convert and compute their values by its own rules.
func (t *Table) RewriteInserter(ctx *sql.Context, _, schema sql.PrimaryKeySchema, old, column *sql.Column, keyColumns []sql.IndexColumn) (sql.RowInserter, error) {
	// go-mysql-server leaves a dropped column in the primary key, at no position.
	schema.PkOrdinals = slices.DeleteFunc(slices.Clone(schema.PkOrdinals), func(position int) bool { return position < 0 })
	before := t.latest(ctx).def
	def, places := before.Clone(), make([]int, len(before.Columns))
	for position, c := range before.Columns {
		if old != nil && column != nil && strings.EqualFold(c.Name, old.Name) {
			c.Name = column.Name
		}
		places[position] = schema.IndexOfColName(c.Name)
	}
	primary := def.PrimaryKey()
	def.Indexes = slices.DeleteFunc(def.Indexes, func(ix *storage.Index) bool {
		relocate(ix, places, schema.Schema)
		return ix.Primary || len(ix.Columns) == 0
	})
	if primary != nil && keyColumns == nil && primary.Columns != nil && slices.Equal(primary.Columns, schema.PkOrdinals) {
		def.Indexes, schema.PkOrdinals = slices.Insert(def.Indexes, 0, primary), nil
	}
	err := setSchema(ctx, def, schema, sql.IndexDef{Columns: keyColumns})
	if err == nil {
		for position, place := range places {
			if place >= 0 {
				c := &def.Columns[place]
				c.Unsigned = isUnsigned(ctx, c.Name, c.Type, before.Columns[position].Unsigned)
			}
		}
		err = t.rewrite(ctx, def, places)
	}
	t.rewritten = err == nil
	return rewritten{table: t}, err
}

// rewritten is the inserter of a rewrite that is over.
type rewritten struct {
	discard
	table *Table
}

func (r rewritten) Close(*sql.Context) error {
	r.table.rewritten = false
	return nil
}

// relocate moves an index's columns to their new places, and drops those
// that are gone and the prefixes of those that are no longer strings.
func relocate(ix *storage.Index, places []int, schema sql.Schema) {
	var columns []int
	var prefixes []sql.IndexColumn
	var descending []bool
	for i, position := range ix.Columns {
		if position = places[position]; position < 0 {
			continue
		}
		var prefix sql.IndexColumn
		if ix.Prefixes != nil && types.IsText(schema[position].Type) {
			prefix.Length = int64(ix.Prefixes[i])
		}
		columns, prefixes, descending = append(columns, position), append(prefixes, prefix), append(descending, Descends(ix, i))
	}
	ix.Columns, ix.Prefixes, ix.Descending = columns, prefixLengths(prefixes), directions(descending)
}

// ModifyColumn implements sql.AlterableTable, for changes that need no rewrite.
func (t *Table) ModifyColumn(ctx *sql.Context, name string, column *sql.Column, _ *sql.ColumnOrder) error {
	return t.alter(ctx, func(def *storage.Table) (err error) {
		position := def.Column(name)
		if position < 0 {
			return sql.ErrTableColumnNotFound.New(def.Name, name)
		}
		unsigned := isUnsigned(ctx, column.Name, column.Type, def.Columns[position].Unsigned)
		def.Columns[position], err = storedColumn(ctx, column, collationNamed(def.Collation))
		def.Columns[position].Unsigned = unsigned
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

// copyInto is rewrite for a form whose columns are where they were.
func (t *Table) copyInto(ctx *sql.Context, def *storage.Table) error {
	places := make([]int, len(def.Columns))
	for i := range places {
		places[i] = i
	}
	return t.rewrite(ctx, def, places)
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
