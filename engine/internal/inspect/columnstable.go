package inspect

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/floattype"
)

// go-mysql-server's information_schema.columns binds the defaults of every table while a
// query is planned, and then searches all their columns once for each table. Ours has it
// describe one table at a time, when the rows are read.

func readColumns(ctx *sql.Context, catalog sql.Catalog) (sql.RowIter, error) {
	defer backend.HideTemporaryTables(ctx)()
	var rows []sql.Row
	for _, db := range catalog.AllDatabases(ctx) {
		err := sql.DBTableIter(ctx, db, func(table sql.Table) (bool, error) {
			columns, err := withBoundDefaults(ctx, catalog, db, table)
			if err != nil {
				return false, err
			}
			described, err := describeColumnsIn(ctx, catalog, oneTable{db, table.Name()}, table, columns)
			rows = append(rows, described...)
			return true, err
		})
		if err != nil {
			return nil, err
		}
		if guarded, ok := db.(mysql_db.PrivilegedDatabase); ok {
			db = guarded.Unwrap()
		}
		if views, ok := db.(sql.ViewDatabase); ok {
			described, err := describeColumnsIn(ctx, catalog, onlyViews{db, views}, nil, nil)
			if err != nil {
				return nil, err
			}
			rows = append(rows, described...)
		}
	}
	return sql.RowsToRowIter(rows...), nil
}

func withBoundDefaults(ctx *sql.Context, catalog sql.Catalog, db sql.Database, table sql.Table) (sql.Schema, error) {
	columns := table.Schema(ctx).Copy()
	for _, c := range columns {
		c.DatabaseSource, c.Generated, c.OnUpdate = db.Name(), nil, nil
	}
	columns = planbuilder.New(ctx, catalog, nil).ResolveSchemaDefaults(db.Name(), table.Name(), columns)
	for _, c := range columns {
		if c.Default == nil {
			continue
		}
		bare, err := backend.WithBareNames(ctx, c.Default)
		if err != nil {
			return nil, err
		}
		c.Default = bare.(*sql.ColumnDefaultValue)
	}
	return columns, nil
}

// describeColumnsIn returns the rows for a part of a database. The columns are those of its table.
func describeColumnsIn(ctx *sql.Context, catalog sql.Catalog, part sql.Database, table sql.Table, columns sql.Schema) ([]sql.Row, error) {
	described := information_schema.NewColumnsTable()
	iter, err := described.RowIter(ctx, oneDatabase{catalog, part}, columns)
	if err != nil {
		return nil, err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	stored, _ := table.(*backend.Table)
	at := described.TableSchema.IndexOfColName
	name, value := at("column_name"), at("column_default")
	precision, scale, fraction := at("numeric_precision"), at("numeric_scale"), at("datetime_precision")
	for _, row := range rows {
		i := columns.IndexOfColName(row[name].(string))
		if i < 0 {
			continue
		}
		if text, ok := backend.ShownDefault(ctx, columns[i]); ok {
			row[value] = text
		}
		if sign := signOf(stored, columns[i].Name); sign != "" {
			row[at("column_type")] = columns[i].Type.String() + sign
		}
		if stored != nil {
			generated := stored.Definition().Columns[stored.Definition().Column(columns[i].Name)].Generated
			row[at("generation_expression")] = strings.TrimSuffix(strings.TrimPrefix(generated, "("), ")")
		}
		switch typ := columns[i].Type.(type) {
		case types.TimeType:
			row[fraction] = scalar.FractionDigits(typ)
		case floattype.Fixed:
			row[precision], row[scale] = typ.Precision, typ.Scale
		}
	}
	return rows, err
}

type oneDatabase struct {
	sql.Catalog
	database sql.Database
}

func (c oneDatabase) AllDatabases(*sql.Context) []sql.Database { return []sql.Database{c.database} }

type oneTable struct {
	sql.Database
	name string
}

func (db oneTable) GetTableNames(*sql.Context) ([]string, error) { return []string{db.name}, nil }

type onlyViews struct {
	sql.Database
	sql.ViewDatabase
}

func (onlyViews) GetTableNames(*sql.Context) ([]string, error) { return nil, nil }
