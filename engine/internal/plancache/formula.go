package plancache

import (
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// The type of arithmetic depends on the digits of its literals. But a distance that is written out
// by hand is a double whatever those are, and so one plan can serve it from any centre.

// ofDoubles are the functions that take and give doubles.
var ofDoubles = strings.Fields("acos asin atan atan2 cos degrees exp ln pow power radians sin sqrt tan")

// isDouble reports whether e is sure to be one. PI() is shown with fixed digits, which are
// then part of the type, and so it counts only if the value alone matters.
func isDouble(e sqlparser.Expr, byValue bool) bool {
	switch n := e.(type) {
	case *sqlparser.ParenExpr:
		return isDouble(n.Expr, byValue)
	case *sqlparser.BinaryExpr:
		return isArithmetic(n) && (isDouble(n.Left, byValue) || isDouble(n.Right, byValue))
	case *sqlparser.ConvertExpr:
		return isCastToDouble(n)
	case *sqlparser.FuncExpr:
		name := n.Name.Lowered()
		return n.Qualifier.IsEmpty() && (slices.Contains(ofDoubles, name) || byValue && name == "pi")
	}
	return false
}

// isCastToDouble recognises how Vitess passes on a literal such as 1e3.
func isCastToDouble(e sqlparser.Expr) bool {
	n, ok := e.(*sqlparser.ConvertExpr)
	return ok && strings.EqualFold(n.Type.Type, "double")
}

func isArithmetic(n *sqlparser.BinaryExpr) bool {
	return len(n.Operator) == 1 && strings.Contains("+-*/", n.Operator)
}

// asDouble surveys e, whose value is made a double. A sum of exact numbers has the same value
// whatever their types, but a product or a quotient may be rounded to its type's digits.
func (s *surveyor) asDouble(e sqlparser.Expr) bool {
	switch n := e.(type) {
	case *sqlparser.ParenExpr:
		return s.asDouble(n.Expr)
	case *sqlparser.BinaryExpr:
		if n.Operator != sqlparser.PlusStr && n.Operator != sqlparser.MinusStr && !isDouble(n, true) {
			defer func(open role) { s.open = open }(s.open)
			s.open = min(s.open, scaled)
		}
		if isArithmetic(n) {
			return s.asDouble(n.Left) && s.asDouble(n.Right)
		}
	}
	return s.expr(e, true)
}
