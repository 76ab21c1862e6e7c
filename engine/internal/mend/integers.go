package mend

import (
	"slices"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// compareAsIntegers mends the comparison of a BIGINT with a string of digits, which is
// how JavaScript's drivers send one. go-mysql-server compares them as doubles, so that
// beyond 2⁵³ an identifier equals its neighbours.
func compareAsIntegers(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e.(type) {
	case *expression.Equals, *expression.NullSafeEquals, *expression.Between,
		*expression.LessThan, *expression.LessThanOrEqual, *expression.GreaterThan, *expression.GreaterThanOrEqual:
	default:
		return e, transform.SameTree, nil
	}
	if !slices.ContainsFunc(e.Children(), func(operand sql.Expression) bool { return IsBigColumn(ctx, operand) }) {
		return e, transform.SameTree, nil
	}
	return withOperands(ctx, e, spelledInteger)
}

// IsBigColumn reports whether e is a BIGINT column.
func IsBigColumn(ctx *sql.Context, e sql.Expression) bool {
	_, isColumn := e.(*expression.GetField)
	return isColumn && (e.Type(ctx).Equals(types.Int64) || e.Type(ctx).Equals(types.Uint64))
}

// spelledInteger returns the integer that a string literal spells, or nil.
func spelledInteger(e sql.Expression) sql.Expression {
	literal, ok := e.(*expression.Literal)
	if !ok {
		return nil
	}
	digits, _ := literal.Value().(string)
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return expression.NewLiteral(n, types.Int64)
	}
	if n, err := strconv.ParseUint(digits, 10, 64); err == nil {
		return expression.NewLiteral(n, types.Uint64)
	}
	return nil
}
