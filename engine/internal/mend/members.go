package mend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// compareMembers has an ENUM or a SET compared with strings as a string. go-mysql-server
// goes by positions, even between two types, and its lookups fail on a string that is
// no member. A test for given members is left to use an index.
func compareMembers(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	byText := false
	switch e := e.(type) {
	case *expression.Between, *expression.LessThan, *expression.LessThanOrEqual,
		*expression.GreaterThan, *expression.GreaterThanOrEqual:
		byText = !slices.ContainsFunc(e.Children(), func(operand sql.Expression) bool { return types.IsNumber(operand.Type(ctx)) })
	case *expression.Equals, *expression.NullSafeEquals:
		left, right := e.Children()[0], e.Children()[1]
		byText = isStranger(ctx, left, right) || isStranger(ctx, right, left)
	}
	if !byText {
		return e, transform.SameTree, nil
	}
	return withOperands(ctx, e, func(operand sql.Expression) sql.Expression {
		if !backend.HasMembers(operand.Type(ctx)) {
			return nil
		}
		return asText(ctx, operand)
	})
}

// isStranger reports whether e has members, and other is a string that need not be one.
func isStranger(ctx *sql.Context, e, other sql.Expression) bool {
	typ := e.Type(ctx)
	if !backend.HasMembers(typ) {
		return false
	}
	if otherType := other.Type(ctx); !types.IsText(otherType) {
		return backend.HasMembers(otherType) && !typ.Equals(otherType)
	}
	if literal, ok := other.(*expression.Literal); ok {
		_, _, err := typ.Convert(ctx, literal.Value())
		return err != nil
	}
	return true
}
