package planner

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// value binds an expression that has one value.
func (b *binder) value(s *scope, e sqlparser.Expr) sql.Expression {
	b.check(b.ctx.Err())
	bound := b.operand(s, e)
	b.refuseInterval(bound)
	return bound
}

// condition binds an expression that is taken for true or false.
func (b *binder) condition(s *scope, e sqlparser.Expr) sql.Expression {
	return scalar.Condition(b.ctx, b.value(s, e))
}

// operand is value where an INTERVAL may stand.
func (b *binder) operand(s *scope, e sqlparser.Expr) sql.Expression {
	bound := b.row(s, e)
	if tuple, ok := bound.(expression.Tuple); ok {
		b.check(sql.ErrInvalidOperandColumns.New(1, len(tuple)))
	}
	return bound
}

func (b *binder) values(s *scope, list []sqlparser.Expr) []sql.Expression {
	bound := make([]sql.Expression, len(list))
	for i, e := range list {
		bound[i] = b.value(s, e)
	}
	return bound
}

// row binds an expression, which is an expression.Tuple if it has several values.
func (b *binder) row(s *scope, e sqlparser.Expr) sql.Expression {
	switch e := e.(type) {
	case *sqlparser.ParenExpr:
		return b.row(s, e.Expr)
	case *sqlparser.ColName:
		return b.name(s, e)
	case *sqlparser.NullVal:
		return expression.NewLiteral(nil, types.Null)
	case *sqlparser.SQLVal:
		return b.literal(s, e)
	case sqlparser.ValTuple:
		items := make([]sql.Expression, len(e))
		for i, item := range e {
			items[i] = b.row(s, item)
		}
		return rowOf(items)
	case *sqlparser.AndExpr:
		return expression.NewAnd(b.condition(s, e.Left), b.condition(s, e.Right))
	case *sqlparser.OrExpr:
		return expression.NewOr(b.condition(s, e.Left), b.condition(s, e.Right))
	case *sqlparser.ComparisonExpr:
		return b.comparison(s, e)
	case *sqlparser.Subquery:
		p, q := b.subquery(s, e.Select)
		return rowOf(exec.Columns(p, q.like()))
	case *sqlparser.ExistsExpr:
		p, _ := b.subquery(s, e.Subquery.Select)
		return exec.Exists(p)
	case *sqlparser.FuncExpr:
		return b.call(s, e)
	case *sqlparser.GroupConcatExpr:
		return b.aggregate(s, e)
	case *sqlparser.ValuesFuncExpr:
		return b.insertedValue(s, e.Name)
	case *sqlparser.Default:
		return b.defaultOfNamed(s, e)
	case *sqlparser.MatchExpr:
		b.check(backend.Unsupported("MATCH ... AGAINST, since it has no full-text indexes"))
	}
	return b.apply(withOperands(e, func(operand sqlparser.Expr) sqlparser.Expr {
		if operand == nil {
			return nil
		}
		return Inject(b.operand(s, operand))
	}))
}

func rowOf(items []sql.Expression) sql.Expression {
	if len(items) == 1 {
		return items[0]
	}
	return expression.Tuple(items)
}

func (b *binder) literal(s *scope, e *sqlparser.SQLVal) sql.Expression {
	switch {
	case e.Type == sqlparser.StrVal:
		return b.builtin.ConvertVal(e) // which cannot fail
	case e.Type == sqlparser.IntVal || e.Type == sqlparser.FloatVal:
		number, err := scalar.Numeral(string(e.Val))
		b.check(err)
		return number
	case e.Type == sqlparser.BitVal:
		return scalar.BitLiteral(string(e.Val))
	case e.Type != sqlparser.ValArg:
		return b.borrow(e)
	case b.params == nil:
		return &placeholder{*expression.NewLiteral(nil, types.LongText)}
	}
	return b.row(s, b.param(e))
}

// param returns the value of e if it is a placeholder that has one, and otherwise e.
func (b *binder) param(e sqlparser.Expr) sqlparser.Expr {
	mark, ok := e.(*sqlparser.SQLVal)
	if !ok || mark.Type != sqlparser.ValArg || b.params == nil {
		return e
	}
	value := b.params[string(mark.Val[1:])]
	if value == nil {
		b.refuse(1210, "HY000", "No value was given for the placeholder %s", mark.Val)
	}
	return value
}

// A placeholder stands for a value that has yet to be given.
type placeholder struct{ expression.Literal }

func (*placeholder) String() string { return "?" }

// call binds a function of any kind.
func (b *binder) call(s *scope, e *sqlparser.FuncExpr) sql.Expression {
	switch name := e.Name.Lowered(); {
	case !e.Qualifier.IsEmpty():
	case e.Over != nil:
		return b.window(s, e)
	case isAggregate(name):
		return b.aggregate(s, e)
	case e.Distinct || windowTypes[name] != nil:
		b.check(sql.ErrSyntaxError.New("wrong use of " + strings.ToUpper(name)))
	case name == dialect.Assign:
		return b.assignment(argument(e.Exprs[0]).(*sqlparser.ColName), b.value(s, argument(e.Exprs[1])))
	case name == dialect.MemberOf:
		return b.named("member of", Inject(b.value(s, argument(e.Exprs[0]))), Inject(b.value(s, argument(e.Exprs[1]))))
	case name == "any_value" && len(e.Exprs) == 1:
		return &anyValue{exec.Like{Expression: b.arguments(s, e.Exprs)[0]}}
	case name == "last_insert_id" && len(e.Exprs) == 1:
		return &insertID{exec.Like{Expression: b.arguments(s, e.Exprs)[0]}, b.insertID}
	}
	return b.apply(withOperands(e, func(arg sqlparser.Expr) sqlparser.Expr { return Inject(b.operand(s, arg)) }))
}
