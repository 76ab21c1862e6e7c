package planner

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	_ "github.com/pkdb/pkdb/engine/internal/scalar/conditional" // adds to the table
)

// apply binds an operator or a function whose operands are bound already.
func (b *binder) apply(e sqlparser.Expr) sql.Expression {
	if call := b.lower(e); call != nil {
		return call
	}
	return b.borrow(e)
}

// lower binds e by the name that package scalar has for its syntax. It returns nil if
// the table lacks that name.
func (b *binder) lower(e sqlparser.Expr) sql.Expression {
	switch e := e.(type) {
	case *sqlparser.FuncExpr:
		if e.Qualifier.IsEmpty() && e.Name.EqualString("extract") {
			b.check(sql.ErrSyntaxError.New("EXTRACT takes a unit, FROM and a date"))
		}
		if e.Qualifier.IsEmpty() && scalar.Callable(e.Name.Lowered()) != nil {
			return b.named(e.Name.Lowered(), b.listed(e.Exprs)...)
		}
	case *sqlparser.BinaryExpr:
		return b.lowerBinary(strings.ToLower(e.Operator), e.Left, e.Right)
	case *sqlparser.UnaryExpr:
		return b.lowerUnary(strings.ToLower(strings.TrimSpace(e.Operator)), e.Expr)
	case *sqlparser.ComparisonExpr:
		if e.Operator == sqlparser.RegexpStr || e.Operator == sqlparser.NotRegexpStr {
			return b.negatedIf(e.Operator == sqlparser.NotRegexpStr, b.named("regexp_like", e.Left, e.Right))
		}
		return b.named(e.Operator, e.Left, e.Right)
	case *sqlparser.RangeCond:
		e = withOperands(e, func(x sqlparser.Expr) sqlparser.Expr { return Inject(b.unrounded(b.borrow(x))) }).(*sqlparser.RangeCond)
		return b.negatedIf(e.Operator == sqlparser.NotBetweenStr, b.named("between", e.Left, e.From, e.To))
	case *sqlparser.XorExpr:
		return b.named("xor", e.Left, e.Right)
	case *sqlparser.NotExpr:
		return b.not(e.Expr)
	case *sqlparser.IsExpr:
		return b.named(strings.ToLower(e.Operator), e.Expr)
	case *sqlparser.CaseExpr:
		return b.lowerCase(e)
	case *sqlparser.IntervalExpr:
		return expression.NewInterval(b.borrow(e.Expr), e.Unit)
	case *sqlparser.TimestampFuncExpr:
		if strings.EqualFold(e.Name, "timestampadd") {
			return b.named("date_add", e.Expr2, Inject(expression.NewInterval(b.borrow(e.Expr1), e.Unit)))
		}
		return b.named("timestampdiff", word(e.Unit), e.Expr1, e.Expr2)
	case *sqlparser.ExtractFuncExpr:
		return b.named("extract", word(e.Unit), e.Expr)
	case *sqlparser.TrimExpr:
		return b.named("trim", word(sides[e.Dir]), e.Pattern, e.Str)
	case *sqlparser.CharExpr:
		return b.named("char", append([]sqlparser.Expr{word(e.Type)}, b.listed(e.Exprs)...)...)
	case *sqlparser.ConvertExpr:
		return b.named("cast as "+strings.ToLower(e.Type.Type), e.Expr, size(e.Type.Length), size(e.Type.Scale), word(e.Type.Charset))
	case *sqlparser.ConvertUsingExpr:
		return b.named("convert using", e.Expr, word(e.Type))
	case *sqlparser.CollateExpr:
		return b.named("collate", e.Expr, word(e.Collation))
	}
	return nil
}

var sides = map[string]string{sqlparser.Both: "both", sqlparser.Leading: "leading", sqlparser.Trailing: "trailing"}

