package wire

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/mend"
)

// refuseUnsupported turns away the nodes that go-mysql-server would run wrongly.
func refuseUnsupported(ctx *sql.Context, n sql.Node) error {
	switch n := n.(type) {
	case *plan.TriggerExecutor:
		// It would take the subquery's value from the trigger's row.
		if mend.Contains(ctx, n.Right(), func(n sql.Node) bool { return insertsAggregate(ctx, n) }) {
			return backend.Unsupported("an aggregate subquery among a trigger's VALUES; SET a variable to it first")
		}
	case *plan.JSONTable:
		// It would decode them unguarded: see backend.DecodeIncoming.
		if slices.ContainsFunc(n.Schema(ctx), func(c *sql.Column) bool { return types.IsGeometry(c.Type) }) {
			return backend.Unsupported("geometry columns in JSON_TABLE; take the column as JSON, and use ST_GeomFromGeoJSON")
		}
	case *plan.CreateSpatialRefSys:
		// It would hold for every engine in the process, and only until that ends.
		return backend.Unsupported("CREATE SPATIAL REFERENCE SYSTEM")
	}
	return nil
}

func insertsAggregate(ctx *sql.Context, n sql.Node) bool {
	aggregates := func(ctx *sql.Context, e sql.Expression) bool {
		subquery, ok := e.(*plan.Subquery)
		return ok && mend.Contains(ctx, subquery.Query, func(n sql.Node) bool { _, groups := n.(*plan.GroupBy); return groups })
	}
	insert, ok := n.(*plan.InsertInto)
	return ok && mend.Contains(ctx, insert.Source, func(n sql.Node) bool {
		values, ok := n.(*plan.Values)
		return ok && slices.ContainsFunc(values.Expressions(), func(e sql.Expression) bool { return transform.InspectExpr(ctx, e, aggregates) })
	})
}
