package backend

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// CreateLike makes an empty table with the definition of t, less its foreign keys.
// go-mysql-server would rebuild that from what it knows, and lose the rest.
func (t *Table) CreateLike(ctx *sql.Context, in, name string, temporary bool) error {
	def := t.def.Clone()
	def.Database, def.Name, def.Temporary, def.ForeignKeys, def.Checks = in, name, temporary, nil, nil
	for _, check := range t.def.Checks {
		check.Name = freeCheckName(def)
		def.Checks = append(def.Checks, check)
	}
	if temporary {
		return createTemporary(ctx, def)
	}
	return define(ctx, func(txn *storage.Txn) error { return createTable(ctx, txn, def) })
}
