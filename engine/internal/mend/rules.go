package mend

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/iters"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
)

// Rules keeps go-mysql-server's analyzer rules from the plans that they get wrong,
// and runs push-down's rewrites ahead of the rules that they prepare for.
func Rules(a *analyzer.Analyzer) {
	// It drops a sort above a join if either side can be read in that order,
	// whichever side the join takes its order from.
	skipRule(a, "replaceIdxSort", sortsJoin)
	// It moves a subquery's conditions on outer columns out of the subquery. From
	// a lateral one there is nowhere to put them, and the query fails.
	skipRule(a, "hoistOutOfScopeFilters", func(*sql.Context, sql.Node) bool { return true })
	runBefore(a, "resolveDropConstraint", backend.RevealConstraints)
	for _, r := range pushdown.Rewrites() {
		runBefore(a, r.Before, r.Apply)
	}
}

func skipRule(a *analyzer.Analyzer, name string, when func(*sql.Context, sql.Node) bool) {
	wrapRule(a, name, func(ctx *sql.Context, n sql.Node, rule transform.NodeFunc) (sql.Node, transform.TreeIdentity, error) {
		if when(ctx, n) {
			return n, transform.SameTree, nil
		}
		return rule(ctx, n)
	})
}

func runBefore(a *analyzer.Analyzer, name string, rewrite transform.NodeFunc) {
	wrapRule(a, name, func(ctx *sql.Context, n sql.Node, rule transform.NodeFunc) (sql.Node, transform.TreeIdentity, error) {
		n, before, err := rewrite(ctx, n)
		if err != nil {
			return nil, before, err
		}
		n, after, err := rule(ctx, n)
		return n, before && after, err
	})
}

// wrapRule replaces the named rule everywhere but in the analyzer's short cuts
// for statements on one table.
func wrapRule(a *analyzer.Analyzer, name string, wrapper func(*sql.Context, sql.Node, transform.NodeFunc) (sql.Node, transform.TreeIdentity, error)) {
	for _, batch := range a.Batches {
		for i, rule := range batch.Rules {
			if rule.Id.String() != name {
				continue
			}
			batch.Rules = slices.Clone(batch.Rules) // the array is a package variable
			batch.Rules[i].Apply = func(ctx *sql.Context, a *analyzer.Analyzer, n sql.Node, scope *plan.Scope, sel analyzer.RuleSelector, flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
				return wrapper(ctx, n, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
					return rule.Apply(ctx, a, n, scope, sel, flags)
				})
			}
		}
	}
}

// FirstRows runs a TopN. go-mysql-server's short cut for LIMIT 1 drops the errors of
// sort keys, and leaves FOUND_ROWS() one short.
func FirstRows(ctx *sql.Context, b sql.NodeExecBuilder, top *plan.TopN, outer sql.Row) (sql.RowIter, error) {
	limit, err := iters.GetInt64Value(ctx, top.Limit)
	if err != nil {
		return nil, err
	}
	if limit < 0 {
		limit = math.MaxInt64 - 1 // adding the offset has overflowed
	}
	rows, err := b.Build(ctx, top.Child, outer)
	if err != nil {
		return nil, err
	}
	return iters.NewTopRowsIter(top.SortConditions, limit, top.CalcFoundRows, rows), nil
}

func sortsJoin(ctx *sql.Context, root sql.Node) bool {
	return Contains(ctx, root, func(n sql.Node) bool {
		_, sorts := n.(*plan.Sort)
		return sorts && Contains(ctx, n, func(n sql.Node) bool { _, joins := n.(*plan.JoinNode); return joins })
	})
}

// Contains reports whether a plan has a node that matches.
func Contains(ctx *sql.Context, root sql.Node, match func(sql.Node) bool) (found bool) {
	transform.InspectWithOpaque(ctx, root, func(_ *sql.Context, n sql.Node) bool {
		found = found || match(n)
		return !found
	})
	return found
}
