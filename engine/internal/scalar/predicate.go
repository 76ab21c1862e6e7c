package scalar

import (
	"cmp"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A Relation says for which orders of its operands a comparison is true.
type Relation struct{ Less, Equal, Greater bool }

// Relations has those of the operators that are NULL where an operand is. != is NOT =.
var Relations = map[string]Relation{
	"<": {Less: true}, "<=": {Less: true, Equal: true}, "=": {Equal: true}, ">=": {Equal: true, Greater: true}, ">": {Greater: true},
}

func (r Relation) holds(order int) bool {
	return order < 0 && r.Less || order == 0 && r.Equal || order > 0 && r.Greater
}

func init() {
	for name, r := range Relations {
		Define(comparing(name, 2, NullIfAnyIs, Infix(name), func(c comparator) Evaluator { return c.related(r) }))
	}
	Define(
		comparing("<=>", 2, NullNever, Infix("<=>"), comparator.alike),
		comparing("between", 3, NullIfAnyIs, func(args []sql.Expression) string {
			return fmt.Sprintf("(%v BETWEEN %v AND %v)", args[0], args[1], args[2])
		}, comparator.between),
	)
}

func comparing(name string, operands int, nulls Nulls, spell func([]sql.Expression) string, evaluator func(comparator) Evaluator) Function {
	return Function{Name: name, Min: operands, Max: operands, Print: spell, Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
		c, err := Common(ctx, name, args...)
		if err != nil {
			return Binding{}, err
		}
		return Binding{Type: types.Boolean, Nulls: nulls, Eval: evaluator(c.comparator(ctx))}, nil
	}}
}

// Limits returns x BETWEEN a AND b as x >= a and x <= b. It reports false if either would
// then be compared in some other way than all three are.
func Limits(ctx *sql.Context, between []sql.Expression) (limits [2]sql.Expression, ok bool) {
	all, err := Common(ctx, "between", between...)
	for i, operator := range [...]string{">=", "<="} {
		if types.IsYear(between[1+i].Type(ctx)) && IsFixed(between[0]) {
			return limits, false
		}
		pair, pairErr := Common(ctx, operator, between[0], between[1+i])
		if err != nil || pairErr != nil || !pair.Order.Equal(all.Order) || pair.Converts(0) != all.Converts(0) || pair.Converts(1) != all.Converts(1+i) {
			return limits, false
		}
		limits[i], err = Lookup(operator).Call(ctx, between[0], between[1+i])
	}
	return limits, err == nil
}

// A comparator makes the evaluators of the operators, for one Go type of operands.
type comparator interface {
	related(Relation) Evaluator
	alike() Evaluator
	between() Evaluator
}

func (c Comparison) comparator(ctx *sql.Context) comparator {
	operands, integers := make([]sql.Expression, len(c.operands)), c.Order.class == classExact
	for i := range operands {
		operands[i] = c.Operand(ctx, i)
		integers = integers && types.IsInteger(operands[i].Type(ctx))
	}
	switch {
	case integers:
		return comparatorOf(ctx, operands, Integers, func(_ *sql.Context, a, b Integer) (int, error) { return a.Compare(b), nil })
	case c.Order.class == classFloat:
		return comparatorOf(ctx, operands, Floats, func(_ *sql.Context, a, b float64) (int, error) { return cmp.Compare(a, b), nil })
	}
	return comparatorOf(ctx, operands, Values, c.Order.Compare)
}

type typedComparator[T any] struct {
	read    []Reader[T]
	compare func(*sql.Context, T, T) (int, error)
}

func comparatorOf[T any](ctx *sql.Context, operands []sql.Expression, reader func(*sql.Context, sql.Expression) Reader[T], compare func(*sql.Context, T, T) (int, error)) comparator {
	return typedComparator[T]{ReadEach(ctx, operands, reader), compare}
}

func (c typedComparator[T]) related(r Relation) Evaluator {
	return Apply2(c.read[0], c.read[1], func(ctx *sql.Context, a, b T) (any, error) {
		order, err := c.compare(ctx, a, b)
		return r.holds(order), err
	})
}

func (c typedComparator[T]) alike() Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		a, hasA, err := c.read[0](ctx, row)
		if err != nil {
			return nil, err
		}
		b, hasB, err := c.read[1](ctx, row)
		if !hasA || !hasB {
			return hasA == hasB, err
		}
		order, err := c.compare(ctx, a, b)
		return order == 0, err
	}
}

func (c typedComparator[T]) between() Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		x, ok, err := c.read[0](ctx, row)
		if !ok {
			return nil, err
		}
		var outcome any = true
		for i, outside := range [...]Relation{{Less: true}, {Greater: true}} {
			limit, ok, err := c.read[1+i](ctx, row)
			if err != nil {
				return nil, err
			}
			if !ok {
				outcome = nil
			} else if order, err := c.compare(ctx, x, limit); outside.holds(order) || err != nil {
				return false, err
			}
		}
		return outcome, nil
	}
}
