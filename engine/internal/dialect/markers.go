package dialect

import (
	"bytes"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// What vitess's tree has no place for arrives as a call of a private function.
// Each name has a space in it, so nobody calls one by accident.
const (
	// All and Any are the right operand of x op ALL (query), and of ANY or SOME.
	// Their argument is the Subquery.
	All = "pkdb all"
	Any = "pkdb any"
	// Assign is @x := e. Its arguments are the ColName @x, and e.
	Assign = "pkdb assign"
	// Rollup is the last item of a GROUP BY that is WITH ROLLUP. It has no arguments.
	Rollup = "pkdb rollup"
	// MemberOf is x MEMBER OF (array), with those two arguments.
	MemberOf = "pkdb member of"
	// collect is a last argument that makes MAX stand for ST_Collect, which vitess gives no window.
	collect = "pkdb collect"
)

// Parenthesized is the alias in SELECT * FROM (query) AS alias, which stands for a
// query whose parentheses keep its own clauses apart from those around it.
const Parenthesized = "pkdb parenthesized"

// Ignore is among the Comments of a DELETE IGNORE.
const Ignore = "/* pkdb ignore */"

// discarded is the variable that takes the values of a DO.
const discarded = "@pkdb discarded"

// fraction begins the text of an INTERVAL that stands for a number, where vitess takes
// only a whole one.
const fraction = "pkdb number "

// Distance returns how far a bound of a RANGE frame lies from the current row.
func Distance(bound *sqlparser.FrameBound) sqlparser.Expr {
	if interval, ok := bound.Expr.(*sqlparser.IntervalExpr); ok {
		if text, ok := interval.Expr.(*sqlparser.SQLVal); ok && bytes.HasPrefix(text.Val, []byte(fraction)) {
			return sqlparser.NewFloatVal(text.Val[len(fraction):])
		}
	}
	return bound.Expr
}

// Windowed returns a call that has a window as it was written.
func Windowed(e *sqlparser.FuncExpr) *sqlparser.FuncExpr {
	last := len(e.Exprs) - 1
	if last < 1 {
		return e
	}
	arg, ok := e.Exprs[last].(*sqlparser.AliasedExpr)
	if !ok {
		return e
	}
	if marker, ok := arg.Expr.(*sqlparser.FuncExpr); !ok || marker.Name.Lowered() != collect {
		return e
	}
	written := *e
	written.Name, written.Exprs = sqlparser.NewColIdent("st_collect"), e.Exprs[:last]
	return &written
}
