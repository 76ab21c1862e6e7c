package pushdown

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/iters"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/sqlfuncs"
)

// A sorter takes the place of go-mysql-server's Sort and TopN where a key is
// spatial. Besides working with a search, it evaluates each key once for each
// row, and returns errors as they are. TopN drops them when the limit is 1, and
// otherwise loses their numbers.
type sorter struct {
	plan.UnaryNode
	keys  sql.SortConditions
	limit sql.Expression // nil if all rows are kept
	link  *link
}

var (
	_ sql.ExecBuilderNode = (*sorter)(nil)
	_ sql.Expressioner    = (*sorter)(nil)
)

// withSorter returns s in place of sort, if there is a reason to.
func (p planner) withSorter(sort sql.Node, s *sorter) sql.Node {
	spatial := func(key sql.SortCondition) bool {
		return transform.InspectExpr(p.ctx, key.Expr, func(_ *sql.Context, e sql.Expression) bool {
			f, ok := e.(sql.FunctionExpression)
			if ok {
				_, ok = sqlfuncs.Lookup(f.FunctionName())
			}
			return ok
		})
	}
	if s.link == nil && !slices.ContainsFunc(s.keys, spatial) {
		return sort
	}
	s.Child = sort.Children()[0]
	return s
}

func (s *step) sortKeys() sql.SortConditions {
	if top, ok := s.node.(*plan.TopN); ok {
		return top.SortConditions
	}
	return s.node.(*plan.Sort).SortConditions
}

// limits reports whether only the first rows of a sort matter.
func (s *step) limits() bool {
	_, top := s.node.(*plan.TopN)
	return top || s.limitAbove() != nil
}

// limitAbove returns how many rows are taken from a Sort, or nil if all are.
// go-mysql-server makes no TopN if several projections come between.
func (s *step) limitAbove() sql.Expression {
	var offset sql.Expression
	for s = s.above; s != nil; s = s.above {
		switch n := s.node.(type) {
		case *plan.Project, *plan.SubqueryAlias:
		case *plan.Offset:
			if offset != nil {
				return nil
			}
			offset = n.Offset
		case *plan.Limit:
			if n.CalcFoundRows {
				return nil
			}
			if offset != nil {
				return expression.NewPlus(n.Limit, offset)
			}
			return n.Limit
		default:
			return nil
		}
	}
	return nil
}

func (n *sorter) IsReadOnly() bool                   { return n.Child.IsReadOnly() }
func (n *sorter) Schema(ctx *sql.Context) sql.Schema { return n.Child.Schema(ctx) }
func (n *sorter) Expressions() []sql.Expression      { return n.keys.ToExpressions() }

func (n *sorter) String() string {
	keys := make([]string, len(n.keys))
	for i, key := range n.keys {
		keys[i] = fmt.Sprint(key.Expr, " ", key.Order)
	}
	if n.limit == nil {
		return describe(fmt.Sprintf("Order(%s)", strings.Join(keys, ", ")), n.Child)
	}
	return describe(fmt.Sprintf("First(%v by %s)", n.limit, strings.Join(keys, ", ")), n.Child)
}

func (n *sorter) WithChildren(_ *sql.Context, children ...sql.Node) (_ sql.Node, err error) {
	copied := *n
	copied.UnaryNode, err = onlyChild(n, children)
	return &copied, err
}

func (n *sorter) WithExpressions(ctx *sql.Context, keys ...sql.Expression) (sql.Node, error) {
	if len(keys) != len(n.keys) {
		return nil, sql.ErrInvalidChildrenNumber.New(n, len(keys), len(n.keys))
	}
	copied := *n
	copied.keys = n.keys.FromExpressions(ctx, keys...)
	return &copied, nil
}

func (n *sorter) BuildRowIter(ctx *sql.Context, b sql.NodeExecBuilder, parent sql.Row) (sql.RowIter, error) {
	ctx, x := n.link.open(ctx)
	x.limit = math.MaxInt64
	if n.limit != nil {
		limit, err := iters.GetInt64Value(ctx, n.limit)
		if err != nil {
			return nil, err
		}
		if limit >= 0 { // else it has overflowed
			x.limit = limit
		}
	}
	rows, err := b.Build(ctx, n.Child, parent)
	if err != nil {
		return nil, err
	}
	r := &ranking{sorter: n, ctx: ctx, exchange: x, input: rows}
	if n.link != nil {
		if def := n.link.search.table.Definition(); def.PrimaryKey() != nil && def.IDColumn() < 0 {
			r.byKey = def
		}
	}
	return r, nil
}
