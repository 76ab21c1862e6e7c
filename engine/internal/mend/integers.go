package mend

import (
	"math"
	"slices"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// compareAsIntegers mends the comparison of a BIGINT with a string of digits, which is
// how JavaScript's drivers send one. go-mysql-server compares them as doubles, so that
// beyond 2⁵³ an identifier equals its neighbours.
func compareAsIntegers(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e.(type) {
	case *expression.Equals, *expression.NullSafeEquals, *expression.InTuple, *expression.Between,
		*expression.LessThan, *expression.LessThanOrEqual, *expression.GreaterThan, *expression.GreaterThanOrEqual:
	default:
		return e, transform.SameTree, nil
	}
	if !slices.ContainsFunc(e.Children(), func(operand sql.Expression) bool { return IsBigColumn(ctx, operand) }) {
		return e, transform.SameTree, nil
	}
	return withOperands(ctx, e, func(operand sql.Expression) sql.Expression {
		list, isList := operand.(expression.Tuple)
		if !isList {
			return spelledInteger(operand)
		}
		if integers, same, _ := withOperands(ctx, list, spelledInteger); !same { // a tuple takes any children
			return integers
		}
		return nil
	})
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

// lookUpWholeNumbers mends a join that looks a fraction up in an index of integers. It
// would round the key, and not test its condition again, so that 1 matched 1.4.
func lookUpWholeNumbers(ctx *sql.Context, n *plan.IndexedTableAccess) (sql.Node, transform.TreeIdentity, error) {
	if n.IsStatic() {
		return n, transform.SameTree, nil
	}
	keys, columns, same := slices.Clone(n.Expressions()), n.Index().ColumnExpressionTypes(ctx), transform.SameTree
	for i, key := range keys[:min(len(keys), len(columns))] {
		if typ := key.Type(ctx); types.IsInteger(columns[i].Type) && (types.IsDecimal(typ) || types.IsFloat(typ) || types.IsText(typ)) {
			keys[i], same = &conversion{key, typ, wholeOrOutOfRange}, transform.NewTree
		}
	}
	if same {
		return n, same, nil
	}
	mended, err := n.WithExpressions(ctx, keys...)
	return mended, same, err
}

func wholeOrOutOfRange(ctx *sql.Context, v any) (any, error) {
	converted, _, _ := types.Float64.Convert(ctx, v) // a string counts as the number it starts with
	if x, ok := converted.(float64); ok && x != math.Trunc(x) {
		return math.MaxFloat64, nil
	}
	return v, nil
}
