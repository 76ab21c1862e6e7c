package backend

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server enforces foreign keys, by lookups through a table's editor.
// Those read the newest rows and lock them. A child therefore holds its parent
// in place, and whoever removes a parent has locked it (see lockRows) before
// looking for children.

func foreignKeyIndex(def *storage.Table, name string) int {
	return slices.IndexFunc(def.ForeignKeys, func(k storage.ForeignKey) bool { return strings.EqualFold(k.Name, name) })
}

func describeForeignKey(child *storage.Table, k storage.ForeignKey) sql.ForeignKeyConstraint {
	return sql.ForeignKeyConstraint{
		Name: k.Name, Database: child.Database, Table: child.Name, Columns: slices.Clone(k.Columns),
		ParentDatabase: k.ParentDatabase, ParentTable: k.ParentTable, ParentColumns: slices.Clone(k.ParentColumns),
		OnUpdate: sql.ForeignKeyReferentialAction(k.OnUpdate), OnDelete: sql.ForeignKeyReferentialAction(k.OnDelete),
		IsResolved: k.Resolved,
	}
}

func storedForeignKey(k sql.ForeignKeyConstraint) storage.ForeignKey {
	return storage.ForeignKey{
		Name: k.Name, Columns: slices.Clone(k.Columns),
		ParentDatabase: k.ParentDatabase, ParentTable: k.ParentTable, ParentColumns: slices.Clone(k.ParentColumns),
		OnUpdate: string(k.OnUpdate), OnDelete: string(k.OnDelete), Resolved: k.IsResolved,
	}
}

func sortedByName(keys []sql.ForeignKeyConstraint) []sql.ForeignKeyConstraint {
	slices.SortFunc(keys, func(a, b sql.ForeignKeyConstraint) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Database, b.Database))
	})
	return keys
}

// GetDeclaredForeignKeys implements sql.ForeignKeyTable.
func (t *Table) GetDeclaredForeignKeys(ctx *sql.Context) ([]sql.ForeignKeyConstraint, error) {
	var keys []sql.ForeignKeyConstraint
	def := t.latest(ctx).def
	for _, k := range def.ForeignKeys {
		keys = append(keys, describeForeignKey(def, k))
	}
	return sortedByName(keys), nil
}

// GetReferencedForeignKeys implements sql.ForeignKeyTable.
func (t *Table) GetReferencedForeignKeys(ctx *sql.Context) ([]sql.ForeignKeyConstraint, error) {
	var keys []sql.ForeignKeyConstraint
	for child := range t.db.provider.catalog(ctx).AllTables() {
		for _, k := range child.ForeignKeys {
			if strings.EqualFold(k.ParentTable, t.def.Name) && strings.EqualFold(k.ParentDatabase, t.def.Database) {
				keys = append(keys, describeForeignKey(child, k))
			}
		}
	}
	return sortedByName(keys), nil
}

// CreateIndexForForeignKey implements sql.ForeignKeyTable.
func (t *Table) CreateIndexForForeignKey(ctx *sql.Context, declared sql.IndexDef) error {
	return t.CreateIndex(ctx, declared)
}

// AddForeignKey implements sql.ForeignKeyTable.
func (t *Table) AddForeignKey(ctx *sql.Context, key sql.ForeignKeyConstraint) error {
	if setDefault := sql.ForeignKeyReferentialAction_SetDefault; key.OnUpdate == setDefault || key.OnDelete == setDefault {
		return sql.ErrForeignKeySetDefault.New()
	}
	catalog := t.db.provider.catalog(ctx)
	for _, sibling := range catalog.Tables(t.def.Database) {
		if key.Name != "" && foreignKeyIndex(sibling, key.Name) >= 0 {
			return sql.ErrForeignKeyDuplicateName.New(key.Name)
		}
	}
	// The parent's writers must learn of the key before they go on.
	if parent := catalog.Table(key.ParentDatabase, key.ParentTable); parent != nil {
		if err := define(ctx, func(txn *storage.Txn) error { return txn.LockTable(ctx, parent) }); err != nil {
			return err
		}
	}
	return t.alter(ctx, func(def *storage.Table) error {
		for n, named := 1, key.Name != ""; !named; n++ {
			key.Name = fmt.Sprintf("%s_ibfk_%d", def.Name, n)
			named = foreignKeyIndex(def, key.Name) < 0
		}
		def.ForeignKeys = append(def.ForeignKeys, storedForeignKey(key))
		return ensureOrderedIndex(def, key)
	})
}

