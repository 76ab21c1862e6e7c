package backend

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// compareExactly makes the tables under an analyzed UPDATE describe their
// strings as binary. go-mysql-server skips a row whose old and new values are
// equal by the table's schema, so under a case-insensitive collation it would
// drop a change from 'bob' to 'Bob'. Expressions have their types by now, and
// keep the real collation.
func compareExactly(ctx *sql.Context, source sql.Node) {
	eachSource(source, func(t *Table) { t.exact = withBinaryStrings(t.schema.Schema) })
	transform.InspectWithOpaque(ctx, source, func(_ *sql.Context, n sql.Node) bool {
		switch n := n.(type) {
		case *plan.ForeignKeyHandler:
			n.Sch = withBinaryStrings(n.Sch)
		case *plan.TableAlias, *plan.JoinNode, *plan.Project:
			// These keep a schema of their own, made during analysis.
			copy(n.Schema(ctx), withBinaryStrings(n.Schema(ctx)))
		case *plan.InsertDestination:
			n.Sch = withBinaryStrings(n.Sch)
		}
		return true
	})
}

func withBinaryStrings(schema sql.Schema) sql.Schema {
	exact := schema.Copy()
	for _, c := range exact {
		if text, ok := c.Type.(types.StringType); ok {
			if binary, err := text.WithNewCollation(text.CharacterSet().BinaryCollation()); err == nil {
				c.Type = binary
			}
		}
	}
	return exact
}
