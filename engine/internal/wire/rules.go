package wire

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// restrictRules keeps go-mysql-server's analyzer rules from the plans that they
// get wrong.
func restrictRules(a *analyzer.Analyzer) {
	// It drops a sort above a join if either side can be read in that order,
	// whichever side the join takes its order from.
	skipRule(a, "replaceIdxSort", sortsJoin)
	// It moves a subquery's conditions on outer columns out of the subquery. From
	// a lateral one there is nowhere to put them, and the query fails.
	skipRule(a, "hoistOutOfScopeFilters", func(*sql.Context, sql.Node) bool { return true })
}

func skipRule(a *analyzer.Analyzer, name string, when func(*sql.Context, sql.Node) bool) {
	for _, batch := range a.Batches {
		for i, rule := range batch.Rules {
			if rule.Id.String() != name {
				continue
			}
			batch.Rules = slices.Clone(batch.Rules) // the array is a package variable
			batch.Rules[i].Apply = func(ctx *sql.Context, a *analyzer.Analyzer, n sql.Node, scope *plan.Scope, sel analyzer.RuleSelector, flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
				if when(ctx, n) {
					return n, transform.SameTree, nil
				}
				return rule.Apply(ctx, a, n, scope, sel, flags)
			}
		}
	}
}

func sortsJoin(ctx *sql.Context, root sql.Node) bool {
	return contains(ctx, root, func(n sql.Node) bool {
		_, sorts := n.(*plan.Sort)
		return sorts && contains(ctx, n, func(n sql.Node) bool { _, joins := n.(*plan.JoinNode); return joins })
	})
}

func contains(ctx *sql.Context, root sql.Node, match func(sql.Node) bool) (found bool) {
	transform.InspectWithOpaque(ctx, root, func(_ *sql.Context, n sql.Node) bool {
		found = found || match(n)
		return !found
	})
	return found
}
