package inspect

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// informationSchema is go-mysql-server's, with our own tables about tables, columns, indexes, views and routines.
type informationSchema struct {
	sql.Database
	*Inspector
}

// InformationSchema returns go-mysql-server's, corrected.
func (in *Inspector) InformationSchema(builtin sql.Database) sql.Database {
	return informationSchema{builtin, in}
}

// GetTableNames implements sql.Database.
func (db informationSchema) GetTableNames(ctx *sql.Context) ([]string, error) {
	names, err := db.Database.GetTableNames(ctx)
	return backend.FocusOf(ctx).TablesOf(db.Name(), names), err
}

// GetTableInsensitive implements sql.Database.
func (db informationSchema) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	table, found, err := db.Database.GetTableInsensitive(ctx, name)
	if !found {
		return nil, false, err
	}
	readBy := func(read func(*sql.Context, sql.Catalog) (sql.RowIter, error)) sql.Table {
		return &information_schema.InformationSchemaTable{TableName: table.Name(), TableSchema: table.Schema(ctx), Reader: read}
	}
	switch table.Name() {
	case information_schema.ColumnsTableName:
		return readBy(readColumns), true, nil
	case information_schema.TablesTableName:
		return readBy(withTimes(table.(*information_schema.InformationSchemaTable))), true, nil
	case information_schema.StatisticsTableName:
		return readBy(withKeyParts(table)), true, nil
	case information_schema.ViewsTableName:
		return readBy(db.readViews), true, nil
	}
	own, replaced := routineTables[strings.ToLower(name)]
	if !replaced {
		return table, true, nil
	}
	schema := table.Schema(ctx).Copy()
	for _, c := range schema {
		if backend.HasMembers(c.Type) { // its list of SQL modes is not whole
			c.Type = shownText
		}
	}
	return &information_schema.InformationSchemaTable{TableName: table.Name(), TableSchema: schema, Reader: db.routinesAs(own)}, true, nil
}
