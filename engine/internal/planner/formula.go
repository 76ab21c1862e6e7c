package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/sqlfuncs"
)

// Formula binds the expression that a stored function returns, which may be nil. It returns nil unless
// that is made of parameters, literals, and built-in functions that depend on their arguments alone.
func (p *Planner) Formula(ctx *sql.Context, e sqlparser.Expr) sql.Expression {
	if !isFormula(e) {
		return nil
	}
	var err error // which the function gives if it is ever run
	defer recoverFailure(&err)
	return p.newBinder(ctx, Statement{}).value(&scope{block: new(block), sees: -1}, e)
}

func isFormula(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case sqlparser.InjectedExpr, *sqlparser.SQLVal, *sqlparser.NullVal:
		return true
	case *sqlparser.FuncExpr:
		name := e.Name.Lowered()
		_, isSpatial := sqlfuncs.Lookup(name)
		if f := scalar.Callable(name); !isSpatial && (f == nil || f.Varies != scalar.Never) || !e.Qualifier.IsEmpty() || !isPlain(e) {
			return false
		}
	case *sqlparser.ParenExpr, *sqlparser.BinaryExpr, *sqlparser.UnaryExpr, *sqlparser.ConvertExpr, *sqlparser.CaseExpr,
		*sqlparser.ComparisonExpr, *sqlparser.IsExpr, *sqlparser.AndExpr, *sqlparser.OrExpr:
	default:
		return false
	}
	return !slices.ContainsFunc(operandsOf(e), func(operand sqlparser.Expr) bool { return operand != nil && !isFormula(operand) })
}
