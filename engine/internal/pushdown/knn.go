package pushdown

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/sqlfuncs"
)

const knnName = "knn"

// knn is the table function KNN(table, index, k, point). It runs as
//
//	SELECT *, <distance> FROM table WHERE <distance> IS NOT NULL ORDER BY <distance> LIMIT k
type knn struct {
	catalog *analyzer.Catalog
	*target
	args   []sql.Expression
	schema sql.Schema
}

var (
	_ sql.TableFunction = (*knn)(nil)
	_ sql.ExecSourceRel = (*knn)(nil)
	_ Searcher          = (*knn)(nil)
)

// The arguments of KNN, after the table and the index.
const (
	knnLimit = 2
	knnPoint = 3
)

func (n *knn) NewInstance(ctx *sql.Context, _ sql.Database, args []sql.Expression) (sql.Node, error) {
	if len(args) <= knnPoint {
		return nil, geoval.WrongArguments.Errorf("KNN takes a table, an index, k and a point, and was given %d arguments", len(args))
	}
	t, err := findTarget(ctx, n.catalog, knnName, args, nil)
	if err != nil {
		return nil, err
	}
	if given := len(args) - knnPoint; t.isGeometry() && given != 1 {
		return nil, t.errorf("index %s takes one geometry, such as POINT(x, y), and was given %d values", t.index.Name, given)
	} else if given != len(t.index.Columns) {
		return nil, t.errorf("index %s has %d dimensions, and the point has %d", t.index.Name, t.dims(), given)
	}
	var schema sql.Schema
	for _, c := range t.table.Definition().Columns {
		if !c.Hidden {
			schema = append(schema, &sql.Column{Name: c.Name, Type: c.Type, Nullable: c.Nullable, Source: knnName})
		}
	}
	schema = append(schema, &sql.Column{Name: "distance", Type: types.Float64, Source: knnName})
	return &knn{n.catalog, t, args, schema}, nil
}

func (n *knn) Name() string                                { return knnName }
func (n *knn) Resolved() bool                              { return expression.ExpressionsResolved(n.args...) }
func (n *knn) IsReadOnly() bool                            { return true }
func (n *knn) Schema(*sql.Context) sql.Schema              { return n.schema }
func (n *knn) Children() []sql.Node                        { return nil }
func (n *knn) Expressions() []sql.Expression               { return n.args }
func (n *knn) Database() sql.Database                      { return n.database }
func (n *knn) WithDatabase(sql.Database) (sql.Node, error) { return n, nil }

func (n *knn) Access() (Access, bool) { return Access{KNN, n.table.Name(), n.index.Name}, true }

func (n *knn) String() string {
	access, _ := n.Access()
	return access.String()
}

func (n *knn) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	return plan.NillaryWithChildren(n, children...)
}

func (n *knn) WithExpressions(_ *sql.Context, args ...sql.Expression) (sql.Node, error) {
	if len(args) != len(n.args) {
		return nil, sql.ErrInvalidChildrenNumber.New(n, len(args), len(n.args))
	}
	return &knn{n.catalog, n.target, args, n.schema}, nil
}

func (n *knn) RowIter(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	// The grant may have been revoked since the plan was made.
	if err := backend.PermitOn(ctx, n.database.Name(), n.table.Name())(sql.PrivilegeType_Select); err != nil {
		return nil, err
	}
	limit, err := n.limit(ctx, row)
	if err != nil {
		return nil, err
	}
	distance, err := n.distance(ctx, row)
	if distance == nil || err != nil {
		return sql.RowsToRowIter(), err
	}
	var columns []sql.Expression
	for position, c := range n.table.Definition().Columns {
		if !c.Hidden {
			columns = append(columns, n.field(position))
		}
	}
	var placed []sql.Expression
	for dim := range n.index.Columns {
		c := n.column(dim)
		if _, isPoint := c.Type.(types.PointType); c.Nullable || n.isGeometry() && !isPoint {
			placed = []sql.Expression{expression.NewNot(expression.NewIsNull(distance))}
		}
	}
	page := &exec.Page{Count: limit}
	nearest := &exec.Sort{Unary: exec.Unary{Input: n.rows(placed...)}, Keys: scalar.Keys{{Expr: distance, Order: scalar.OrderOf(ctx, distance)}}, Page: page}
	return execute(ctx, &exec.Project{Unary: exec.Unary{Input: nearest}, Columns: append(columns, distance)})
}

func (n *knn) limit(ctx *sql.Context, row sql.Row) (sql.Expression, error) {
	v, err := n.args[knnLimit].Eval(ctx, row)
	if err != nil {
		return nil, err
	}
	converted, _, err := types.Float64.Convert(ctx, v)
	k, ok := converted.(float64)
	if err != nil || !ok || k < 0 || k != math.Trunc(k) {
		return nil, n.errorf("k is %s, and must be a whole number that is not negative", n.args[knnLimit])
	}
	return expression.NewLiteral(int64(min(k, 1<<62)), types.Int64), nil
}

// distance returns the distance from a row to the point, or nil if that is NULL.
func (n *knn) distance(ctx *sql.Context, row sql.Row) (sql.Expression, error) {
	var operands []sql.Expression
	for _, position := range n.index.Columns {
		operands = append(operands, n.field(position))
	}
	if n.isGeometry() {
		v, err := n.args[knnPoint].Eval(ctx, row)
		if v == nil || err != nil {
			return nil, err
		}
		g, err := geoval.FromSQL(v)
		if err != nil {
			return nil, err
		}
		f, _ := sqlfuncs.Lookup("st_distance")
		return f.NewInstance(ctx, append(operands, expression.NewLiteral(g, types.GeometryType{})))
	}
	for dim, arg := range n.args[knnPoint:] {
		at, err := n.coordinate(ctx, arg, row, dim)
		if at == nil {
			return nil, err
		}
		operands = append(operands, at)
	}
	f, _ := sqlfuncs.Lookup("kd_distance")
	return f.NewInstance(ctx, operands)
}
