package conditional

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() {
	scalar.Define(
		scalar.Function{Name: "if", Min: 3, Max: 3, Bind: searchedCase},
		scalar.Function{Name: "case", Min: 3, Max: scalar.Many, Bind: searchedCase, Print: printCase},
		scalar.Function{Name: "case of", Min: 4, Max: scalar.Many, Bind: simpleCase, Print: printCase},
		scalar.Function{Name: "ifnull", Min: 2, Max: 2, Bind: coalesce},
		scalar.Function{Name: "coalesce", Min: 1, Max: scalar.Many, Bind: coalesce},
		scalar.Function{Name: "nullif", Min: 2, Max: 2, Bind: nullIf},
	)
}

func printCase(args []sql.Expression) string {
	var text strings.Builder
	if text.WriteString("CASE"); len(args)%2 == 0 {
		fmt.Fprint(&text, " ", args[0])
		args = args[1:]
	}
	for ; len(args) > 1; args = args[2:] {
		fmt.Fprint(&text, " WHEN ", args[0], " THEN ", args[1])
	}
	return text.String() + " ELSE " + args[0].String() + " END"
}

// branches divides WHEN, THEN, ..., ELSE.
func branches(args []sql.Expression) (whens, results []sql.Expression) {
	for ; len(args) > 1; args = args[2:] {
		whens, results = append(whens, args[0]), append(results, args[1])
	}
	return whens, append(results, args[0])
}

// A picker returns the position of the result for a row.
type picker func(*sql.Context, sql.Row) (int, error)

func searchedCase(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	whens, results := branches(args)
	conditions := scalar.ReadEach(ctx, whens, scalar.Truths)
	return choose(ctx, "case", results, func(ctx *sql.Context, row sql.Row) (int, error) {
		for i, condition := range conditions {
			if holds, _, err := condition(ctx, row); holds || err != nil {
				return i, err
			}
		}
		return len(conditions), nil
	})
}

func simpleCase(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	whens, results := branches(args[1:])
	comparisons := make([]scalar.Comparison, len(whens))
	pairs, err := scalar.Listed(ctx, "case", slices.Concat(args[:1], whens)...)
	if err != nil {
		return scalar.Binding{}, err
	}
	for i, pair := range pairs {
		whens[i] = pair[1]
		if comparisons[i], err = scalar.Common(ctx, "case", args[0], whens[i]); err != nil {
			return scalar.Binding{}, err
		}
	}
	return choose(ctx, "case", results, func(ctx *sql.Context, row sql.Row) (int, error) {
		x, err := args[0].Eval(ctx, row)
		for i := 0; i < len(whens) && x != nil && err == nil; i++ {
			if equal, err := equals(ctx, comparisons[i], x, whens[i], row); equal || err != nil {
				return i, err
			}
		}
		return len(whens), err
	})
}

func equals(ctx *sql.Context, c scalar.Comparison, x any, e sql.Expression, row sql.Row) (bool, error) {
	y, err := e.Eval(ctx, row)
	if y == nil || err != nil {
		return false, err
	}
	return c.Equal(ctx, x, y)
}

func coalesce(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	b, err := choose(ctx, "coalesce", args, nil)
	if slices.ContainsFunc(args, func(e sql.Expression) bool { return !e.IsNullable(ctx) }) {
		b.Nulls = scalar.NullNever
	}
	return b, err
}

func nullIf(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	c, err := scalar.Common(ctx, "nullif", args...)
	if err != nil {
		return scalar.Binding{}, err
	}
	b, err := resultOf(ctx, "nullif", args[:1])
	convert := scalar.Converter(args[0].Type(ctx), b.Type)
	b.Nulls = scalar.NullAtTimes
	same := func(ctx *sql.Context, x any, row sql.Row) (bool, error) { return equals(ctx, c, x, args[1], row) }
	if near := scalar.Near(ctx, args[0], args[1]); near != nil {
		same = func(ctx *sql.Context, _ any, row sql.Row) (bool, error) { return near(ctx, row) }
	}
	b.Eval = func(ctx *sql.Context, row sql.Row) (any, error) {
		x, err := args[0].Eval(ctx, row)
		if x == nil || err != nil {
			return nil, err
		}
		if equal, err := same(ctx, x, row); equal || err != nil {
			return nil, err
		}
		return convert(ctx, x)
	}
	return b, err
}

// resultOf returns a binding that lacks only its evaluator.
func resultOf(ctx *sql.Context, operation string, results []sql.Expression) (scalar.Binding, error) {
	b := scalar.Binding{Type: scalar.Holding(ctx, results...), Nulls: scalar.NullNever}
	for _, e := range results {
		if b.Digits = max(b.Digits, scalar.NumberOf(ctx, e).Whole); e.IsNullable(ctx) {
			b.Nulls = scalar.NullAtTimes
		}
	}
	if !types.IsInteger(b.Type) {
		b.Digits = 0
	}
	if !types.IsText(b.Type) {
		return b, nil
	}
	claim, err := scalar.Mix(ctx, operation, results...)
	b.Derivation = claim.Derivation
	return b, err
}

// choose gives the first result that is not NULL, if pick is nil.
func choose(ctx *sql.Context, operation string, results []sql.Expression, pick picker) (scalar.Binding, error) {
	b, err := resultOf(ctx, operation, results)
	nulls := b.Nulls
	switch typ, isDecimal := b.Type.(sql.DecimalType); {
	case isDecimal:
		n := scalar.Number{Kind: scalar.KindDecimal, Whole: int(typ.Precision() - typ.Scale()), Scale: int(typ.Scale())}
		b = scalar.OfDecimals(n, slices.ContainsFunc(results, scalar.HasMoreDigits), chosen(scalar.ReadEach(ctx, results, scalar.Decimals), pick))
	case types.Float64.Equals(b.Type):
		shown := b.Type
		b = scalar.OfFloats(chosen(scalar.ReadEach(ctx, results, scalar.Floats), pick))
		b.Type = shown
	default:
		b.Eval = chosen(scalar.ReadEach(ctx, results, heldIn(b.Type)), pick).Evaluator()
	}
	b.Nulls = nulls
	return b, err
}

func heldIn(typ sql.Type) func(*sql.Context, sql.Expression) scalar.Reader[any] {
	return func(ctx *sql.Context, e sql.Expression) scalar.Reader[any] {
		return scalar.Values(ctx, scalar.Held(ctx, e, typ))
	}
}

func chosen[T any](results []scalar.Reader[T], pick picker) scalar.Reader[T] {
	if pick == nil {
		return func(ctx *sql.Context, row sql.Row) (x T, ok bool, err error) {
			for i := 0; i < len(results) && !ok && err == nil; i++ {
				x, ok, err = results[i](ctx, row)
			}
			return x, ok, err
		}
	}
	return func(ctx *sql.Context, row sql.Row) (none T, _ bool, _ error) {
		i, err := pick(ctx, row)
		if err != nil {
			return none, false, err
		}
		return results[i](ctx, row)
	}
}