// leadsWith reports whether an index starts with the named columns, in any order.
func leadsWith(def *storage.Table, ix *storage.Index, columns []string) bool {
	return len(ix.Columns) >= len(columns) && !slices.ContainsFunc(columns, func(name string) bool {
		return !slices.Contains(ix.Columns[:len(columns)], def.Column(name))
	})
}

// ensureOrderedIndex gives a foreign key an index where go-mysql-server has
// settled for a Pkd-tree on its columns.
func ensureOrderedIndex(def *storage.Table, key sql.ForeignKeyConstraint) error {
	var onTree bool
	for _, ix := range def.Indexes {
		leads := leadsWith(def, ix, key.Columns)
		if leads && ix.Ordered() {
			return nil
		}
		onTree = onTree || leads
	}
	if !onTree {
		return nil
	}
	declared := sql.IndexDef{Name: key.Name}
	for _, name := range key.Columns {
		declared.Columns = append(declared.Columns, sql.IndexColumn{Name: name})
	}
	return addIndex(def, declared)
}

// DropForeignKey implements sql.ForeignKeyTable.
func (t *Table) DropForeignKey(ctx *sql.Context, name, _, _ string) error {
	return t.alter(ctx, func(def *storage.Table) error {
		i := foreignKeyIndex(def, name)
		if i < 0 {
			return sql.ErrForeignKeyNotFound.New(name, def.Name)
		}
		def.ForeignKeys = slices.Delete(def.ForeignKeys, i, i+1)
		return nil
	})
}

// UpdateForeignKey implements sql.ForeignKeyTable.
func (t *Table) UpdateForeignKey(ctx *sql.Context, name string, key sql.ForeignKeyConstraint) error {
	// A write resolves keys that were made with foreign_key_checks off, as a
	// restored dump's are. That is only a note, and not worth a lock on the table.
	if s := sessionOf(ctx); s != nil && !s.Statement.Defining {
		return nil
	}
	return t.alter(ctx, func(def *storage.Table) error {
		i := foreignKeyIndex(def, name)
		if i < 0 {
			return sql.ErrForeignKeyNotFound.New(name, def.Name)
		}
		def.ForeignKeys[i] = storedForeignKey(key)
		return nil
	})
}

// GetForeignKeyEditor implements sql.ForeignKeyTable.
func (t *Table) GetForeignKeyEditor(*sql.Context) sql.ForeignKeyEditor { return editor{table: t} }

func (e editor) GetIndexes(*sql.Context) ([]sql.Index, error) {
	return slices.Clone(e.table.ordered), nil
}

func (editor) PreciseMatch() bool { return true }

func (e editor) IndexedAccess(*sql.Context, sql.IndexLookup) sql.IndexedTable {
	return &relatives{&Table{db: e.table.db, shape: e.table.shape, locking: Locking{Mode: storage.Exclusive}}}
}

// relatives reads a row's children, to change them, or its parent.
type relatives struct{ *Table }

var _ sql.ReferenceChecker = (*relatives)(nil)

// SetReferenceCheck is called when it is the parent that is wanted.
func (r *relatives) SetReferenceCheck() error {
	r.locking.Mode = storage.Shared
	return nil
}

func (r *relatives) PartitionRows(ctx *sql.Context, p sql.Partition) (sql.RowIter, error) {
	s, err := running(ctx)
	if err != nil {
		return nil, err
	}
	txn := s.Statement.Txn
	if s.Statement.Altering {
		err = txn.LockTable(ctx, r.def)
	} else {
		err = txn.UseTable(ctx, r.def)
	}
	if err != nil {
		return nil, err
	}
	view, err := txn.LiveView(r.def)
	if err != nil {
		return nil, err
	}
	return r.lookupRows(ctx, view, p.(lookup).IndexLookup)
}
