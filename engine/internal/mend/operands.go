package mend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/timetype"
)

// Where it wants a string, go-mysql-server takes an ENUM's position, ends a DATE with
// 00:00:00, and fails on a TIME. Where it wants a number, it takes a date's Unix time.
// Such operands are converted for it.

// A spelling says which arguments of a function are to be given as text.
type spelling func(position int, typ sql.Type) bool

var spellings = func() map[string]spelling {
	members := func(_ int, typ sql.Type) bool { return backend.HasMembers(typ) }
	byName := map[string]spelling{}
	add := func(s spelling, names string) {
		for name := range strings.FieldsSeq(names) {
			byName[name] = s
		}
	}
	add(members, "coalesce greatest ifnull least max min")
	add(func(position int, typ sql.Type) bool { return position > 0 && members(position, typ) }, "if")
	return byName
}()

// apply returns nil if no argument needs it.
func (s spelling) apply(ctx *sql.Context, args []sql.Expression) (spelled []sql.Expression) {
	for i, arg := range args {
		if arg.Resolved() && s(i, arg.Type(ctx)) {
			if spelled == nil {
				spelled = slices.Clone(args)
			}
			spelled[i] = asText(ctx, arg)
		}
	}
	return spelled
}

// convertOperands mends what has a syntax of its own, and so is not bound by [Function],
// and what takes text only beside other text.
func convertOperands(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e := e.(type) {
	case *expression.Case:
		if types.IsText(e.Type(ctx)) || backend.HasMembers(e.Type(ctx)) {
			return spellBranches(ctx, e)
		}
	case *expression.Convert:
		return withOperands(ctx, e, spelledFor(ctx, e.Type(ctx)))
	case *expression.Equals, *expression.NullSafeEquals, *expression.LessThan, *expression.LessThanOrEqual,
		*expression.GreaterThan, *expression.GreaterThanOrEqual, *expression.Between:
		return compareAsTimes(ctx, e)
	case *function.Coalesce, *function.If, *function.IfNull:
		if types.IsText(e.Type(ctx)) {
			return withOperands(ctx, e, spelledFor(ctx, types.LongText))
		}
	}
	return e, transform.SameTree, nil
}

func spellBranches(ctx *sql.Context, e *expression.Case) (sql.Expression, transform.TreeIdentity, error) {
	results := []sql.Expression{e.Else}
	for _, branch := range e.Branches {
		results = append(results, branch.Value)
	}
	typ, same := e.Type(ctx), transform.SameTree
	for i, result := range results {
		if result != nil && needsSpelling(result.Type(ctx), typ) {
			results[i], same = asText(ctx, result), transform.NewTree
		}
	}
	if same {
		return e, same, nil
	}
	branches := slices.Clone(e.Branches)
	for i := range branches {
		branches[i].Value = results[1+i]
	}
	return expression.NewCase(e.Expr, branches, results[0]), same, nil
}

// spelledFor returns a function that gives an expression as text if its values need
// that to become another type's, and otherwise gives nil.
func spelledFor(ctx *sql.Context, to sql.Type) func(sql.Expression) sql.Expression {
	return func(e sql.Expression) sql.Expression {
		if !needsSpelling(e.Type(ctx), to) {
			return nil
		}
		return asTextFor(ctx, e, to)
	}
}

func asText(ctx *sql.Context, e sql.Expression) sql.Expression {
	return asTextFor(ctx, e, types.LongText)
}

func asTextFor(ctx *sql.Context, e sql.Expression, to sql.Type) sql.Expression {
	from, text := e.Type(ctx), types.LongText
	if scalar.IsTemporal(from) {
		return &conversion{e, text, scalar.Converter(from, text)}
	}
	if collated, ok := from.(sql.TypeWithCollation); ok {
		text = types.CreateLongText(collated.Collation())
	}
	return &conversion{e, text, func(ctx *sql.Context, v any) (any, error) { return backend.Spell(ctx, v, from, to) }}
}

func isCoded(typ sql.Type) bool { return backend.HasMembers(typ) || scalar.IsTemporal(typ) }

func needsSpelling(from, to sql.Type) bool {
	return backend.NeedsSpelling(from, to) || scalar.IsTemporal(from) && types.IsText(to)
}

// compareAsTimes has scalar read whatever is compared with a date or a time.
func compareAsTimes(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	var common sql.Type
	for _, operand := range e.Children() {
		if typ := operand.Type(ctx); types.IsTime(typ) {
			common = types.DatetimeMaxPrecision
		} else if timetype.Is(typ) && common == nil {
			common = types.Time
		}
	}
	return withOperands(ctx, e, func(operand sql.Expression) sql.Expression {
		if typ := operand.Type(ctx); common == nil || typ == types.Null || types.IsTime(typ) || timetype.Is(typ) && common == types.Time && operand == e.Children()[0] {
			return nil
		}
		return scalar.Convert(ctx, operand, common)
	})
}
