package pushdown

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// keepUnmatchedRows mends LEFT JOIN LATERAL, which go-mysql-server's analyzer
// takes for an inner join. It moves ON conditions to the left table and WHERE
// conditions into the subquery, and makes a cross join of what has no condition
// left, so that rows with no match vanish.
func keepUnmatchedRows(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	return transform.NodeWithOpaque(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		n, same, err := transform.OneNodeExpressions(ctx, n, keepUnmatchedInSubquery)
		join, isJoin := n.(*plan.JoinNode)
		if err != nil || !isJoin || join.Op != plan.JoinTypeLateralLeft {
			return n, same, err
		}
		right, ok := join.Right().(*plan.SubqueryAlias)
		if _, done := join.Filter.(*pinned); done || !ok {
			return n, same, nil
		}
		sealed := *right
		sealed.ScopeMapping = nil // without it, no filter can be moved in
		id, _ := right.Columns().Next(1)
		first := right.Schema(ctx)[0]
		anchor := expression.NewGetFieldWithTable(int(id), int(right.Id()), first.Type, "", right.Name(), first.Name, true)
		condition := &pinned{expression.BinaryExpressionStub{LeftChild: join.Filter, RightChild: anchor}}
		if join.Filter == nil {
			condition.LeftChild = expression.NewTrue()
		}
		n, err = join.WithFilter(condition).WithChildren(ctx, join.Left(), &sealed)
		return n, transform.NewTree, err
	})
}

func keepUnmatchedInSubquery(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	subquery, ok := e.(*plan.Subquery)
	if !ok {
		return e, transform.SameTree, nil
	}
	query, same, err := keepUnmatchedRows(ctx, subquery.Query)
	if same || err != nil {
		return e, same, err
	}
	return subquery.WithQuery(query), same, nil
}

// A pinned condition has the value of its left child. Its right child is a column
// of the subquery, which keeps the analyzer from folding or moving it.
type pinned struct {
	expression.BinaryExpressionStub
}

func (p *pinned) String() string             { return p.LeftChild.String() }
func (p *pinned) Type(*sql.Context) sql.Type { return types.Boolean }

func (p *pinned) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	return sql.EvaluateCondition(ctx, p.LeftChild, row)
}

func (p *pinned) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 2 {
		return nil, sql.ErrInvalidChildrenNumber.New(p, len(children), 2)
	}
	return &pinned{expression.BinaryExpressionStub{LeftChild: children[0], RightChild: children[1]}}, nil
}
