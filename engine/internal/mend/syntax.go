package mend

import (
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
}
