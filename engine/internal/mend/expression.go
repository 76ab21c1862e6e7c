package mend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// Expression mends an operator or a function that has just been bound, and whose operands
// are mended already.
func Expression(ctx *sql.Context, e sql.Expression) (_ sql.Expression, err error) {
	if not, ok := e.(*expression.Not); ok { // NOT BETWEEN and NOT REGEXP come in one piece
		e, err = Expression(ctx, not.Child)
		return expression.NewNot(e), err
	}
	for _, correct := range [...]transform.ExprFunc{compareMembers, convertOperands, compareAsIntegers, compareUnrounded, compareCollated} {
		if e, _, err = correct(ctx, e); err != nil {
			break
		}
	}
	return e, err
}

// AsText returns e so that it gives text in place of a code, such as an ENUM's position.
func AsText(ctx *sql.Context, e sql.Expression) sql.Expression {
	if isCoded(e.Type(ctx)) {
		return asText(ctx, e)
	}
	return e
}

// Converted returns e so that its values are of a type.
func Converted(ctx *sql.Context, e sql.Expression, to sql.Type) sql.Expression {
	from := e.Type(ctx)
	if from.Equals(to) && !types.IsDecimal(to) || to == types.Null {
		return e
	}
	if scalar.IsTemporal(from) || scalar.IsTemporal(to) {
		return scalar.Convert(ctx, e, to)
	}
	return &conversion{e, to, func(ctx *sql.Context, v any) (_ any, err error) {
		if backend.NeedsSpelling(from, to) {
			v, err = backend.Spell(ctx, v, from, to)
		} else if backend.NeedsDecoding(to) {
			v, err = backend.DecodeString(v, to)
		}
		if err == nil {
			v, _, err = to.Convert(ctx, v)
		}
		return v, err
	}}
}

// withOperands returns e with each child replaced, unless replace returns nil for all.
func withOperands(ctx *sql.Context, e sql.Expression, replace func(sql.Expression) sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	operands, same := slices.Clone(e.Children()), transform.SameTree
	for i, operand := range operands {
		if replacement := replace(operand); replacement != nil {
			operands[i], same = replacement, transform.NewTree
		}
	}
	if same {
		return e, same, nil
	}
	e, err := e.WithChildren(ctx, operands...)
	return e, same, err
}