func (b *binder) lowerBinary(operator string, left, right sqlparser.Expr) sql.Expression {
	switch before, after := isInterval(b.borrow(left)), isInterval(b.borrow(right)); {
	case operator == sqlparser.PlusStr && after && !before:
		return b.named("date_add", left, right)
	case operator == sqlparser.PlusStr && before && !after:
		return b.named("date_add", right, left)
	case operator == sqlparser.MinusStr && after && !before:
		return b.named("date_sub", left, right)
	case operator == sqlparser.JSONExtractOp:
		return b.apply(callOf("json_extract", left, right))
	case operator == sqlparser.JSONUnquoteExtractOp:
		return b.apply(callOf("json_unquote", Inject(b.apply(callOf("json_extract", left, right)))))
	}
	return b.named(operator, left, right)
}

func (b *binder) lowerUnary(operator string, operand sqlparser.Expr) sql.Expression {
	switch operator {
	case sqlparser.UMinusStr:
		return b.named("negate", operand)
	case sqlparser.UPlusStr:
		return b.borrow(operand)
	case sqlparser.BangStr:
		return b.not(operand)
	case "binary":
		return b.named("cast as binary", operand, word(""), word(""), word(""))
	}
	charset, introduces := strings.CutPrefix(operator, "_")
	if !introduces {
		return b.named(operator, operand)
	}
	if collated, ok := operand.(*sqlparser.CollateExpr); ok {
		return b.named("introducer", word(charset), collated.Expr, word(collated.Collation))
	}
	return b.named("introducer", word(charset), operand, word(""))
}

func (b *binder) lowerCase(e *sqlparser.CaseExpr) sql.Expression {
	name, operands := "case", []sqlparser.Expr{}
	if e.Expr != nil {
		name, operands = "case of", append(operands, e.Expr)
	}
	for _, when := range e.Whens {
		operands = append(operands, when.Cond, when.Val)
	}
	if e.Else == nil {
		return b.named(name, append(operands, &sqlparser.NullVal{})...)
	}
	return b.named(name, append(operands, e.Else)...)
}

// takesInterval has the functions whose second argument may be one.
var takesInterval = map[string]bool{"date_add": true, "date_sub": true, "adddate": true, "subdate": true}

// named returns nil if the table lacks the name.
func (b *binder) named(name string, operands ...sqlparser.Expr) sql.Expression {
	f := scalar.Lookup(name)
	if f == nil {
		return nil
	}
	args := make([]sql.Expression, len(operands))
	for i, operand := range operands {
		if args[i] = b.borrow(operand); i != 1 || !takesInterval[name] {
			b.refuseInterval(args[i])
		}
	}
	call, err := f.Call(b.ctx, args...)
	b.check(err)
	return call
}

func (b *binder) not(operand sqlparser.Expr) sql.Expression {
	e := b.borrow(operand)
	b.refuseInterval(e)
	return expression.NewNot(scalar.Condition(b.ctx, e))
}

func (b *binder) negatedIf(negated bool, e sql.Expression) sql.Expression {
	if negated && e != nil {
		return expression.NewNot(e)
	}
	return e
}

func (b *binder) listed(args sqlparser.SelectExprs) []sqlparser.Expr {
	list := make([]sqlparser.Expr, len(args))
	for i, arg := range args {
		if list[i] = argument(arg); list[i] == nil {
			b.check(sql.ErrStarUnsupported.New())
		}
	}
	return list
}

func word(text string) sqlparser.Expr { return Inject(scalar.Word(strings.ToLower(text))) }

func size(n *sqlparser.SQLVal) sqlparser.Expr {
	if n == nil {
		return word("")
	}
	return word(string(n.Val))
}

func isInterval(e sql.Expression) bool {
	_, ok := e.(*expression.Interval)
	return ok
}

func (b *binder) refuseInterval(e sql.Expression) {
	if isInterval(e) {
		b.check(sql.ErrSyntaxError.New("an INTERVAL can only be added to a date, or taken from one"))
	}
}
