package pushdown

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/storage"
)

// leadWithSortedTable gives hints to a join under ORDER BY distance LIMIT k, so
// that the rows of the table with the tree stream through it. go-mysql-server
// prices a join as though all of it were wanted, and picks merge and hash joins,
// which would read the whole table.
func leadWithSortedTable(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	return transform.Node(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		if _, ok := n.(*plan.Limit); !ok {
			return n, transform.SameTree, nil
		}
		return hintJoin(ctx, n, nil)
	})
}

// hintJoin goes down from a limit to a join. Below a sort, fields has the columns
// of its first key.
func hintJoin(ctx *sql.Context, n sql.Node, fields []*expression.GetField) (sql.Node, transform.TreeIdentity, error) {
	switch n := n.(type) {
	case *plan.Limit, *plan.Offset, *plan.Filter, *plan.Having:
	case *plan.Sort:
		fields = fieldsOf(ctx, n.SortConditions[0].Expr)
	case *plan.Project:
		for _, e := range n.Projections {
			if alias, ok := e.(*expression.Alias); ok && len(fields) == 1 && alias.Id() == fields[0].Id() {
				fields = fieldsOf(ctx, alias.Child)
				break
			}
		}
	case *plan.JoinNode:
		if hint := hintFor(n, fields); hint != "" && n.Comment() == "" {
			return n.WithComment("/*+ " + hint + " */"), transform.NewTree, nil
		}
		return n, transform.SameTree, nil
	default:
		return n, transform.SameTree, nil
	}
	child, same, err := hintJoin(ctx, n.Children()[0], fields)
	if same || err != nil {
		return n, same, err
	}
	n, err = n.WithChildren(ctx, child)
	return n, same, err
}

func fieldsOf(ctx *sql.Context, e sql.Expression) (fields []*expression.GetField) {
	sql.Inspect(ctx, e, func(_ *sql.Context, e sql.Expression) bool {
		if field, ok := e.(*expression.GetField); ok {
			fields = append(fields, field)
		}
		return true
	})
	return fields
}

func hintFor(join *plan.JoinNode, fields []*expression.GetField) string {
	var order []string
	found, othersFiltered := false, false
	var visit func(n sql.Node, filtered bool)
	visit = func(n sql.Node, filtered bool) {
		switch table, isTable := n.(plan.TableIdNode); {
		case !isTable:
			_, isFilter := n.(*plan.Filter)
			for _, child := range n.Children() {
				visit(child, filtered || isFilter)
			}
		case !found && hasTreeOn(table, fields):
			order, found = slices.Insert(order, 0, table.Name()), true
		default:
			order, othersFiltered = append(order, table.Name()), othersFiltered || filtered
		}
	}
	switch visit(join, false); {
	case !found:
		return ""
	case othersFiltered:
		// A few rows of another table may be the better place to start.
		return "NO_MERGE_JOIN"
	}
	return "NO_MERGE_JOIN JOIN_ORDER(" + strings.Join(order, ",") + ")"
}

// hasTreeOn reports whether there are fields, and all are indexed columns of n.
func hasTreeOn(n plan.TableIdNode, fields []*expression.GetField) bool {
	var source sql.Node = n
	if alias, ok := n.(*plan.TableAlias); ok {
		source = alias.Child
	}
	table, _ := tableOf(source)
	if table == nil || fields == nil {
		return false
	}
	def := table.Definition()
	return slices.ContainsFunc(def.Indexes, func(ix *storage.Index) bool {
		return ix.Tree && !slices.ContainsFunc(fields, func(f *expression.GetField) bool {
			return f.TableId() != n.Id() || !slices.Contains(ix.Columns, def.Column(f.Name()))
		})
	})
}
