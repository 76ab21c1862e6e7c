package mend

import (
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/engine/internal/scalar"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// compareCollated gives the strings of a comparison one type, with their common collation.
// go-mysql-server compares their bytes in <=>, and where both are results of functions.
func compareCollated(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	_, compares := e.(expression.Comparer)
	if _, between := e.(*expression.Between); !compares && !between || !allAre(ctx, e.Children(), types.IsTextOnly) {
		return e, transform.SameTree, nil
	}
	collation := scalar.CollationOf(ctx, e.Children()...)
	if collation == sql.Collation_Unspecified || collation == sql.Collation_binary {
		return e, transform.SameTree, nil
	}
	common := types.CreateLongText(collation)
	return withOperands(ctx, e, func(operand sql.Expression) sql.Expression { return &veil{operand, common} })
}
