package inspect

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/storage"
)

var namesAndValues = columnsOf(shownText, "VARIABLE_NAME VARIABLE_VALUE")

// systemTables are those that monitors and proxies read, beside information_schema and the accounts.
var systemTables = map[string]report{
	"performance_schema.global_variables":  {namesAndValues, shownBy(plan.NewShowVariables(nil, true))},
	"performance_schema.session_variables": {namesAndValues, shownBy(plan.NewShowVariables(nil, false))},
	"performance_schema.global_status":     {namesAndValues, shownBy(plan.NewShowStatus(true))},
	"performance_schema.session_status":    {namesAndValues, shownBy(plan.NewShowStatus(false))},

	// These two list the functions that are loaded from libraries, and none can be.
	"performance_schema.user_defined_functions": {slices.Concat(
		columnsOf(shownText, "UDF_NAME UDF_RETURN_TYPE UDF_TYPE UDF_LIBRARY"), columnsOf(types.Int64, "UDF_USAGE_COUNT")), noRows},
	"mysql.func": {slices.Concat(columnsOf(shownText, "name"), columnsOf(types.Int8, "ret"), columnsOf(shownText, "dl type")), noRows},

	"mysql.innodb_table_stats": {slices.Concat(columnsOf(shownText, "database_name table_name"), columnsOf(types.Timestamp, "last_update"),
		columnsOf(types.Uint64, "n_rows clustered_index_size sum_of_other_index_sizes")), forEachTable(tableStats)},
	"mysql.innodb_index_stats": {slices.Concat(columnsOf(shownText, "database_name table_name index_name"), columnsOf(types.Timestamp, "last_update"),
		columnsOf(shownText, "stat_name"), columnsOf(types.Uint64, "stat_value sample_size"), columnsOf(shownText, "stat_description")), forEachTable(indexStats)},
}

func columnsOf(typ sql.Type, names string) (columns sql.Schema) {
	for name := range strings.FieldsSeq(names) {
		columns = append(columns, &sql.Column{Name: name, Type: typ, Nullable: true})
	}
	return columns
}

// SystemTable returns one of those, or nil. Those of performance_schema need no grant, as in MySQL.
// A user's own table of the same name comes first.
func (in *Inspector) SystemTable(ctx *sql.Context, database, table string) (node sql.Node, public bool) {
	public = strings.EqualFold(database, "performance_schema")
	if !public && !strings.EqualFold(database, "mysql") {
		return nil, false
	}
	r, found := systemTables[strings.ToLower(database+"."+table)]
	if !found || backend.CatalogOf(ctx).Table(database, table) != nil {
		return nil, false
	}
	return &reportNode{report: r, name: table, of: in}, public
}

func noRows(*sql.Context, *Inspector) (sql.RowIter, error) { return sql.RowsToRowIter(), nil }

// shownBy reads the names and values that a SHOW gives, as text.
func shownBy(show sql.Node) func(*sql.Context, *Inspector) (sql.RowIter, error) {
	return func(ctx *sql.Context, in *Inspector) (sql.RowIter, error) {
		if _, err := in.Show(ctx, show); err != nil { // which brings the values up to date
			return nil, err
		}
		shown, err := rowexec.NewBuilder(nil, sql.EngineOverrides{}).Build(ctx, show, nil)
		if err != nil {
			return nil, err
		}
		rows, err := sql.RowIterToRows(ctx, shown)
		for _, row := range rows {
			if row[1] != nil {
				row[1] = fmt.Sprint(row[1])
			}
		}
		return sql.RowsToRowIter(rows...), err
	}
}

// A footprint is a table's size. Its pages are those that its keys would fill, by the name of each index.
type footprint struct {
	*storage.Table
	rows, rowPages uint64
	indexPages     map[string]uint64
}

func forEachTable(describe func(*sql.Context, footprint) []sql.Row) func(*sql.Context, *Inspector) (sql.RowIter, error) {
	pages := func(bytes uint64) uint64 { return bytes/setting.PageSize + 1 }
	return func(ctx *sql.Context, in *Inspector) (sql.RowIter, error) {
		var rows []sql.Row
		catalog := backend.CatalogOf(ctx)
		for _, db := range catalog.Databases() {
			for _, def := range catalog.Tables(db.Name) {
				if def.Temporary {
					continue
				}
				bytes, err := in.store.DiskUsage(def)
				f := footprint{def, uint64(in.store.RowCount(def)), pages(bytes), map[string]uint64{}}
				for _, ix := range def.Indexes {
					if err == nil && !ix.Primary {
						bytes, err = in.store.IndexDiskUsage(ix)
						f.indexPages[ix.Name] = pages(bytes)
					}
				}
				if err != nil {
					return nil, err
				}
				rows = append(rows, describe(ctx, f)...)
			}
		}
		return sql.RowsToRowIter(rows...), nil
	}
}

func tableStats(ctx *sql.Context, f footprint) []sql.Row {
	var others uint64
	for _, pages := range f.indexPages {
		others += pages
	}
	return []sql.Row{{f.Database, f.Name, asShown(ctx, ctx.QueryTime()), f.rows, f.rowPages, others}}
}

func indexStats(ctx *sql.Context, f footprint) []sql.Row {
	size := func(index string, pages uint64) sql.Row {
		return sql.Row{f.Database, f.Name, index, asShown(ctx, ctx.QueryTime()), "size", pages, nil, "Number of pages in the index"}
	}
	rows := []sql.Row{size("PRIMARY", f.rowPages)}
	if f.PrimaryKey() == nil {
		rows[0] = size("GEN_CLUST_INDEX", f.rowPages)
	}
	for _, name := range slices.Sorted(maps.Keys(f.indexPages)) {
		rows = append(rows, size(name, f.indexPages[name]))
	}
	return rows
}
