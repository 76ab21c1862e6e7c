package mend

import (
	"math/big"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// ofOneType mends COALESCE. It takes the type of its last DECIMAL, so that 0.0 rounds
// the others to one decimal, and of strings of two types it makes a binary collation.
func ofOneType(ctx *sql.Context, call sql.Expression) []sql.Expression {
	args, common := slices.Clone(call.Children()), call.Type(ctx)
	switch {
	case types.IsDecimal(common) && !allAre(ctx, args, func(typ sql.Type) bool { return !types.IsFloat(typ) }):
		common = types.Float64
	case types.IsDecimal(common):
		var scale uint8
		for _, arg := range args {
			if decimal, ok := arg.Type(ctx).(sql.DecimalType); ok {
				scale = max(scale, decimal.Scale())
			}
		}
		common = types.MustCreateColumnDecimalType(types.DecimalTypeMaxPrecision, scale)
	case allAre(ctx, args, types.IsTextOnly):
		common = types.CreateLongText(scalar.CollationOf(ctx, args...))
	case allAre(ctx, args, types.IsTime) && !allAre(ctx, args, common.Equals):
		common = commonTime(ctx, args)
	default:
		return args
	}
	for i, arg := range args {
		args[i] = &conversion{arg, common, func(ctx *sql.Context, v any) (any, error) {
			converted, _, err := common.Convert(ctx, v)
			return converted, err
		}}
	}
	return args
}

func allAre(ctx *sql.Context, args []sql.Expression, is func(sql.Type) bool) bool {
	return !slices.ContainsFunc(args, func(arg sql.Expression) bool { return !is(arg.Type(ctx)) })
}

// allDoubles mends GREATEST and LEAST, with which people keep the argument of ACOS in
// range. They drop the fraction of the best value so far when they compare it with an
// integer, so that LEAST(1.0000001, 1) is 1.0000001.
func allDoubles(ctx *sql.Context, call sql.Expression) []sql.Expression {
	args := slices.Clone(call.Children())
	for i, arg := range args {
		if i > 0 && call.Type(ctx) == types.Float64 && types.IsInteger(arg.Type(ctx)) {
			args[i] = expression.NewConvert(arg, expression.ConvertToDouble)
		}
	}
	return args
}

// commonTime is the type of GREATEST and LEAST of times, beside which they take a string
// for a number. It is nil unless there is a time, and nothing else but strings.
func commonTime(ctx *sql.Context, args []sql.Expression) sql.Type {
	if allAre(ctx, args, types.IsTextOnly) || !allAre(ctx, args, func(typ sql.Type) bool { return types.IsTime(typ) || types.IsTextOnly(typ) }) {
		return nil
	}
	if allAre(ctx, args, func(typ sql.Type) bool { return types.IsDateType(typ) || types.IsTextOnly(typ) }) {
		return types.Date
	}
	precision := 0
	for _, arg := range args {
		if datetime, ok := arg.Type(ctx).(sql.DatetimeType); ok {
			precision = max(precision, datetime.Precision())
		}
	}
	return types.MustCreateDatetimeType(sqltypes.Datetime, precision)
}

// extreme also keeps them from taking integers through doubles, and strings as bytes.
// The sign is that of a comparison in which the first value wins.
func extreme(sign int) func(*sql.Context, []sql.Expression, sql.Row) (any, error) {
	return func(ctx *sql.Context, args []sql.Expression, values sql.Row) (best any, err error) {
		var by sql.Type
		switch {
		case allAre(ctx, args, types.IsInteger):
			by = types.Int64
			for _, v := range values {
				if n := new(big.Int); !setInteger(ctx, n, v) || !n.IsInt64() {
					return nil, nil
				}
			}
		case allAre(ctx, args, types.IsTextOnly):
			by = types.CreateLongText(scalar.CollationOf(ctx, args...))
		case !types.IsNumber(args[0].Type(ctx)) && commonTime(ctx, args) != nil:
			by = types.DatetimeMaxPrecision
		default:
			return nil, nil
		}
		for _, v := range values {
			order := sign
			if v, _, err = by.Convert(ctx, v); err == nil && best != nil {
				order, err = by.Compare(ctx, v, best)
			}
			if err != nil {
				return nil, err
			}
			if order*sign > 0 {
				best = v
			}
		}
		return best, nil
	}
}
