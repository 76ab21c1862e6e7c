package mend

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// Syntax rewrites what go-mysql-server would bind wrongly, in a statement or in
// the query or body that it defines.
func Syntax(statement sqlparser.SQLNode) {
	if ddl, ok := statement.(*sqlparser.DDL); ok {
		switch {
		case ddl.ViewSpec != nil:
			statement = ddl.ViewSpec.ViewExpr
		case ddl.TriggerSpec != nil:
			statement = ddl.TriggerSpec.Body
		case ddl.OptSelect != nil:
			statement = ddl.OptSelect.Select
		default:
			return
		}
	}
	keepDecimals(statement)
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		switch n := node.(type) {
		case *sqlparser.BinaryExpr:
			// A literal gets the narrowest type that holds it, so 136 - 166 is unsigned.
			if isTakenAsUnsigned(n.Left) && isTakenAsUnsigned(n.Right) {
				n.Left, n.Right = widened(n.Left), widened(n.Right)
			}
		case *sqlparser.UnaryExpr:
			// A negation keeps its operand's type, which may be unsigned. A sum is a BIGINT.
			if n.Operator == sqlparser.UMinusStr && !isValue(n.Expr) {
				n.Expr = plus(n.Expr, sqlparser.NewIntVal([]byte("0")))
			}
		case *sqlparser.FuncExpr:
			// A deviation has its argument's type, and so that of integers is rounded.
			if slices.Contains(deviations, n.Name.Lowered()) && len(n.Exprs) == 1 {
				if arg, ok := n.Exprs[0].(*sqlparser.AliasedExpr); ok {
					arg.Expr = plus(arg.Expr, sqlparser.NewFloatVal([]byte("0e0")))
				}
			}
		case *sqlparser.ConvertExpr:
			// CHAR(n) keeps n bytes, and may cut a character in half.
			if strings.EqualFold(n.Type.Type, "char") && n.Type.Length != nil {
				length := n.Type.Length
				n.Type.Length = nil
				whole := *n
				n.Expr = &sqlparser.FuncExpr{Name: sqlparser.NewColIdent("left"), Exprs: sqlparser.SelectExprs{
					&sqlparser.AliasedExpr{Expr: &whole}, &sqlparser.AliasedExpr{Expr: length},
				}}
			}
		}
		return true, nil
	}, statement)
}

var deviations = []string{"std", "stddev", "stddev_pop", "stddev_samp", "variance", "var_pop", "var_samp"}

func plus(a, b sqlparser.Expr) sqlparser.Expr {
	return &sqlparser.ParenExpr{Expr: &sqlparser.BinaryExpr{Operator: sqlparser.PlusStr, Left: a, Right: b}}
}

func isValue(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case *sqlparser.ParenExpr:
		return isValue(e.Expr)
	case *sqlparser.UnaryExpr:
		return isValue(e.Expr)
	case *sqlparser.SQLVal, *sqlparser.NullVal:
		return true
	}
	return false
}

func integerIn(e sqlparser.Expr) (n int64, ok bool) {
	switch e := e.(type) {
	case *sqlparser.ParenExpr:
		return integerIn(e.Expr)
	case *sqlparser.SQLVal:
		n, err := strconv.ParseInt(string(e.Val), 10, 64)
		return n, err == nil && e.Type == sqlparser.IntVal
	}
	return 0, false
}

func isTakenAsUnsigned(e sqlparser.Expr) bool {
	n, ok := integerIn(e)
	return ok && (n>>7 == 1 || n>>15 == 1 || n>>31 == 1)
}

func widened(e sqlparser.Expr) sqlparser.Expr {
	n, ok := integerIn(e)
	if !ok {
		return e
	}
	return sqlparser.InjectedExpr{
		Expression: expression.NewLiteral(n, types.Int64), Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE},
	}
}

// Params keeps the values of placeholders from being taken as unsigned.
func Params(params map[string]sqlparser.Expr) {
	for name, value := range params {
		if isTakenAsUnsigned(value) {
			params[name] = widened(value)
		}
	}
}
