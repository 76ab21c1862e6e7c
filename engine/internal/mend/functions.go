package mend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// A revision corrects one built-in function. Any part may be nil, and typ and value
// may return nil to leave the matter to the built-in.
type revision struct {
	// args replaces the arguments of a call as it is bound.
	args func(ctx *sql.Context, call sql.Expression) []sql.Expression
	typ  func(ctx *sql.Context, args []sql.Expression) sql.Type
	// value is given no NULL. It may change the values that the built-in will get.
	value func(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error)
	// result corrects what the built-in has made of the values.
	result func(values sql.Row, v any) any
}

var revisions = map[string]*revision{
	"coalesce": {args: ofOneType},
	"greatest": {args: allDoubles, typ: commonTime, value: extreme(+1)},
	"least":    {args: allDoubles, typ: commonTime, value: extreme(-1)},
}

// Function returns f with its spelling and its revision, if it has them.
func Function(f sql.Function) sql.Function {
	s, r := spellings[f.FunctionName()], revisions[f.FunctionName()]
	if s == nil && r == nil {
		return f
	}
	return sql.FunctionN{Name: f.FunctionName(), Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		if s != nil {
			if spelled := s.apply(ctx, args); spelled != nil {
				args = spelled
			}
		}
		call, err := f.NewInstance(ctx, args)
		if r == nil {
			return call, err
		}
		if err == nil && r.args != nil && call.Resolved() {
			call, err = f.NewInstance(ctx, r.args(ctx, call))
		}
		if r.typ == nil && r.value == nil && r.result == nil {
			return call, err
		}
		return r.of(call, err)
	}}
}

func (r *revision) of(call sql.Expression, err error) (sql.Expression, error) {
	if builtin, ok := call.(sql.FunctionExpression); ok && err == nil {
		return &revised{builtin, r}, nil
	}
	return call, err
}

// revised is a call of a built-in that has a revision.
type revised struct {
	sql.FunctionExpression
	*revision
}

func (r *revised) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return r.of(r.FunctionExpression.WithChildren(ctx, children...))
}

func (r *revised) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, r.FunctionExpression)
}

func (r *revised) Type(ctx *sql.Context) sql.Type {
	if r.typ != nil {
		if typ := r.typ(ctx, r.Children()); typ != nil {
			return typ
		}
	}
	return r.FunctionExpression.Type(ctx)
}

func (r *revised) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if r.value == nil && r.result == nil {
		return r.FunctionExpression.Eval(ctx, row)
	}
	args := r.Children()
	values, err := evaluate(ctx, args, row)
	if err != nil {
		return nil, err
	}
	if r.value != nil && !slices.Contains(values, nil) {
		if v, err := r.value(ctx, args, values); v != nil || err != nil {
			return v, err
		}
	}
	v, err := onValues(ctx, r.FunctionExpression, values)
	if r.result != nil && err == nil {
		v = r.result(values, v)
	}
	return v, err
}

func evaluate(ctx *sql.Context, expressions []sql.Expression, row sql.Row) (values sql.Row, err error) {
	values = make(sql.Row, len(expressions))
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = expressions[i].Eval(ctx, row)
	}
	return values, err
}

// onValues evaluates e, whose children have been evaluated already.
func onValues(ctx *sql.Context, e sql.Expression, values sql.Row) (any, error) {
	literals := slices.Clone(e.Children())
	for i, child := range literals {
		literals[i] = expression.NewLiteral(values[i], child.Type(ctx))
	}
	e, err := e.WithChildren(ctx, literals...)
	if err != nil {
		return nil, err
	}
	return e.Eval(ctx, nil)
}
