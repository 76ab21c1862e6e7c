package mend

import (
	"strings"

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
