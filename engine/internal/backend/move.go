package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

// Move renames the table into another database. The foreign keys that refer to it go along.
func (t *Table) Move(ctx *sql.Context, database, name string) error {
	old := t.latest(ctx).def
	return define(ctx, func(txn *storage.Txn) error {
		catalog := txn.Catalog()
		if old.Temporary {
			return Unsupported("moving a temporary table to another database")
		}
		if err := checkNameFree(catalog, database, name); err != nil {
			return err
		}
		if slices.ContainsFunc(catalog.Database(old.Database).Triggers, func(o storage.Object) bool { return strings.EqualFold(o.Table, old.Name) }) {
			return mysql.NewSQLError(1435, mysql.SSUnknownSQLState, "Trigger in wrong schema")
		}
		database = catalog.Database(database).Name
		for def := range catalog.AllTables() {
			next, changed := def.Clone(), def == old
			for i := range next.ForeignKeys {
				k := &next.ForeignKeys[i]
				if strings.EqualFold(k.ParentDatabase, old.Database) && strings.EqualFold(k.ParentTable, old.Name) {
					k.ParentDatabase, k.ParentTable, changed = database, name, true
				}
				if number, generated := strings.CutPrefix(k.Name, old.Name+"_ibfk_"); generated && def == old {
					k.Name = name + "_ibfk_" + number
				}
			}
			if def == old {
				next.Database, next.Name = database, name
			}
			if changed {
				if err := txn.AlterTable(ctx, def, next); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
