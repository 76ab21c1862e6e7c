package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A Conversion is given no NULL. It makes what it can of a value that does not fit, which
// may be NULL, and warns. Its result is always of the Go type of its target.
type Conversion func(ctx *sql.Context, v any) (any, error)

// Converter returns the conversion from one type to another. What go-mysql-server has
// computed need not be of its type's Go type, so even that between equal types does work.
func Converter(from, to sql.Type) Conversion {
	switch classOf(to) {
	case classExact, classFloat:
		return toNumber(from, to)
	case classTime, classDuration:
		return toTime(from, to)
	case classJSON:
		return toJSON(from)
	}
	if types.IsText(to) {
		return toText(from, to)
	}
	return byType(to)
}

// byType leaves a conversion to its target.
func byType(to sql.Type) Conversion {
	return func(ctx *sql.Context, v any) (any, error) {
		v, _, err := to.Convert(ctx, v)
		return v, err
	}
}

// Converting returns the evaluator of e's values as those of a type.
func Converting(ctx *sql.Context, e sql.Expression, to sql.Type) Evaluator {
	if isNumeric(to) {
		e = hexAsNumber(e)
	}
	return converted(e, Converter(e.Type(ctx), to))
}

func converted(e sql.Expression, convert Conversion) Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		v, err := e.Eval(ctx, row)
		if v == nil || err != nil {
			return nil, err
		}
		return convert(ctx, v)
	}
}

// Convert returns e so that its values are of a type. It prints as e does.
func Convert(ctx *sql.Context, e sql.Expression, to sql.Type) sql.Expression {
	return implicit(func(ctx *sql.Context, e sql.Expression) Binding {
		return Binding{Type: to, Eval: Converting(ctx, e, to)}
	})(ctx, e)
}

// implicit returns a conversion that the statement does not spell.
func implicit(bind func(*sql.Context, sql.Expression) Binding) func(*sql.Context, sql.Expression) sql.Expression {
	f := &Function{
		Name: "convert", Min: 1, Max: 1,
		Bind:  func(ctx *sql.Context, args []sql.Expression) (Binding, error) { return bind(ctx, args[0]), nil },
		Print: func(args []sql.Expression) string { return args[0].String() },
	}
	return func(ctx *sql.Context, e sql.Expression) sql.Expression {
		call, _ := f.Call(ctx, e) // which cannot fail
		return call
	}
}
