package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// AddRules gives an analyzer the rules that must run before it settles a plan's
// joins. They apply whatever pkd_pushdown says.
func AddRules(a *analyzer.Analyzer) {
	runBefore(a, "simplifyFilters", keepUnmatchedRows)
	runBefore(a, "optimizeJoins", leadWithSortedTable)
	runBefore(a, "optimizeJoins", veilOuterColumns)
}

// runBefore makes a rewrite a part of the named rule, and so run wherever that
// does, except in the short cuts for statements on one table.
func runBefore(a *analyzer.Analyzer, name string, rewrite func(*sql.Context, sql.Node) (sql.Node, transform.TreeIdentity, error)) {
	for _, batch := range a.Batches {
		i := slices.IndexFunc(batch.Rules, func(r analyzer.Rule) bool { return r.Id.String() == name })
		if i < 0 {
			continue
		}
		rule := batch.Rules[i].Apply
		batch.Rules = slices.Clone(batch.Rules) // the array is a package variable
		batch.Rules[i].Apply = func(ctx *sql.Context, a *analyzer.Analyzer, n sql.Node, scope *plan.Scope, sel analyzer.RuleSelector, flags *sql.QueryFlags) (sql.Node, transform.TreeIdentity, error) {
			n, before, err := rewrite(ctx, n)
			if err != nil {
				return nil, before, err
			}
			n, after, err := rule(ctx, a, n, scope, sel, flags)
			return n, before && after, err
		}
	}
}
