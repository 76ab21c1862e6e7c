package mend

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// Where it wants a string, go-mysql-server takes an ENUM's position, ends a DATE with
// 00:00:00, and fails on a TIME. Where it wants a number, it takes a date's Unix time.
// Such operands are converted for it.

// A spelling says which arguments of a function are to be given as text.
type spelling func(position int, typ sql.Type) bool

var spellings = func() map[string]spelling {
	coded := func(_ int, typ sql.Type) bool { return backend.IsCoded(typ) }
	members := func(_ int, typ sql.Type) bool { return backend.HasMembers(typ) }
	byName := map[string]spelling{}
	add := func(s spelling, names string) {
		for name := range strings.FieldsSeq(names) {
			byName[name] = s
		}
	}
	add(coded, `ascii bit_length char_length character_length compress concat concat_ws crc32 field hex insert
		length locate lpad md5 octet_length ord quote regexp_instr regexp_like regexp_replace regexp_substr repeat
		replace rpad sha sha1 sha2 soundex strcmp substring_index to_base64 unhex`)
	// These refuse a number, or give their result its type.
	add(func(position int, typ sql.Type) bool {
		return coded(position, typ) || position == 0 && (types.IsNumber(typ) || types.IsYear(typ) || types.IsJSON(typ))
	}, "instr lcase left lower ltrim mid reverse right rtrim substr substring ucase upper")
	add(members, "coalesce greatest ifnull least max min str_to_date")
	add(func(position int, typ sql.Type) bool { return position > 0 && members(position, typ) }, "if")
	add(func(position int, typ sql.Type) bool { return position > 0 && coded(position, typ) }, "elt export_set make_set")
	// JSON has its own form for a DATETIME.
	add(func(position int, typ sql.Type) bool {
		return members(position, typ) || types.IsDateType(typ) || types.IsTimespan(typ)
	}, `json_array json_array_append json_array_insert json_arrayagg json_insert json_object json_objectagg
		json_quote json_replace json_search json_set`)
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
	case *function.RegexpLike, *function.Substring, *function.Trim:
		return withOperands(ctx, e, spelledFor(ctx, types.LongText))
	case *function.Concat, *function.ConcatWithSeparator:
		// A column of numbers would have the whole string compared by its bytes.
		return withOperands(ctx, e, func(operand sql.Expression) sql.Expression {
			if _, isLiteral := operand.(*expression.Literal); !isLiteral && types.IsNumber(operand.Type(ctx)) {
				return asText(ctx, operand)
			}
			return nil
		})
	case *expression.Convert:
		if types.IsNumber(e.Type(ctx)) {
			return withOperands(ctx, e, digitsOf(ctx, isTemporal))
		}
		return withOperands(ctx, e, spelledFor(ctx, e.Type(ctx)))
	case *expression.Arithmetic:
		if !slices.ContainsFunc(e.Children(), isInterval) {
			return withOperands(ctx, e, digitsOf(ctx, func(typ sql.Type) bool { return types.IsDateType(typ) || types.IsTimespan(typ) }))
		}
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
		if result != nil && backend.NeedsSpelling(result.Type(ctx), typ) {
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
		if !backend.NeedsSpelling(e.Type(ctx), to) {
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
	if collated, ok := from.(sql.TypeWithCollation); ok {
		text = types.CreateLongText(collated.Collation())
	}
	return &conversion{e, text, func(ctx *sql.Context, v any) (any, error) { return backend.Spell(ctx, v, from, to) }}
}

func isTemporal(typ sql.Type) bool { return types.IsTime(typ) || types.IsTimespan(typ) }

func isInterval(e sql.Expression) bool {
	_, ok := e.(*expression.Interval)
	return ok
}

// digitsOf is like spelledFor, and gives a date or a time as a number.
func digitsOf(ctx *sql.Context, applies func(sql.Type) bool) func(sql.Expression) sql.Expression {
	return func(e sql.Expression) sql.Expression {
		from := e.Type(ctx)
		if !applies(from) {
			return nil
		}
		var to sql.Type = types.Int64
		if !types.IsDateType(from) {
			to = types.InternalDecimalType
		}
		return &conversion{e, to, func(ctx *sql.Context, v any) (any, error) {
			text, err := backend.Spell(ctx, v, from, to)
			if err != nil {
				return nil, err
			}
			if to == types.Int64 {
				return strconv.ParseInt(text, 10, 64)
			}
			number, _, err := apd.NewFromString(text)
			return number, err
		}}
	}
}
