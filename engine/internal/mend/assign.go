package mend

import (
	"slices"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

// go-mysql-server refuses a number that does not fit its column only in a plain INSERT.
// Elsewhere it stores the nearest that does, or for an unsigned column wraps round: an
// UPDATE that takes 1 from 0 would leave 4294967295.

// fitAssignments mends each SET of a column.
func fitAssignments(ignore bool) transform.ExprFunc {
	return func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if set, ok := e.(*expression.SetField); ok {
			if column, ok := set.LeftChild.(*expression.GetField); ok {
				if value := fitted(ctx, set.RightChild, column.Name(), column.Type(ctx), ignore); value != nil {
					return expression.NewSetField(column, value), transform.NewTree, nil
				}
			}
		}
		return e, transform.SameTree, nil
	}
}

// fitColumns works on the projection that puts an INSERT's rows in column order.
func fitColumns(ctx *sql.Context, source sql.Node, schema sql.Schema, ignore bool) (sql.Node, error) {
	switch n := source.(type) {
	case *plan.TriggerExecutor:
		rows, err := fitColumns(ctx, n.Left(), schema, ignore)
		if err != nil {
			return nil, err
		}
		return n.WithChildren(ctx, rows, n.Right())
	case *plan.Project:
		values, given := slices.Clone(n.Projections), n.Child.Schema(ctx)
		for i, e := range values[:min(len(values), len(schema))] {
			// The other kinds are defaults, which INSERT looks for.
			field, ok := e.(*expression.GetField)
			if !ok || !ignore && !types.IsText(schema[i].Type) {
				continue
			}
			// The field has the type of its destination.
			if at := field.Index(); at < len(given) && types.IsDateType(given[at].Type) {
				e = expression.NewGetField(at, given[at].Type, field.Name(), true)
			}
			if value := fitted(ctx, e, schema[i].Name, schema[i].Type, ignore); value != nil {
				values[i] = value
			}
		}
		return n.WithExpressions(ctx, values...)
	}
	return source, nil
}

// fitted returns value as it is to be stored in a column, or nil if it needs no help.
// Under IGNORE, a number that does not fit becomes the nearest that does.
func fitted(ctx *sql.Context, value sql.Expression, column string, typ sql.Type, ignore bool) sql.Expression {
	if text, ok := typ.(sql.StringType); ok {
		if day := dateAsText(ctx, value); day != nil || !ignore || !types.IsTextOnly(typ) {
			return day
		}
		return &conversion{value, typ, func(ctx *sql.Context, v any) (any, error) { return shortened(ctx, v, column, text), nil }}
	}
	number, ok := typ.(sql.RoundingNumberType)
	if !ok {
		return nil
	}
	return &conversion{value, typ, func(ctx *sql.Context, v any) (any, error) {
		converted, fit, err := number.ConvertRound(ctx, v)
		if err != nil {
			return v, nil //nolint:nilerr // the assignment meets the same error, and knows what IGNORE makes of it
		}
		if fit == sql.InRange {
			return converted, nil
		}
		failure := outOfRange(1264, "Out of range value for column '%s': %v", column, v)
		if !ignore {
			return nil, failure
		}
		if ctx.Warn(failure.Num, "%s", failure.Message); fit == sql.Underflow && types.IsUnsigned(typ) {
			return typ.Zero(), nil
		}
		return converted, nil
	}}
}

// shortened cuts a string to its column's length, which IGNORE would count in bytes.
func shortened(ctx *sql.Context, v any, column string, typ sql.StringType) any {
	text, ok := v.(string)
	if !ok || typ.Type() == sqltypes.Text || !utf8.ValidString(text) || len(text) == utf8.RuneCountInString(text) ||
		int64(utf8.RuneCountInString(text)) <= typ.MaxCharacterLength() {
		return v
	}
	const erTruncated = 1265
	ctx.Warn(erTruncated, "Data truncated for column '%s'", column)
	return string([]rune(text)[:typ.MaxCharacterLength()])
}
