package scalar

import "github.com/dolthub/go-mysql-server/sql"

// Fitting is the name of the function that [Slot.Fitted] calls.
const Fitting = "fit as"

// Fitted returns e as a write to the slot would store it.
func (s Slot) Fitted(ctx *sql.Context, e sql.Expression) (sql.Expression, error) {
	f := &Function{
		Name: Fitting, Min: 1, Max: 1,
		Print: func(args []sql.Expression) string { return "(" + args[0].String() + " as " + s.Type.String() + ")" },
		Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			from := args[0].Type(ctx)
			return Binding{Type: s.Type, Eval: converted(args[0], func(ctx *sql.Context, v any) (any, error) { return s.Fit(ctx, v, from) })}, nil
		},
	}
	return f.Call(ctx, e)
}
