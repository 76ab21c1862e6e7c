package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// An Origin is what a client is told of a result's column, beyond its name and type.
type Origin struct {
	// Table is nil unless it is a stored column, which is then at Position.
	Table    *storage.Table
	Position int
	// Type, if set, describes it more closely than the type of its values does.
	Type sql.Type
}

func originsOf(ctx *sql.Context, results []*column) []Origin {
	origins := make([]Origin, len(results))
	for i, c := range results {
		if c.stored != nil {
			origins[i] = Origin{Table: c.stored, Position: c.stored.Column(c.origin.Name)}
		} else if isLiteral(c.expr) && types.IsText(c.expr.Type(ctx)) {
			origins[i].Type = scalar.ColumnTypeOf(ctx, c.expr)
		}
	}
	return origins
}
