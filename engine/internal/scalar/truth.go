package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/jsondoc"
)

func init() {
	Define(
		truthTest("is true", true, false), truthTest("is not true", true, true),
		truthTest("is false", false, false), truthTest("is not false", false, true),
		Function{Name: "xor", Min: 2, Max: 2, Print: Infix("XOR"), Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			differ := func(_ *sql.Context, a, b bool) (any, error) { return a != b, nil }
			return Binding{Type: types.Boolean, Eval: Apply2(conditions(ctx, args[0]), conditions(ctx, args[1]), differ)}, nil
		}},
	)
}

// Truths reads a condition. A value is true if, as a number, it is not 0.
func Truths(ctx *sql.Context, e sql.Expression) Reader[bool] {
	if HasMoreDigits(e) {
		e = Convert(ctx, e, types.Float64)
	}
	return Pure(Floats(ctx, e), func(x float64) bool { return x != 0 })
}

// conditions is Truths for the logical operators and for clauses, to which a document is
// true unless it is the number 0. IF and CASE take it as a number.
func conditions(ctx *sql.Context, e sql.Expression) Reader[bool] {
	if !types.IsJSON(e.Type(ctx)) {
		return Truths(ctx, e)
	}
	return Map(Read[types.JSONDocument](ctx, e, types.JSON), func(ctx *sql.Context, doc types.JSONDocument) (bool, bool, error) {
		return jsondoc.KindOf(doc.Val) != jsondoc.KindNumber || asFloat(ctx, doc.Val) != 0, true, nil
	})
}

var toTruths = implicit(func(ctx *sql.Context, e sql.Expression) Binding {
	return Binding{Type: types.Boolean, Eval: conditions(ctx, e).Evaluator()}
})

// Condition returns e for go-mysql-server's AND, OR, NOT and EvaluateCondition, which
// know only the truth of numbers.
func Condition(ctx *sql.Context, e sql.Expression) sql.Expression {
	if typ := e.Type(ctx); typ == types.Null || isNumeric(typ) {
		return e
	}
	return toTruths(ctx, e)
}

func truthTest(name string, wanted, negated bool) Function {
	return Function{
		Name: name, Min: 1, Max: 1,
		Print: func(args []sql.Expression) string { return "(" + args[0].String() + " " + name + ")" },
		Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			read := conditions(ctx, args[0])
			return Binding{Type: types.Boolean, Nulls: NullNever, Eval: func(ctx *sql.Context, row sql.Row) (any, error) {
				truth, ok, err := read(ctx, row)
				return (ok && truth == wanted) != negated, err
			}}, nil
		},
	}
}
