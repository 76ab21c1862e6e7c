package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Listed returns the operands of an IN or a CASE so that they can be compared in pairs, the first
// with each of the others, as = would not: the strings all get one collation, a constant that is
// no date is not refused, a date is not taken for its year, and doubles have no Margins.
func Listed(ctx *sql.Context, operation string, operands ...sql.Expression) (pairs [][2]sql.Expression, _ error) {
	isString := func(e sql.Expression) bool {
		_, collated := e.Type(ctx).(sql.TypeWithCollation)
		return collated
	}
	first := operands[0]
	collation, conflict := MixToCompare(ctx, operation, operands...)
	for _, e := range operands[1:] {
		pair := [2]sql.Expression{first, e}
		switch c, err := Common(ctx, operation, first, e); {
		case isString(first) && isString(e) && conflict != nil:
			return nil, conflict
		case isString(first) && isString(e):
			if err != nil || !c.Order.Equal(textOrder(collation)) {
				pair[1] = collated(ctx, e, collation)
			}
		case err != nil:
		case (NumberOf(ctx, first).Fixed || NumberOf(ctx, e).Fixed) && isNumeric(e.Type(ctx)):
			pair[1] = Convert(ctx, e, types.Float64)
		case c.Order.class == classTime:
			for side, operand := range pair {
				if isString(operand) && IsFixed(operand) {
					pair[side] = c.Operand(ctx, side)
				}
			}
		case operation == "in" && isYearAndDate(first.Type(ctx), e.Type(ctx)):
			pair = [2]sql.Expression{c.Operand(ctx, 0), c.Operand(ctx, 1)}
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// collated returns a string that insists on a collation.
func collated(ctx *sql.Context, e sql.Expression, collation sql.CollationID) sql.Expression {
	return implicit(func(ctx *sql.Context, e sql.Expression) Binding {
		typ := types.CreateLongText(collation)
		return Binding{Type: typ, Derivation: Explicit, Eval: Converting(ctx, e, typ)}
	})(ctx, e)
}

func isYearAndDate(a, b sql.Type) bool {
	return types.IsYear(a) && types.IsTime(b) || types.IsTime(a) && types.IsYear(b)
}
