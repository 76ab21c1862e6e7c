package mend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Filters mends the conditions of a bound plan, for the analyzer to fold and to look up.
func Filters(ctx *sql.Context, bound sql.Node) (sql.Node, error) {
	mended, _, err := inFilters(ctx, bound, inTurn(keepEscapes, compareMembers, convertOperands, checkOverflow, compareAsIntegers, setClock))
	return mended, err
}

// keepEscapes names the escape character of a LIKE that uses it. The analyzer would
// otherwise compare with the pattern's prefix as it is written.
func keepEscapes(_ *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	if like, ok := e.(*expression.Like); ok && like.Escape == nil && strings.Contains(like.RightChild.String(), `\`) {
		return expression.NewLike(like.LeftChild, like.RightChild, expression.NewLiteral(`\`, types.LongText)), transform.NewTree, nil
	}
	return e, transform.SameTree, nil
}

func inFilters(ctx *sql.Context, root sql.Node, correct transform.ExprFunc) (sql.Node, transform.TreeIdentity, error) {
	return transform.NodeWithOpaque(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		if _, filters := n.(*plan.Filter); !filters {
			return n, transform.SameTree, nil
		}
		return transform.OneNodeExpressions(ctx, n, correct)
	})
}

// Plan mends an analyzed plan, subqueries and triggers included.
func Plan(ctx *sql.Context, analyzed sql.Node) (sql.Node, error) {
	mended, _, err := inPlan(ctx, analyzed)
	return mended, err
}

func inPlan(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	expression := inTurn(inSubquery(inPlan), compareMembers, convertOperands, checkOverflow, compareAsIntegers, compareByKey,
		setClock, frameByOrder, sumExactly, concatenateAll)
	return transform.NodeWithOpaque(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		switch n := n.(type) {
		case *plan.InsertInto:
			source, _, err := inPlan(ctx, n.Source)
			if err == nil {
				source, err = fitColumns(ctx, source, n.Destination.Schema(ctx), n.Ignore)
			}
			if err != nil {
				return nil, transform.SameTree, err
			}
			mended, _, err := transform.OneNodeExpressions(ctx, n.WithSource(source), inTurn(expression, fitAssignments(n.Ignore)))
			return mended, transform.NewTree, err
		case *plan.UpdateSource:
			return transform.OneNodeExpressions(ctx, n, inTurn(expression, fitAssignments(n.Ignore)))
		case *plan.Set:
			return transform.OneNodeExpressions(ctx, n, inTurn(expression, fitAssignments(false)))
		case *plan.Into:
			return spellResults(ctx, n)
		case *plan.Distinct:
			if keys := rowKeys(ctx, n.Child); keys != nil && len(n.Expressions()) == 0 {
				return plan.NewDistinct(n.Child, keys...), transform.NewTree, nil
			}
		case *plan.HashLookup:
			return hashByCollation(ctx, n)
		case *plan.IndexedTableAccess:
			return lookUpWholeNumbers(ctx, n)
		case *plan.SetOp:
			return spellOutSetOp(ctx, n)
		case *plan.TopN:
			// Its limit includes any offset, and a sum that wraps round stands for no limit.
			keys, same, err := transform.Exprs(ctx, n.SortConditions.ToExpressions(), expression)
			if same || err != nil {
				return n, same, err
			}
			mended := *n
			mended.SortConditions = n.SortConditions.FromExpressions(ctx, keys...)
			return &mended, same, nil
		case *plan.Filter, *plan.Having, *plan.Project, *plan.JoinNode, *plan.GroupBy, *plan.Window, *plan.Sort, *plan.Values, *plan.IfConditional:
			return transform.OneNodeExpressions(ctx, n, expression)
		}
		return n, transform.SameTree, nil
	})
}

func inSubquery(correct transform.NodeFunc) transform.ExprFunc {
	return func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		subquery, ok := e.(*plan.Subquery)
		if !ok {
			return e, transform.SameTree, nil
		}
		query, same, err := correct(ctx, subquery.Query)
		return subquery.WithQuery(query), same, err
	}
}

// inTurn applies each correction to what the one before has left.
func inTurn(corrections ...transform.ExprFunc) transform.ExprFunc {
	return func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		all := transform.SameTree
		for _, correct := range corrections {
			corrected, same, err := correct(ctx, e)
			if err != nil {
				return nil, all, err
			}
			if !same {
				e, all = corrected, transform.NewTree
			}
		}
		return e, all, nil
	}
}

// withOperands returns e with each child replaced, unless replace returns nil for all.
func withOperands(ctx *sql.Context, e sql.Expression, replace func(sql.Expression) sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	operands, same := slices.Clone(e.Children()), transform.SameTree
	for i, operand := range operands {
		if replacement := replace(operand); replacement != nil {
			operands[i], same = replacement, transform.NewTree
		}
	}
	if same {
		return e, same, nil
	}
	e, err := e.WithChildren(ctx, operands...)
	return e, same, err
}
