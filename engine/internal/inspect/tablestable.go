package inspect

import (
	"cmp"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// longAgo stands for a time that was not stored.
var longAgo = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// withTimes reads information_schema.tables, in which go-mysql-server gives every table one date.
// Tools that cache definitions notice an ALTER TABLE by the create_time.
func withTimes(table *information_schema.InformationSchemaTable) func(*sql.Context, sql.Catalog) (sql.RowIter, error) {
	return func(ctx *sql.Context, catalog sql.Catalog) (sql.RowIter, error) {
		described, err := table.Reader(ctx, catalog)
		if err != nil {
			return nil, err
		}
		rows, err := sql.RowIterToRows(ctx, described)
		at := table.Schema(ctx).IndexOfColName
		database, name, created, updated := at("table_schema"), at("table_name"), at("create_time"), at("update_time")
		for _, row := range rows {
			row[created], row[updated] = createTime(ctx, row[database].(string), row[name].(string)), nil
		}
		return sql.RowsToRowIter(rows...), err
	}
}

// createTime returns that of a table or a view, as the session's clocks showed it.
func createTime(ctx *sql.Context, database, name string) time.Time {
	var created time.Time
	if def := backend.CatalogOf(ctx).Table(database, name); def != nil {
		created = def.Defined
	} else if view := backend.FindView(ctx, database, name); view != nil {
		created = view.Created
	}
	return asShown(ctx, cmp.Or(created, longAgo))
}

func asShown(ctx *sql.Context, instant time.Time) time.Time {
	clock, _ := zone.Of(ctx) // time_zone takes only those that are known
	return wallTime(clock, instant)
}
