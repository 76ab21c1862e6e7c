package mend

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/iters"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
)

// Rules keeps go-mysql-server's analyzer rules from the plans that they get wrong,
// and runs push-down's rewrites ahead of the rules that they prepare for.
func Rules(a *analyzer.Analyzer) {
	// It drops a sort above a join if either side can be read in that order,
	// whichever side the join takes its order from. It also passes an order down through
	// a limit or another sort, so that the last three rows, sorted, become the first.
	skipRule(a, "replaceIdxSort", sortsSeveralSteps)
	// It moves a subquery's conditions on outer columns out of the subquery. From
	// a lateral one there is nowhere to put them, and the query fails.
	skipRule(a, "hoistOutOfScopeFilters", func(*sql.Context, sql.Node) bool { return true })
	// Moving a condition into a derived table, it takes the alias of a constant for one
	// of that table's columns.
	skipRule(a, "pushdownSubqueryAliasFilters", filtersOnConstant)
	runBefore(a, "simplifyFilters", spellConditions)
	runBefore(a, "unnestInSubqueries", keepNotIn)
	runBefore(a, "optimizeJoins", repeatConditions)
	runBefore(a, "resolveDropConstraint", backend.RevealConstraints)
	for _, r := range pushdown.Rewrites() {
		runBefore(a, r.Before, r.Apply)
	}
}

// repeatConditions tests the condition of an inner join again above it, if there is an
// outer join below. The join orderer drops the parts that it cannot place.
func repeatConditions(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	isOuter := func(n sql.Node) bool { join, ok := n.(*plan.JoinNode); return ok && join.Op.IsLeftOuter() }
	return transform.Node(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		if join, ok := n.(*plan.JoinNode); ok && join.Op == plan.JoinTypeInner && join.Filter != nil && Contains(ctx, n, isOuter) {
			return plan.NewFilter(ctx, join.Filter, n), transform.NewTree, nil
		}
		return n, transform.SameTree, nil
	})
}

// keepNotIn hides NOT IN (SELECT ...) from the rule that would make it a join. One that
// goes by an index loses the NULLs on either side, which must leave the test unknown.
func keepNotIn(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	return inFilters(ctx, root, func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if not, ok := e.(*expression.Not); ok {
			if in, ok := not.Child.(*plan.InSubquery); ok && alike(in.Left().Type(ctx), in.Right().Type(ctx)) {
				unchanged := func(_ *sql.Context, v any) (any, error) { return v, nil }
				return expression.NewNot(&conversion{in, in.Type(ctx), unchanged}), transform.NewTree, nil
			}
		}
		return e, transform.SameTree, nil
	})
}

// alike reports whether IN can do without a join's conversions between two types.
func alike(a, b sql.Type) bool {
	return a.Type() == b.Type() || types.IsInteger(a) && types.IsInteger(b) || types.IsTextOnly(a) && types.IsTextOnly(b)
}

func filtersOnConstant(ctx *sql.Context, root sql.Node) bool {
	readsColumn := func(e sql.Expression, match func(sql.ColumnId) bool) bool {
		return transform.InspectExpr(ctx, e, func(_ *sql.Context, e sql.Expression) bool {
			field, ok := e.(*expression.GetField)
			return ok && match(field.Id())
		})
	}
	var constants sql.ColSet
	transform.InspectExpressions(ctx, root, func(_ *sql.Context, e sql.Expression) bool {
		if alias, ok := e.(*expression.Alias); ok && !readsColumn(alias, func(sql.ColumnId) bool { return true }) {
			constants.Add(alias.Id())
		}
		return true
	})
	return !constants.Empty() && Contains(ctx, root, func(n sql.Node) bool {
		filter, ok := n.(*plan.Filter)
		return ok && readsColumn(filter.Expression, constants.Contains)
	})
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

func sortsSeveralSteps(ctx *sql.Context, root sql.Node) bool {
	hasOwnOrder := func(n sql.Node) bool {
		switch n := n.(type) {
		case *plan.IndexedTableAccess:
			if n.IsStatic() { // a sort that has become a backward scan, whose ranges would stay reversed
				lookup, _, err := n.GetLookup(ctx, nil)
				return err == nil && lookup.IsReverse
			}
		case *plan.JoinNode, *plan.Limit, *plan.Offset, *plan.Sort, *plan.TopN:
			return true
		}
		return false
	}
	return Contains(ctx, root, func(n sql.Node) bool {
		sort, ok := n.(*plan.Sort)
		return ok && Contains(ctx, sort.Child, hasOwnOrder)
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
