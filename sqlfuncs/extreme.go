package sqlfuncs

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// extreme mends LEAST and GREATEST, with which people keep the argument of ACOS
// in range. go-mysql-server's drop the fraction of the best value so far when
// they compare it with an integer, so that LEAST(1.0000001, 1) is 1.0000001.
// Where the result is a DOUBLE, this makes the integers DOUBLEs too.
func extreme(name string, builtin sql.CreateFuncNArgs) sql.Function {
	return sql.FunctionN{Name: name, Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		e, err := builtin(ctx, args...)
		if err != nil || !e.Resolved() || e.Type(ctx) != types.Float64 {
			return e, err
		}
		args = slices.Clone(args)
		for i, arg := range args {
			if i > 0 && types.IsInteger(arg.Type(ctx)) {
				args[i] = expression.NewConvert(arg, expression.ConvertToDouble)
			}
		}
		return builtin(ctx, args...)
	}}
}
