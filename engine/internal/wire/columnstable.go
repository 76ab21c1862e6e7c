package wire

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"

	"github.com/pkdb/pkdb/internal/timetype"
)

// withTimeDigits returns the maker of an information_schema.columns that has the precision
// of every TIME. go-mysql-server gives it only for its own.
func withTimeDigits(newTable func() *information_schema.ColumnsTable) func() *information_schema.ColumnsTable {
	digitsOf := map[any]int{}
	for digits := range timetype.MaxDigits {
		digitsOf[fmt.Sprint(timetype.New(digits))] = digits
	}
	return func() *information_schema.ColumnsTable {
		table := newTable()
		read, typ, precision := table.RowIter, table.TableSchema.IndexOfColName("column_type"), table.TableSchema.IndexOfColName("datetime_precision")
		table.RowIter = func(ctx *sql.Context, catalog sql.Catalog, columns sql.Schema) (sql.RowIter, error) {
			iter, err := read(ctx, catalog, columns)
			if err != nil {
				return nil, err
			}
			rows, err := sql.RowIterToRows(ctx, iter)
			for _, row := range rows {
				if digits, isTime := digitsOf[row[typ]]; isTime {
					row[precision] = digits
				}
			}
			return sql.RowsToRowIter(rows...), err
		}
		return table
	}
}
