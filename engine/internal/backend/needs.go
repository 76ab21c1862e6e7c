package backend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

var errNoColumns = mysql.NewSQLError(mysql.ERCantRemoveAllFields, mysql.SSClientError,
	"You can't delete all columns with ALTER TABLE; use DROP TABLE instead")

// CheckNeeds fails if the statement has taken away an index that an AUTO_INCREMENT
// column or a foreign key had, a column that a check uses, or a table's last column, or
// has left a row that breaks a check. It runs last, because a later clause of the same
// ALTER TABLE may mend that.
func (s *Session) CheckNeeds(ctx *sql.Context) error {
	before, after := s.store.Catalog(), s.Catalog()
	lost := func(database, table string, columns ...string) bool {
		old, def := before.Table(database, table), after.Table(database, table)
		return old != nil && def != nil && old != def && isIndexed(old, columns) && !isIndexed(def, columns)
	}
	for def := range after.AllTables() {
		for _, c := range def.Columns {
			if c.AutoIncrement && lost(def.Database, def.Name, c.Name) {
				return sql.ErrWrongAutoKey.New()
			}
		}
		if before.Table(def.Database, def.Name) != def {
			if !slices.ContainsFunc(def.Columns, func(c storage.Column) bool { return !c.Hidden }) {
				return errNoColumns
			}
			if err := checksHaveColumns(def); err != nil {
				return err
			}
			if err := s.verifyChecks(ctx, def); err != nil {
				return err
			}
		}
		for _, key := range def.ForeignKeys {
			if lost(def.Database, def.Name, key.Columns...) || lost(key.ParentDatabase, key.ParentTable, key.ParentColumns...) {
				const erDropIndexFK = 1553
				return mysql.NewSQLError(erDropIndexFK, mysql.SSUnknownSQLState, "Cannot drop index: needed in foreign key constraint '%s'", key.Name)
			}
		}
	}
	return nil
}

func isIndexed(def *storage.Table, columns []string) bool {
	return slices.ContainsFunc(def.Indexes, func(ix *storage.Index) bool { return ix.Ordered() && leadsWith(def, ix, columns) })
}
