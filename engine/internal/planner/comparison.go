package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// opposites has the operator that is true where each is false.
var opposites = map[string]string{
	sqlparser.EqualStr: sqlparser.NotEqualStr, sqlparser.NotEqualStr: sqlparser.EqualStr,
	sqlparser.LessThanStr: sqlparser.GreaterEqualStr, sqlparser.GreaterEqualStr: sqlparser.LessThanStr,
	sqlparser.GreaterThanStr: sqlparser.LessEqualStr, sqlparser.LessEqualStr: sqlparser.GreaterThanStr,
}

func (b *binder) comparison(s *scope, e *sqlparser.ComparisonExpr) sql.Expression {
	switch e.Operator {
	case sqlparser.InStr:
		return b.in(s, b.row(s, e.Left), e.Right)
	case sqlparser.NotInStr:
		return expression.NewNot(b.in(s, b.row(s, e.Left), e.Right))
	case sqlparser.LikeStr:
		return b.like(s, e)
	case sqlparser.NotLikeStr:
		return expression.NewNot(b.like(s, e))
	case sqlparser.RegexpStr, sqlparser.NotRegexpStr:
		return b.compare(e.Operator, b.value(s, e.Left), b.value(s, e.Right))
	}
	left := b.row(s, e.Left)
	if quantifier, ok := e.Right.(*sqlparser.FuncExpr); ok && opposites[e.Operator] != "" {
		switch quantifier.Name.Lowered() {
		case dialect.Any:
			return b.anyOf(s, left, e.Operator, argument(quantifier.Exprs[0]).(*sqlparser.Subquery))
		case dialect.All:
			return expression.NewNot(b.anyOf(s, left, opposites[e.Operator], argument(quantifier.Exprs[0]).(*sqlparser.Subquery)))
		}
	}
	return b.compare(e.Operator, left, b.row(s, e.Right))
}

func (b *binder) like(s *scope, e *sqlparser.ComparisonExpr) sql.Expression {
	var escape sql.Expression
	if e.Escape != nil {
		escape = b.value(s, e.Escape)
	}
	like, err := scalar.NewLike(b.ctx, b.value(s, e.Left), b.value(s, e.Right), escape)
	b.check(err)
	return like
}

// unrounded returns a quotient with the digits that it does not show, by which MySQL compares it.
func (b *binder) unrounded(e sql.Expression) sql.Expression {
	if scalar.HasMoreDigits(e) {
		return scalar.AsNumber(b.ctx, e, scalar.KindDecimal)
	}
	return e
}

// paired returns the values of two rows, with any rows within them spread out.
func (b *binder) paired(left, right sql.Expression) (lefts, rights []sql.Expression) {
	x, leftIsRow := left.(expression.Tuple)
	y, rightIsRow := right.(expression.Tuple)
	if !leftIsRow && !rightIsRow {
		return []sql.Expression{b.unrounded(left)}, []sql.Expression{b.unrounded(right)}
	}
	if len(x) != len(y) {
		b.check(sql.ErrInvalidOperandColumns.New(max(len(x), 1), max(len(y), 1)))
	}
	for i := range x {
		l, r := b.paired(x[i], y[i])
		lefts, rights = append(lefts, l...), append(rights, r...)
	}
	return lefts, rights
}

// compare spells a comparison of rows as those of their values, which is how SQL defines it.
func (b *binder) compare(operator string, left, right sql.Expression) sql.Expression {
	x, y := b.paired(left, right)
	if operator == sqlparser.NotEqualStr {
		return expression.NewNot(b.compare(sqlparser.EqualStr, left, right))
	}
	last := len(x) - 1
	e := b.relate(operator, x[last], y[last])
	for i := last - 1; i >= 0; i-- {
		if operator == sqlparser.EqualStr || operator == sqlparser.NullSafeEqualStr {
			e = expression.NewAnd(b.compare(operator, x[i], y[i]), e)
		} else {
			e = expression.NewOr(b.compare(operator[:1], x[i], y[i]), expression.NewAnd(b.compare(sqlparser.EqualStr, x[i], y[i]), e))
		}
	}
	return e
}

