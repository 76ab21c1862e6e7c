package mend

import (
	"bytes"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// go-mysql-server rounds whatever it compares with a DECIMAL column to the
// column's scale, so that in a DECIMAL(9,6), 1.000000 is not less than 1.0000004.
// The tree would say that it is. It does so twice: as it binds a literal, where a
// large one is also an error, and as it compares.

// keepDecimals keeps the binder from rounding, by adding 0 to each decimal
// literal that is compared with a column. The analyzer folds the sum later.
func keepDecimals(statement sqlparser.SQLNode) {
	_ = sqlparser.Walk(func(n sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		if c, ok := n.(*sqlparser.ComparisonExpr); ok {
			c.Left, c.Right = keepDecimal(c.Left, c.Right), keepDecimal(c.Right, c.Left)
		}
		_, isData := n.(sqlparser.Values) // which is long, and names no columns
		return !isData, nil
	}, statement)
}

func keepDecimal(operand, other sqlparser.Expr) sqlparser.Expr {
	literal, isLiteral := operand.(*sqlparser.SQLVal)
	if _, isColumn := other.(*sqlparser.ColName); !isColumn || !isLiteral || literal.Type != sqlparser.FloatVal || bytes.ContainsAny(literal.Val, "eE") {
		return operand
	}
	return &sqlparser.BinaryExpr{Operator: sqlparser.PlusStr, Left: literal, Right: sqlparser.NewIntVal([]byte("0"))}
}

// compareUnrounded keeps a comparison from rounding.
func compareUnrounded(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e.(type) {
	case *expression.LessThan, *expression.LessThanOrEqual, *expression.Equals,
		*expression.GreaterThanOrEqual, *expression.GreaterThan, *expression.Between:
	default:
		return e, transform.SameTree, nil
	}
	operands, same := slices.Clone(e.Children()), transform.SameTree
	for i, operand := range operands {
		if rounds(ctx, operand.Type(ctx)) {
			operands[i], same = &veil{operand, types.InternalDecimalType}, transform.NewTree
		}
	}
	if same {
		return e, same, nil
	}
	e, err := e.WithChildren(ctx, operands...)
	return e, same, err
}

// rounds reports whether t is the kind of decimal type that belongs to a column,
// which shows only in how it compares.
func rounds(ctx *sql.Context, t sql.Type) bool {
	if !types.IsDecimal(t) {
		return false
	}
	order, err := t.Compare(ctx, zero, tiny)
	return order == 0 && err == nil
}

var zero, tiny = apd.New(0, 0), apd.New(1, -types.DecimalTypeMaxScale-1)
