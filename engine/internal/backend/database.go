package backend

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// A database is a name. It finds its definition afresh on each call, because a
// statement that changes definitions goes on using the same value.
type database struct {
	provider *Provider
	name     string
}

var (
	_ sql.CollatedDatabase    = (*database)(nil)
	_ sql.TableCreator        = (*database)(nil)
	_ sql.IndexedTableCreator = (*database)(nil)
	_ sql.TableDropper        = (*database)(nil)
	_ sql.TableRenamer        = (*database)(nil)
)

func (d *database) Name() string { return d.name }

// def returns an empty definition if the database has been dropped.
func (d *database) def(ctx *sql.Context) *storage.Database {
	if def := d.provider.catalog(ctx).Database(d.name); def != nil {
		return def
	}
	return &storage.Database{Name: d.name}
}

// revise changes a copy of the database's definition.
func (d *database) revise(ctx *sql.Context, change func(*storage.Database) error) error {
	return ReviseDatabase(ctx, d.name, change)
}

func (d *database) GetCollation(ctx *sql.Context) sql.CollationID {
	return collationNamed(d.def(ctx).Collation)
}

func (d *database) SetCollation(ctx *sql.Context, collation sql.CollationID) error {
	return d.revise(ctx, func(def *storage.Database) error {
		def.Collation = collation.Name()
		return nil
	})
}

func collationNamed(name string) sql.CollationID {
	if collation, err := sql.ParseCollation("", name, false); err == nil && name != "" {
		return collation
	}
	return DefaultCollation
}

// find returns the named table, or nil. A temporary table hides a lasting one.
func (d *database) find(ctx *sql.Context, name string) *storage.Table {
	catalog := d.provider.catalog(ctx)
	if s := sessionOf(ctx); s != nil && s.hasTemporaryTables {
		if def := catalog.Table(s.temporaryHome(d.name), name); def != nil && !s.lastingOnly {
			return def
		}
	}
	return catalog.Table(d.name, name)
}

func (d *database) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	def := d.find(ctx, name)
	if def == nil {
		return nil, false, nil
	}
	return d.open(ctx, def), true, nil
}

func (d *database) GetTableNames(ctx *sql.Context) ([]string, error) {
	var names []string
	for _, def := range d.provider.catalog(ctx).Tables(d.name) {
		names = append(names, def.Name)
	}
	return listed(ctx, d.name, names, func(name string) string { return name }), nil
}

func (d *database) CreateTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID, comment string) error {
	return d.CreateIndexedTable(ctx, name, schema, sql.IndexDef{}, collation, comment)
}

func (d *database) CreateIndexedTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, primary sql.IndexDef, collation sql.CollationID, comment string) error {
	def := &storage.Table{Database: d.name, Name: name, Collation: collation.Name(), Comment: comment}
	if err := setSchema(ctx, def, schema, primary); err != nil {
		return err
	}
	return define(ctx, func(txn *storage.Txn) error { return createTable(ctx, txn, def) })
}

func createTable(ctx *sql.Context, txn *storage.Txn, def *storage.Table) error {
	if err := checkNameFree(txn.Catalog(), def.Database, def.Name); err != nil {
		return err
	}
	return txn.CreateTable(ctx, def)
}

func checkNameFree(catalog *storage.Catalog, database, name string) error {
	db := catalog.Database(database)
	if db == nil {
		return sql.ErrDatabaseNotFound.New(database)
	}
	if catalog.Table(database, name) != nil || objectIndex(db.Views, name) >= 0 {
		return sql.ErrTableAlreadyExists.New(name)
	}
	return nil
}

func (d *database) DropTable(ctx *sql.Context, name string) error {
	def := d.find(ctx, name)
	if def == nil {
		return sql.ErrTableNotFound.New(name)
	}
	return define(ctx, func(txn *storage.Txn) error {
		if err := txn.DropTable(ctx, def); err != nil {
			return err
		}
		return moveTriggers(txn, def, "")
	})
}

func (d *database) RenameTable(ctx *sql.Context, oldName, newName string) error {
	old := d.find(ctx, oldName)
	if old == nil {
		return sql.ErrTableNotFound.New(oldName)
	}
	return define(ctx, func(txn *storage.Txn) error {
		if txn.Catalog().Table(old.Database, newName) != old {
			if err := checkNameFree(txn.Catalog(), old.Database, newName); err != nil {
				return err
			}
		}
		def := old.Clone()
		def.Name = newName
		if err := txn.AlterTable(ctx, old, def); err != nil {
			return err
		}
		return moveTriggers(txn, old, newName)
	})
}