// mirrored has the operator that means the same with its operands exchanged.
var mirrored = map[string]string{"=": "=", "<=>": "<=>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// relate compares two values. One that is compared only by some digits is tested against the
// margins of the other, so that an index or a tree can still serve.
func (b *binder) relate(operator string, x, y sql.Expression) sql.Expression {
	plainly := func(operator string, x, y sql.Expression) sql.Expression {
		return b.apply(&sqlparser.ComparisonExpr{Operator: operator, Left: Inject(x), Right: Inject(y)})
	}
	below, above, ok := scalar.Margins(b.ctx, x, y)
	if _, _, other := scalar.Margins(b.ctx, y, x); !ok && other && mirrored[operator] != "" {
		return b.relate(mirrored[operator], y, x)
	}
	switch {
	case !ok:
	case operator == "<":
		return plainly("<=", x, below)
	case operator == "<=":
		return plainly("<", x, above)
	case operator == ">":
		return plainly(">=", x, above)
	case operator == ">=":
		return plainly(">", x, below)
	case scalar.Volatile(x) || scalar.Volatile(y): // which the rest would evaluate twice
	case operator == "=":
		return expression.NewAnd(plainly(">", x, below), plainly("<", x, above))
	case operator == "<=>":
		return expression.NewOr(plainly(operator, x, y), b.named("is true", Inject(b.relate("=", x, y))))
	}
	return plainly(operator, x, y)
}

func (b *binder) in(s *scope, left sql.Expression, right sqlparser.Expr) sql.Expression {
	list, isList := right.(sqlparser.ValTuple)
	if isList && len(list) == 1 {
		right = unparenthesized(list[0])
	}
	if query, ok := right.(*sqlparser.Subquery); ok {
		return b.anyOf(s, left, sqlparser.EqualStr, query)
	}
	if !isList {
		b.check(sql.ErrUnsupportedSyntax.New(sqlparser.String(right)))
	}
	items := make([]sql.Expression, len(list))
	for i, item := range list {
		items[i] = b.row(s, item)
	}
	pairs := b.listedPairs(left, items)
	if keyed := b.keyedList(left, pairs); keyed != nil {
		return keyed
	}
	return b.equalsAny(pairs)
}

// A pairing is the two rows that an IN compares for one of its items, with their values spread out.
type pairing struct{ left, item []sql.Expression }

func (b *binder) listedPairs(left sql.Expression, items []sql.Expression) []pairing {
	pairs := make([]pairing, len(items))
	for i, item := range items {
		pairs[i].left, pairs[i].item = b.paired(left, item)
	}
	if len(items) == 1 { // which is a plain =
		return pairs
	}
	for place, first := range slices.Clone(pairs[0].left) {
		operands := []sql.Expression{first}
		for _, p := range pairs {
			operands = append(operands, p.item[place])
		}
		listed, err := scalar.Listed(b.ctx, "in", operands...)
		b.check(err)
		for i, both := range listed {
			pairs[i].left[place], pairs[i].item[place] = both[0], both[1]
		}
	}
	return pairs
}

// equalsAny makes a balanced tree, so that a long list is not a deep one.
func (b *binder) equalsAny(pairs []pairing) sql.Expression {
	if len(pairs) == 1 {
		return b.compare(sqlparser.EqualStr, rowOf(pairs[0].left), rowOf(pairs[0].item))
	}
	return expression.NewOr(b.equalsAny(pairs[:len(pairs)/2]), b.equalsAny(pairs[len(pairs)/2:]))
}

// keyedList returns nil unless the items are constants, and all compared in one way.
func (b *binder) keyedList(left sql.Expression, pairs []pairing) sql.Expression {
	if len(pairs) == 1 || b.plain && !scalar.Volatile(left) {
		return nil
	}
	in, rows := &exec.Any{Left: pairs[0].left}, make([][]sql.Expression, len(pairs))
	for i, p := range pairs {
		if rows[i] = slices.Clone(p.item); !slices.EqualFunc(p.left, in.Left, b.sameType) || exec.ReadsRow(rowOf(p.item)) || scalar.Volatile(rowOf(p.item)) {
			return nil
		}
		if i == 0 {
			in.Like, in.Orders = make([]sql.Expression, len(in.Left)), make([]scalar.Order, len(in.Left))
		}
		for j, value := range rows[i] {
			if value.Type(b.ctx) == types.Null {
				continue
			}
			c := b.equality(in.Left[j], value)
			if c.Converts(0) || in.Like[j] != nil && !c.Order.Equal(in.Orders[j]) {
				return nil
			}
			rows[i][j] = c.Operand(b.ctx, 1)
			in.Like[j], in.Orders[j] = rows[i][j], c.Order
		}
	}
	if slices.Contains(in.Like, nil) {
		return nil
	}
	return in.Among(b.frame, rows)
}

func (b *binder) sameType(x, y sql.Expression) bool { return x.Type(b.ctx).Equals(y.Type(b.ctx)) }

func (b *binder) equality(left, right sql.Expression) scalar.Comparison {
	c, err := scalar.Common(b.ctx, "=", left, right)
	b.check(err)
	return c
}

// anyOf binds left operator ANY (query).
func (b *binder) anyOf(s *scope, left sql.Expression, operator string, query *sqlparser.Subquery) sql.Expression {
	p, q := b.subquery(s, query.Select)
	in := &exec.Any{Operator: operator}
	in.Left, in.Like = b.paired(left, rowOf(q.like()))
	n, keyed := len(in.Left), operator == sqlparser.EqualStr && !b.plain
	pair, converted := make([]sql.Expression, 2*n), make([]sql.Expression, n)
	for i := range n {
		pair[i], pair[n+i] = exec.Operand(i, in.Left[i]), exec.Operand(n+i, in.Like[i])
		c := b.equality(in.Left[i], pair[n+i])
		converted[i], in.Orders, keyed = c.Operand(b.ctx, 0), append(in.Orders, c.Order), keyed && !c.Converts(1)
	}
	if keyed {
		in.Left = converted
	} else {
		in.Orders, in.Test = nil, b.compare(operator, rowOf(pair[:n]), rowOf(pair[n:]))
	}
	return in.From(p, !b.plain)
}

func (b *binder) subquery(s *scope, tree sqlparser.SelectStatement) (*exec.Subplan, *query) {
	inner := b.nested(s, true)
	q := b.query(inner, tree)
	b.subplans = append(b.subplans, subplan{inner.call, q})
	return inner.call, q
}

func unparenthesized(e sqlparser.Expr) sqlparser.Expr {
	if inner, ok := e.(*sqlparser.ParenExpr); ok {
		return unparenthesized(inner.Expr)
	}
	return e
}
