package mend

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// go-mysql-server refuses a number that does not fit its column only in a plain INSERT.
// Elsewhere it stores the nearest that does, or for an unsigned column wraps round: an
// UPDATE that takes 1 from 0 would leave 4294967295.

// fitAssignments mends each SET of a column or a variable.
func fitAssignments(ignore bool) transform.ExprFunc {
	return func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if set, ok := e.(*expression.SetField); ok {
			var value sql.Expression
			switch target := set.LeftChild.(type) {
			case *expression.GetField:
				value = fitted(ctx, set.RightChild, target.Name(), target.Type(ctx), ignore)
			case *expression.ProcedureParam:
				value = spelledFor(ctx, target.Type(ctx))(set.RightChild)
			case *expression.UserVar:
				value = spelledFor(ctx, types.LongText)(set.RightChild)
			}
			if value != nil {
				return expression.NewSetField(set.LeftChild, value), transform.NewTree, nil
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
		values, rows := slices.Clone(n.Projections), n.Child
		targets := make([]sql.Type, len(rows.Schema(ctx)))
		for i, e := range values[:min(len(values), len(schema))] {
			// The other kinds are defaults, which INSERT looks for.
			field, ok := e.(*expression.GetField)
			if !ok || field.Index() >= len(targets) {
				continue
			}
			targets[field.Index()] = schema[i].Type
			if !ignore {
				continue
			}
			// The field has the type of its destination.
			if value := fitted(ctx, e, schema[i].Name, schema[i].Type, ignore); value != nil {
				values[i] = value
			}
		}
		return plan.NewProject(ctx, values, spellColumns(ctx, rows, targets)), nil
	}
	return source, nil
}

// spellColumns gives as text the columns of n that need it to become the targets, of
// which any may be nil.
func spellColumns(ctx *sql.Context, n sql.Node, targets []sql.Type) sql.Node {
	spell := func(row []sql.Expression) (spelled []sql.Expression, changed bool) {
		for i, e := range row[:min(len(row), len(targets))] {
			if targets[i] != nil && backend.NeedsSpelling(e.Type(ctx), targets[i]) {
				if !changed {
					row, changed = slices.Clone(row), true
				}
				row[i] = asTextFor(ctx, e, targets[i])
			}
		}
		return row, changed
	}
	if list, ok := n.(*plan.Values); ok { // each row has its own types
		mended := *list
		mended.ExpressionTuples = slices.Clone(list.ExpressionTuples)
		for i, row := range list.ExpressionTuples {
			mended.ExpressionTuples[i], _ = spell(row)
		}
		return &mended
	}
	schema := n.Schema(ctx)
	columns := make([]sql.Expression, len(schema))
	for i, c := range schema {
		columns[i] = trailingColumn{expression.NewGetField(i, c.Type, c.Name, c.Nullable), len(schema) - i}
	}
	if columns, changed := spell(columns); changed {
		return plan.NewProject(ctx, columns, n)
	}
	return n
}

// spellResults mends SELECT ... INTO, whose variables and files would get codes.
func spellResults(ctx *sql.Context, into *plan.Into) (sql.Node, transform.TreeIdentity, error) {
	texts := slices.Repeat([]sql.Type{types.LongText}, len(into.Child.Schema(ctx)))
	mended, err := into.WithChildren(ctx, spellColumns(ctx, into.Child, texts))
	return mended, transform.NewTree, err
}

// fitted returns value as it is to be stored in a column, or nil if it needs no help.
// Under IGNORE, a number or a string that does not fit becomes the nearest that does.
func fitted(ctx *sql.Context, value sql.Expression, column string, typ sql.Type, ignore bool) sql.Expression {
	spelled := spelledFor(ctx, typ)(value)
	if text, ok := typ.(sql.StringType); ok && ignore {
		return &conversion{cmp.Or(spelled, value), typ, func(ctx *sql.Context, v any) (any, error) { return shortened(ctx, v, column, text) }}
	}
	number, ok := typ.(sql.RoundingNumberType)
	if !ok {
		return spelled
	}
	return &conversion{cmp.Or(spelled, value), typ, func(ctx *sql.Context, v any) (any, error) {
		converted, fit, err := number.ConvertRound(ctx, v)
		if err != nil {
			// The assignment meets the same error, unless the digits that v starts with overflow.
			if converted, fit, _ = typ.Convert(ctx, v); fit == sql.InRange {
				return v, nil
			}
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

// shortened cuts a value to its column's length. IGNORE would count a character as a
// byte, leave a TEXT a quarter of its room, and panic on anything but a string.
func shortened(ctx *sql.Context, v any, column string, typ sql.StringType) (any, error) {
	if _, _, err := typ.Convert(ctx, v); !types.ErrLengthBeyondLimit.Is(err) {
		return v, nil
	}
	whole, err := types.ConvertToBytes(ctx, v, types.LongBlob, nil)
	if err != nil {
		return nil, err
	}
	const erTruncated = 1265
	ctx.Warn(erTruncated, "Data truncated for column '%s'", column)
	switch {
	case types.IsBinaryType(typ):
		return whole[:typ.MaxByteLength()], nil
	case typ.Type() == sqltypes.Text || typ.CharacterSet().MaxLength() == 1:
		end := typ.MaxByteLength()
		for end > 0 && !utf8.RuneStart(whole[end]) {
			end--
		}
		return string(whole[:end]), nil
	}
	return string(bytes.Runes(whole)[:typ.MaxCharacterLength()]), nil
}
