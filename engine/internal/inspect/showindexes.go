package inspect

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server's SHOW INDEX and information_schema.statistics know neither the direction of
// a key's column nor its expression, and its prefix only in part.

func showIndexes(ctx *sql.Context, n *plan.ShowIndexes, def *storage.Table) (sql.RowIter, error) {
	described, err := rowexec.NewBuilder(nil, sql.EngineOverrides{}).Build(ctx, n, nil)
	if err != nil {
		return nil, err
	}
	rows, err := sql.RowIterToRows(ctx, described)
	at := n.Schema(ctx).IndexOfColName
	for _, row := range rows {
		describeKeyPart(ctx, row, at, def, def.Index(row[at("key_name")].(string)))
	}
	return sql.RowsToRowIter(rows...), err
}

// withKeyParts returns the reader of information_schema.statistics.
func withKeyParts(table sql.Table) func(*sql.Context, sql.Catalog) (sql.RowIter, error) {
	return func(ctx *sql.Context, catalog sql.Catalog) (sql.RowIter, error) {
		defer backend.HideTemporaryTables(ctx)()
		described, err := information_schema.NewDefaultStats().Reader(ctx, catalog)
		if err != nil {
			return nil, err
		}
		rows, err := sql.RowIterToRows(ctx, described)
		at, stored := table.Schema(ctx).IndexOfColName, backend.CatalogOf(ctx)
		for _, row := range rows {
			if def := stored.Table(row[at("table_schema")].(string), row[at("table_name")].(string)); def != nil {
				describeKeyPart(ctx, row, at, def, def.Index(row[at("index_name")].(string)))
			}
		}
		return sql.RowsToRowIter(rows...), err
	}
}

// describeKeyPart corrects a row, whose columns are found by name.
func describeKeyPart(ctx *sql.Context, row sql.Row, at func(string) int, def *storage.Table, key *storage.Index) {
	number, _, _ := types.Int64.Convert(ctx, row[at("seq_in_index")])
	i := int(number.(int64)) - 1
	row[at("collation")], row[at("sub_part")], row[at("comment")], row[at("index_comment")] = "A", nil, "", key.Comment
	if backend.Descends(key, i) {
		row[at("collation")] = "D"
	}
	if key.Prefixes != nil && key.Prefixes[i] > 0 {
		row[at("sub_part")] = int64(key.Prefixes[i])
	}
	if column := def.Columns[key.Columns[i]]; column.Hidden {
		row[at("column_name")], row[at("expression")] = nil, strings.TrimSuffix(strings.TrimPrefix(column.Generated, "("), ")")
	}
}
