package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// veilOuterColumns mends a subquery that tests a column of the outer query, as in
// WHERE a.kind = 1 AND <b is near a>. go-mysql-server matches columns to indexes
// by name alone, and would look up the rows with b.kind = 1.
func veilOuterColumns(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	return transform.Node(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		filter, ok := n.(*plan.Filter)
		if !ok {
			return n, transform.SameTree, nil
		}
		table, ok := filter.Child.(plan.TableIdNode)
		if !ok {
			return n, transform.SameTree, nil
		}
		isOwn := func(f *expression.GetField) bool { return table.Columns().Contains(f.Id()) }
		return transform.OneNodeExpressions(ctx, n, func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
			if _, _, _, indexable := analyzer.IndexLeafChildren(e); !indexable || slices.ContainsFunc(fieldsOf(ctx, e), isOwn) {
				return e, transform.SameTree, nil
			}
			return transform.Expr(ctx, e, func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
				if _, ok := e.(*expression.GetField); ok {
					return &veil{e, e.Type(ctx)}, transform.NewTree, nil
				}
				return e, transform.SameTree, nil
			})
		})
	})
}
