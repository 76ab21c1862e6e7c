package planner

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
)

// describers are the tables of information_schema whose rows each come from one table or
// view. They have the column that names its database, and TABLE_NAME names the table.
var describers = map[string]string{
	"columns": "table_schema", "columns_extensions": "table_schema", "st_geometry_columns": "table_schema",
	"tables": "table_schema", "tables_extensions": "table_schema", "views": "table_schema",
	"statistics": "table_schema", "key_column_usage": "table_schema", "table_constraints": "table_schema",
	"table_constraints_extensions": "constraint_schema", "referential_constraints": "constraint_schema",
	"check_constraints": "constraint_schema",
}

// focusOn returns the function that offers a condition to a table of information_schema, or
// nil if it has no use for any.
func (b *binder) focusOn(source *placed, name string) func(condition sql.Expression) {
	database, describes := describers[strings.ToLower(name)]
	if !describes {
		return nil
	}
	node := source.Source.Node.(*exec.Foreign)
	offer := func(test *exec.NameTest, name string, condition sql.Expression) {
		at := slices.IndexFunc(source.table.columns, func(c *column) bool { return strings.EqualFold(c.name, name) })
		if place := source.From + at; at >= 0 && readsOnly(b.ctx, condition, exec.Places{From: place, To: place + 1}) {
			test.Place, test.Conditions = place, append(test.Conditions, condition)
		}
	}
	return func(condition sql.Expression) {
		offer(&node.Databases, database, condition)
		offer(&node.Tables, "table_name", condition)
	}
}
