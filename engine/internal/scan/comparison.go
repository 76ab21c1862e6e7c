package scan

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func (c *compiler) comparison(t bound.Term, call *scalar.Call) condition {
	if call.Function.Name == "between" {
		limits, ok := scalar.Limits(c.ctx, call.Args)
		if !ok {
			return nil
		}
		return joined(c.condition(bound.Term{Expr: limits[0], Frame: t.Frame}), c.condition(bound.Term{Expr: limits[1], Frame: t.Frame}), isFalse)
	}
	relation, compares := scalar.Relations[call.Function.Name]
	if !compares {
		return nil
	}
	for side := range 2 {
		field, column := c.column(t.Child(side))
		if field == nil || !isConstant(t.Child(1-side)) || types.IsJSON(call.Args[1-side].Type(c.ctx)) {
			continue
		}
		if side == 1 {
			relation.Less, relation.Greater = relation.Greater, relation.Less
		}
		if m := rulerOf(c.def, column); m != nil {
			return c.interval(t, call, m, field, relation)
		}
		return c.stringComparison(call, side, column, relation)
	}
	return nil
}

// interval is for a column that has a ruler. The values that a comparison keeps lie together
// on that, so their ends can be found by bisection.
func (c *compiler) interval(t bound.Term, call *scalar.Call, m *ruler, field *expression.GetField, keeps scalar.Relation) condition {
	if !keeps.Less && !keeps.Greater {
		var ends [2]condition
		for i, operator := range [...]string{"<=", ">="} {
			end, err := scalar.Lookup(operator).Call(c.ctx, call.Args...)
			if err != nil {
				return nil
			}
			ends[i] = c.comparison(bound.Term{Expr: end, Frame: t.Frame}, end.(*scalar.Call))
		}
		return joined(ends[0], ends[1], isFalse)
	}
	return func(run *run) test {
		ask := run.asker(call, t, field)
		// What holds for the marks below edge does not for the rest.
		below, above := verdictOf(keeps.Less), verdictOf(keeps.Greater)
		edge, end := m.least, m.most+1
		for edge < end {
			middle := edge + int64(uint64(end-edge)/2)
			switch v := ask(m.value(run.ctx, middle)); v {
			case below:
				edge = middle + 1
			case above:
				end = middle
			default:
				return always(inDoubt)
			}
		}
		return func(r *row) verdict {
			if r.cells[m.column] == nil {
				return isNull
			}
			switch n, ok := m.mark(r); {
			case ok && n+m.slack < edge:
				return below
			case ok && n-m.slack >= edge:
				return above
			}
			return inDoubt
		}
	}
}

func (c *compiler) isString(column int) bool {
	return types.IsText(c.def.Columns[column].Type) && c.def.Columns[column].Type.Type() != sqltypes.Vector
}

func (c *compiler) stringComparison(call *scalar.Call, side, column int, keeps scalar.Relation) condition {
	common, err := scalar.Common(c.ctx, call.Function.Name, call.Args...)
	if err != nil || !c.isString(column) || common.Converts(side) || !common.Order.OfStrings() {
		return nil
	}
	constant, verdicts := common.Operand(c.ctx, 1-side), [...]verdict{verdictOf(keeps.Less), verdictOf(keeps.Equal), verdictOf(keeps.Greater)}
	return func(run *run) test {
		v, err := constant.Eval(run.ctx, run.known)
		if raw, ok := v.([]byte); ok {
			v = string(raw)
		}
		other, ok := v.(string)
		if !ok || !run.quiet(err) {
			return always(inDoubt)
		}
		return unlessNull(column, func(r *row) verdict { return verdicts[1+common.Order.CompareStrings(r.text(column), other)] })
	}
}

func (c *compiler) like(t bound.Term, like *scalar.Like) condition {
	field, column := c.column(t.Child(0))
	if field == nil || !c.isString(column) || !isConstant(t.Child(1)) || !isConstant(t.Child(2)) {
		return nil
	}
	return func(run *run) test {
		matches, err := like.Matcher(run.ctx, run.known)
		if matches == nil || !run.quiet(err) {
			return always(inDoubt)
		}
		return unlessNull(column, func(r *row) verdict { return verdictOf(matches(r.text(column))) })
	}
}

func (c *compiler) list(t bound.Term, in *exec.Any) condition {
	field, column := c.column(t.Child(0))
	if field == nil || slices.ContainsFunc(in.Children()[1:], func(e sql.Expression) bool { return !isConstant(bound.Term{Expr: e, Frame: t.Frame}) }) || scalar.Volatile(t.Expr) {
		return nil
	}
	order, m := in.Orders[0], rulerOf(c.def, column)
	integers := m != nil && m.isInteger() && order.OfExactNumbers()
	if !integers && (!c.isString(column) || !order.OfStrings()) {
		return nil
	}
	return func(run *run) test {
		keys, hasNull, err := in.Keys(run.ctx, run.known)
		if len(keys) == 0 || !run.quiet(err) {
			return always(inDoubt)
		}
		absent := isFalse
		if hasNull {
			absent = isNull
		}
		return unlessNull(column, func(r *row) verdict {
			if !integers {
				r.key = order.AppendString(r.key[:0], r.text(column))
			} else if n, ok := m.mark(r); ok {
				r.key = order.AppendInteger(run.ctx, r.key[:0], n)
			} else {
				return inDoubt
			}
			if _, found := keys[string(r.key)]; found {
				return isTrue
			}
			return absent
		})
	}
}
