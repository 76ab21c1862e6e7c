package bound

import (
	"math/bits"

	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/timetype"
	"github.com/pkdb/pkdb/storage"
)

// Condition compiles a filter. Any part that is not understood may be true,
// false or NULL.
func (c *Compiler) Condition(t Term) *Expr {
	if c.budget--; c.budget < 0 {
		return opaque
	}
	var e *Expr
	switch t = t.Resolve(); t.Expr.(type) {
	case *expression.And:
		e = And(c.Condition(t.Child(0)), c.Condition(t.Child(1)))
	case *expression.Or:
		x, y := c.Condition(t.Child(0)), c.Condition(t.Child(1))
		e = not(And(not(x), not(y)))
		e.Selective = e.Selective && (x.Selective || x.Complete) && (y.Selective || y.Complete)
	case *expression.Not:
		e = not(c.Condition(t.Child(0)))
		e.Selective = e.Selective && e.Complete
	default:
		if types.IsInteger(t.Expr.Type(c.ctx)) {
			e = c.number(t)
		}
	}
	if e == nil {
		return opaque
	}
	return e
}

var opaque = &Expr{Bind: func(*Env) Func { return fixed(anyTruth) }}

// And returns the conjunction of two conditions, of which x may be nil. As in
// a filter, y is not evaluated, and cannot fail, where x is false.
func And(x, y *Expr) *Expr {
	if x == nil {
		return y
	}
	e := derive(func(env *Env) Func {
		left, right := x.Bind(env), y.Bind(env)
		return func(cell *Cell) Values {
			a := left(cell)
			if !a.mayBeTrue() && !a.Null {
				return a
			}
			b := right(cell)
			v := truth(a.mayBeTrue() && b.mayBeTrue(), a.mayBeFalse() || b.mayBeFalse())
			v.Null = a.Null && (b.Null || b.mayBeTrue()) || b.Null && a.mayBeTrue()
			v.Fail = a.Fail || b.Fail
			return v
		}
	}, x, y)
	e.faithful = true
	return e
}

// mapped returns f of the outcomes of x, which may be nil.
func mapped(x *Expr, f func(Values) Values) *Expr {
	return derive(func(env *Env) Func {
		operand := x.Bind(env)
		return func(cell *Cell) Values { return f(operand(cell)) }
	}, x)
}

func not(x *Expr) *Expr {
	return mapped(x, func(v Values) Values { return truth(v.mayBeFalse(), v.mayBeTrue()).inherit(v) })
}

func (c *Compiler) isNull(t Term) *Expr {
	var e *Expr
	if dim, _ := c.dim(t); dim >= 0 {
		f := func(cell *Cell) Values { return truth(cell.Unplaced, !cell.Unplaced || cell.Null != dim) }
		e = &Expr{Bind: func(*Env) Func { return f }, Complete: true}
	} else if e = mapped(c.number(t), func(v Values) Values {
		is := truth(v.Null, v.HasNumbers())
		is.Fail = v.Fail
		return is
	}); e != nil {
		e.Selective, e.Dims = false, 0
	}
	return e
}

// isTrue compiles IS TRUE, or else IS FALSE.
func (c *Compiler) isTrue(t Term, wanted bool) *Expr {
	x := c.Condition(t)
	if !x.Complete {
		return nil
	}
	if !wanted {
		x = not(x)
	}
	return mapped(x, func(v Values) Values {
		is := truth(v.mayBeTrue(), v.mayBeFalse() || v.Null)
		is.Fail = v.Fail
		return is
	})
}

func (c *Compiler) between(t Term) *Expr {
	limits, ok := scalar.Limits(c.ctx, t.Expr.Children())
	if !ok {
		return nil
	}
	if x, from, to := c.number(t.Child(0)), c.number(t.Child(1)), c.number(t.Child(2)); x != nil && from != nil && to != nil && !x.isAxis && types.Float64.Equals(t.Child(0).Expr.Type(c.ctx)) {
		return betweenNumbers(x, from, to)
	}
	if e := c.Condition(Term{expression.NewAnd(limits[0], limits[1]), t.Frame}); e.Complete || e.Selective {
		return e
	}
	return nil
}

