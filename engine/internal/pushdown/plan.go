package pushdown

import (
	"reflect"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

const variable = "pkd_pushdown"

// Variable defines the session variable that turns push-down off.
func Variable() sql.SystemVariable {
	return &sql.MysqlSystemVariable{
		Name: variable, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type: types.NewSystemBoolType(variable), Default: int8(1),
	}
}

// Plan adds searches to an analyzed plan, as far as pkd_pushdown allows.
func Plan(ctx *sql.Context, analyzed sql.Node) (sql.Node, error) {
	on, err := ctx.GetSessionVariable(ctx, variable)
	if err != nil {
		return nil, err
	}
	return planner{ctx, on != int8(0)}.visit(analyzed, position{})
}

type planner struct {
	ctx     *sql.Context
	enabled bool
}

// A position is where a node stands in a plan.
type position struct {
	// scope is the number of values of enclosing queries with which rows start.
	scope int
	// beside is the number of values, from the left sides of joins, that follow
	// those in the row that the node is built with.
	beside int
	// above is the parent, unless it is a node whose rows are not understood.
	above *step
}

// A step leads from a node to its parent, and takes a search's orders for it.
type step struct {
	node sql.Node
	position
	// side is the side of a join from which the step comes.
	side side
	// link is set by the search that this sort or grouping must work with.
	link *link
}

// visit returns n with searches below it, or n itself if there are none.
func (p planner) visit(n sql.Node, at position) (sql.Node, error) {
	switch n := n.(type) {
	case *plan.ResolvedTable, *plan.IndexedTableAccess:
		if s := p.searchOf(n, at); s != nil {
			return p.attach(s, n), nil
		}
		return n, nil
	case *plan.DescribeQuery:
		query, err := p.visit(n.Query(), at)
		return n.WithQuery(query), err
	case *plan.InsertInto:
		if n.LiteralValueSource {
			return n, nil
		}
		source, err := p.visit(n.Source, position{scope: at.scope})
		return n.WithSource(source), err
	case *plan.TriggerExecutor:
		// The trigger's own statements run in a scope that is made for each row.
		statement, err := p.visit(n.Left(), position{scope: at.scope})
		if err != nil {
			return nil, err
		}
		return n.WithChildren(p.ctx, statement, n.Right())
	}
	if plan.IsDDLNode(n) {
		return n, nil
	}
	n, err := p.visitExpressions(n, at)
	if err != nil {
		return nil, err
	}
	if join, ok := n.(*plan.JoinNode); ok {
		return p.visitJoin(join, at)
	}

	here := &step{node: n, position: at}
	below := at
	below.above = here
	switch n := n.(type) {
	case *plan.Filter, *plan.Having, *plan.Project, *plan.TableAlias, *plan.Sort, *plan.TopN, *plan.Limit, *plan.Offset, *plan.GroupBy:
	case *plan.SubqueryAlias:
		if !seesOutside(n) {
			below.scope, below.beside = 0, 0
		}
	default:
		below.above = nil
	}
	if n, err = p.visitChildren(n, below, below); err != nil {
		return nil, err
	}
	switch n := n.(type) {
	case *plan.Sort:
		return p.withSorter(n, &sorter{keys: n.SortConditions, link: here.link, limit: here.limitAbove()}), nil
	case *plan.TopN:
		if !n.CalcFoundRows { // FOUND_ROWS() looks for the TopN itself
			return p.withSorter(n, &sorter{keys: n.SortConditions, link: here.link, limit: n.Limit}), nil
		}
	case *plan.GroupBy:
		if here.link != nil {
			return withWeights(n, here.link), nil
		}
	}
	return n, nil
}

func seesOutside(n *plan.SubqueryAlias) bool { return n.OuterScopeVisibility || n.IsLateral }

func (p planner) visitChildren(n sql.Node, first, others position) (sql.Node, error) {
	children := n.Children()
	var changed []sql.Node
	for i, child := range children {
		at := others
		if i == 0 {
			at = first
		}
		visited, err := p.visit(child, at)
		if err != nil {
			return nil, err
		}
		if !sameNode(visited, child) {
			if changed == nil {
				changed = slices.Clone(children)
			}
			changed[i] = visited
		}
	}
	if changed == nil {
		return n, nil
	}
	return n.WithChildren(p.ctx, changed...)
}

// sameNode is == that allows for the few nodes that are not pointers, and so may
// not be comparable.
func sameNode(a, b sql.Node) bool {
	return reflect.TypeOf(a).Kind() == reflect.Pointer && a == b
}

// visitExpressions plans the subqueries of n, and mends its comparisons.
func (p planner) visitExpressions(n sql.Node, at position) (sql.Node, error) {
	switch n.(type) {
	case *plan.Filter, *plan.Having, *plan.Project, *plan.JoinNode, *plan.Sort, *plan.TopN, *plan.GroupBy, *plan.UpdateSource, *knn:
	default:
		return n, nil
	}
	visited, _, err := transform.OneNodeExpressions(p.ctx, n, func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		subquery, ok := e.(*plan.Subquery)
		if !ok {
			return compareUnrounded(ctx, e)
		}
		inside := position{scope: at.scope}
		if _, isJoin := n.(*plan.JoinNode); isJoin {
			inside.scope += at.beside
		}
		for _, child := range n.Children() {
			inside.scope += p.width(child)
		}
		query, err := p.visit(subquery.Query, inside)
		if err != nil || sameNode(query, subquery.Query) {
			return e, transform.SameTree, err
		}
		return subquery.WithQuery(query), transform.NewTree, nil
	})
	return visited, err
}

func (p planner) width(n sql.Node) int { return len(n.Schema(p.ctx)) }
