package mend

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/engine/internal/scalar"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// go-mysql-server's LPAD, RPAD, INSERT and LOCATE count bytes, and cut characters in
// half. LOCATE and INSTR also ignore the collation.

// operands reads the arguments of one call. ok stays set while each is what it should be.
type operands struct {
	ctx    *sql.Context
	args   []sql.Expression
	values sql.Row
	ok     bool
}

func (o *operands) text(i int) []rune {
	typ := o.args[i].Type(o.ctx)
	text, _, err := types.ConvertToCollatedString(o.ctx, o.values[i], typ)
	o.ok = o.ok && err == nil && !types.IsBinaryType(typ)
	return []rune(text)
}

func (o *operands) count(i int) int {
	v, fit, err := types.Int32.Convert(o.ctx, o.values[i])
	n, _ := v.(int32)
	o.ok = o.ok && err == nil && fit == sql.InRange
	return int(n)
}

func padded(onLeft bool) func(*sql.Context, []sql.Expression, sql.Row) (any, error) {
	return func(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
		o := operands{ctx, args, values, true}
		text, length, pad := o.text(0), o.count(1), o.text(2)
		switch {
		case !o.ok || length < 0 || length > len(text) && len(pad) == 0:
			return nil, nil
		case length <= len(text):
			return string(text[:length]), nil
		}
		missing := length - len(text)
		padding := strings.Repeat(string(pad), missing/len(pad)) + string(pad[:missing%len(pad)])
		if onLeft {
			return padding + string(text), nil
		}
		return string(text) + padding, nil
	}
}

func spliced(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
	o := operands{ctx, args, values, true}
	text, from, length, with := o.text(0), o.count(1)-1, o.count(2), o.text(3)
	switch {
	case !o.ok:
		return nil, nil
	case from < 0 || from >= len(text):
		return string(text), nil
	case length < 0 || length > len(text)-from:
		length = len(text) - from
	}
	return string(slices.Replace(text, from, from+length, with...)), nil
}

// position finds one argument within another, from the place that a third may give.
func position(sought, within int) func(*sql.Context, []sql.Expression, sql.Row) (any, error) {
	return func(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
		o := operands{ctx, args, values, true}
		part, text, from := o.text(sought), o.text(within), 0
		if len(values) > 2 {
			from = o.count(2) - 1
		}
		a, firmnessA := sql.GetCoercibility(ctx, args[within])
		b, firmnessB := sql.GetCoercibility(ctx, args[sought])
		collation, _ := sql.ResolveCoercibility(a, firmnessA, b, firmnessB)
		weight := collation.Sorter()
		if !o.ok || weight == nil {
			return nil, nil
		}
		found := int32(0)
		for at := from; found == 0 && at >= 0 && at+len(part) <= len(text) && ctx.Err() == nil; at++ {
			if slices.EqualFunc(part, text[at:at+len(part)], func(x, y rune) bool { return x == y || weight(x) == weight(y) }) {
				found = int32(at + 1)
			}
		}
		if sought > within {
			return int64(found), ctx.Err() // the type of INSTR
		}
		return found, ctx.Err()
	}
}

// unquoted mends JSON_VALUE, which leaves a string as JSON writes it.
func unquoted(_ sql.Row, v any) any {
	var text string
	if written, ok := v.(string); ok && strings.HasPrefix(written, `"`) && json.Unmarshal([]byte(written), &text) == nil {
		return text
	}
	return v
}

// compareCollated gives the strings of a comparison one type, with their common collation.
// go-mysql-server compares their bytes in <=>, and where both are results of functions.
func compareCollated(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	_, compares := e.(expression.Comparer)
	if _, between := e.(*expression.Between); !compares && !between || !allAre(ctx, e.Children(), types.IsTextOnly) {
		return e, transform.SameTree, nil
	}
	collation := scalar.CollationOf(ctx, e.Children()...)
	if collation == sql.Collation_Unspecified || collation == sql.Collation_binary {
		return e, transform.SameTree, nil
	}
	common := types.CreateLongText(collation)
	return withOperands(ctx, e, func(operand sql.Expression) sql.Expression { return &veil{operand, common} })
}