// betweenNumbers bounds x once for both its limits, since it may be a long formula.
func betweenNumbers(x, from, to *Expr) *Expr {
	return derive(func(env *Env) Func {
		var v Values
		operand, kept := x.Bind(env), *x
		kept.Bind = func(*Env) Func { return func(*Cell) Values { return v } }
		test := And(compare(&kept, from, scalar.Relations[">="]), compare(&kept, to, scalar.Relations["<="])).Bind(env)
		return func(cell *Cell) Values {
			v = operand(cell)
			return test(cell)
		}
	}, x, from, to)
}

func (c *Compiler) comparison(t Term, r scalar.Relation) *Expr {
	left, right := t.Child(0), t.Child(1)
	x, y := c.instants(left, right)
	if x == nil {
		y, x = c.instants(right, left)
	}
	leftType, rightType := left.Expr.Type(c.ctx), right.Expr.Type(c.ctx)
	if x == nil && (isNumeric(leftType) || isNumeric(rightType)) {
		x, y = c.number(left), c.number(right)
		x, y = c.limit(left, x, y), c.limit(right, y, x)
	}
	if x == nil || y == nil {
		return nil
	}
	return compare(x, y, r)
}

func compare(x, y *Expr, r scalar.Relation) *Expr {
	faithful := x.faithful && y.faithful
	outcomes := func(a, b geo.Span) Values {
		less, equal, greater := a.Lo < b.Hi, a.Lo <= b.Hi && b.Lo <= a.Hi, a.Hi > b.Lo
		if equal && !(faithful && (within(a, 1<<53-1) || within(b, 1<<53-1))) {
			less, greater = true, true
		}
		return truth(less && r.Less || equal && r.Equal || greater && r.Greater,
			less && !r.Less || equal && !r.Equal || greater && !r.Greater)
	}
	if !x.isAxis {
		x = hinting(x, y, r.Greater, r.Less)
	} else {
		y = hinting(y, x, r.Less, r.Greater)
	}
	e := combine(x, y, outcomes)
	e.faithful = true
	return e
}

// limit returns one side of a comparison, as compiled. If that is nil, and the other side is
// worth searching by, it makes do with what the table's columns may hold at all.
func (c *Compiler) limit(t Term, compiled, other *Expr) *Expr {
	if compiled != nil || other == nil || !other.Selective || c.roughly {
		return compiled
	}
	c.roughly = true
	defer func() { c.roughly = false }()
	return c.number(t)
}

// hinting returns limit, which also narrows the hint if it is a constant that an
// indexed column is compared with. The column may be below it, or above it.
func hinting(limit, column *Expr, below, above bool) *Expr {
	if !column.isAxis || !limit.isConstant {
		return limit
	}
	return derive(func(env *Env) Func {
		f := limit.Bind(env)
		s := f(nil).Span
		if below {
			s.Lo = wholeLine.Lo
		}
		if above {
			s.Hi = wholeLine.Hi
		}
		env.hint(bits.TrailingZeros16(column.Dims), s)
		return f
	}, limit)
}

// instants compiles the two sides of a comparison of an indexed date or time
// with a constant, or returns nils.
func (c *Compiler) instants(column, limit Term) (x, y *Expr) {
	dim, typ := c.dim(column)
	if dim < 0 || !types.IsTime(typ) && !timetype.Is(typ) {
		return nil, nil
	}
	limitType := limit.Expr.Type(c.ctx)
	limit = limit.Resolve()
	if y = given(limit); y == nil || scalar.IsTemporal(limitType) && timetype.Is(limitType) != timetype.Is(typ) {
		return nil, nil
	}
	convert := scalar.Converter(limitType, types.DatetimeMaxPrecision)
	if timetype.Is(typ) {
		convert = scalar.Converter(limitType, types.Time)
	}
	y.faithful = true
	y.Bind = func(env *Env) Func {
		v, err := env.evaluate(limit)
		if v == nil && err == nil {
			return fixed(null)
		}
		if err == nil && !isNumeric(limitType) {
			if v, err = convert(env.Ctx, v); err == nil {
				if at, ok := storage.Coordinate(v); ok {
					return fixed(exactly(at))
				}
			}
		}
		return fixed(anything)
	}
	return axis(dim), y
}
