package mend

import (
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// go-mysql-server ends a DATE with 00:00:00 wherever it takes one as a string.

var textFunctions = strings.Fields(`char_length character_length concat concat_ws instr left length locate lower
	lpad md5 mid repeat replace reverse right rpad sha1 sha2 substr substring substring_index upper`)

// writeDates mends the operands of an expression that works on strings.
func writeDates(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	takesText := false
	switch e := e.(type) {
	case *expression.Like:
		takesText = true
	case *expression.Convert, *expression.Case, *function.Coalesce, *function.If, *function.IfNull:
		takesText = types.IsText(e.Type(ctx))
	case sql.FunctionExpression:
		takesText = slices.Contains(textFunctions, strings.ToLower(e.FunctionName()))
	}
	if !takesText {
		return e, transform.SameTree, nil
	}
	return withOperands(ctx, e, func(operand sql.Expression) sql.Expression { return dateAsText(ctx, operand) })
}

// dateAsText returns nil unless e is a DATE.
func dateAsText(ctx *sql.Context, e sql.Expression) sql.Expression {
	if !types.IsDateType(e.Type(ctx)) {
		return nil
	}
	return &conversion{e, types.LongText, func(_ *sql.Context, v any) (any, error) {
		if day, ok := v.(time.Time); ok && !day.Equal(types.ZeroTime) {
			return day.Format(time.DateOnly), nil
		}
		return v, nil
	}}
}
