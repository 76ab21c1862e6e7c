package planner

import (
	"context"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// withOperands returns a copy of e with each of its operands replaced.
func withOperands(e sqlparser.Expr, replace func(sqlparser.Expr) sqlparser.Expr) sqlparser.Expr {
	switch e := e.(type) {
	case *sqlparser.XorExpr:
		return &sqlparser.XorExpr{Left: replace(e.Left), Right: replace(e.Right)}
	case *sqlparser.NotExpr:
		return &sqlparser.NotExpr{Expr: replace(e.Expr)}
	case *sqlparser.IsExpr:
		return &sqlparser.IsExpr{Operator: e.Operator, Expr: replace(e.Expr)}
	case *sqlparser.RangeCond:
		return &sqlparser.RangeCond{Operator: e.Operator, Left: replace(e.Left), From: replace(e.From), To: replace(e.To)}
	case *sqlparser.BinaryExpr:
		return &sqlparser.BinaryExpr{Operator: e.Operator, Left: replace(e.Left), Right: replace(e.Right)}
	case *sqlparser.UnaryExpr:
		if _, collates := e.Expr.(*sqlparser.CollateExpr); collates && strings.HasPrefix(e.Operator, "_") {
			return &sqlparser.UnaryExpr{Operator: e.Operator, Expr: e.Expr} // a character set, a literal and its collation
		}
		return &sqlparser.UnaryExpr{Operator: e.Operator, Expr: replace(e.Expr)}
	case *sqlparser.IntervalExpr:
		return &sqlparser.IntervalExpr{Unit: e.Unit, Expr: replace(e.Expr)}
	case *sqlparser.CollateExpr:
		return &sqlparser.CollateExpr{Collation: e.Collation, Expr: replace(e.Expr)}
	case *sqlparser.ConvertExpr:
		return &sqlparser.ConvertExpr{Name: e.Name, Type: e.Type, Expr: replace(e.Expr)}
	case *sqlparser.ConvertUsingExpr:
		return &sqlparser.ConvertUsingExpr{Type: e.Type, Expr: replace(e.Expr)}
	case *sqlparser.TrimExpr:
		return &sqlparser.TrimExpr{Dir: e.Dir, Pattern: replace(e.Pattern), Str: replace(e.Str)}
	case *sqlparser.ExtractFuncExpr:
		return &sqlparser.ExtractFuncExpr{Name: e.Name, Unit: e.Unit, Expr: replace(e.Expr)}
	case *sqlparser.TimestampFuncExpr:
		return &sqlparser.TimestampFuncExpr{Name: e.Name, Unit: e.Unit, Expr1: replace(e.Expr1), Expr2: replace(e.Expr2)}
	case *sqlparser.CharExpr:
		return &sqlparser.CharExpr{Type: e.Type, Exprs: withArguments(e.Exprs, replace)}
	case *sqlparser.FuncExpr:
		return &sqlparser.FuncExpr{Auth: e.Auth, Qualifier: e.Qualifier, Name: e.Name, Exprs: withArguments(e.Exprs, replace)}
	case *sqlparser.SubstrExpr:
		args := []sqlparser.Expr{e.StrVal, e.From, e.To}
		if e.Name != nil {
			args[0] = e.Name
		}
		if e.To == nil {
			args = args[:2]
		}
		return withOperands(callOf("substring", args...), replace)
	case *sqlparser.CaseExpr:
		copied := &sqlparser.CaseExpr{Expr: replace(e.Expr)}
		for _, when := range e.Whens {
			copied.Whens = append(copied.Whens, &sqlparser.When{Cond: replace(when.Cond), Val: replace(when.Val)})
		}
		copied.Else = replace(e.Else)
		return copied
	}
	return e
}

func withArguments(args sqlparser.SelectExprs, replace func(sqlparser.Expr) sqlparser.Expr) sqlparser.SelectExprs {
	replaced := make(sqlparser.SelectExprs, len(args))
	for i, arg := range args {
		if replaced[i] = arg; argument(arg) != nil {
			replaced[i] = &sqlparser.AliasedExpr{Expr: replace(argument(arg))}
		}
	}
	return replaced
}

// argument returns nil for a star.
func argument(arg sqlparser.SelectExpr) sqlparser.Expr {
	if aliased, ok := arg.(*sqlparser.AliasedExpr); ok {
		return aliased.Expr
	}
	return nil
}

func (b *binder) arguments(s *scope, args sqlparser.SelectExprs) []sql.Expression {
	bound := make([]sql.Expression, len(args))
	for i, arg := range args {
		if argument(arg) == nil {
			b.check(sql.ErrStarUnsupported.New())
		}
		bound[i] = b.value(s, argument(arg))
	}
	return bound
}

func callOf(name string, args ...sqlparser.Expr) *sqlparser.FuncExpr {
	call := &sqlparser.FuncExpr{Name: sqlparser.NewColIdent(name)}
	for _, arg := range args {
		call.Exprs = append(call.Exprs, &sqlparser.AliasedExpr{Expr: arg})
	}
	return call
}

// Inject puts a bound expression into a tree.
func Inject(e sql.Expression) sqlparser.Expr {
	return sqlparser.InjectedExpr{Expression: injected{e}, Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE}}
}

type injected struct{ sql.Expression }

func (i injected) WithResolvedChildren(context.Context, []any) (any, error) { return i.Expression, nil }

var scratchVariable = sqlparser.NewColName("scratch")

// borrow has go-mysql-server bind an expression that names no column. It binds nothing
// smaller than a statement.
func (b *binder) borrow(e sqlparser.Expr) sql.Expression {
	if given, ok := e.(sqlparser.InjectedExpr); ok && given.Children == nil && given.SelectExprChildren == nil {
		bound, err := given.Expression.WithResolvedChildren(b.ctx, nil)
		b.check(err)
		return bound.(sql.Expression)
	}
	assignment := &sqlparser.SetVarExpr{Name: scratchVariable, Scope: sqlparser.SetScope_User, Expr: &sqlparser.ParenExpr{Expr: e}}
	set, _, err := b.builtin.BindOnly(&sqlparser.Set{Exprs: sqlparser.SetVarExprs{assignment}}, "", nil)
	b.check(err)
	return set.(*plan.Set).Exprs[0].(*expression.SetField).RightChild
}
