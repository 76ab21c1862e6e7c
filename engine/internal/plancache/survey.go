package plancache

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/sqlfuncs"
	"github.com/pkdb/pkdb/storage"
)

// A role is what a placeholder's place in a statement allows.
type role uint8

const (
	pinned role = iota
	// scaled is open to any value of one kind, with as many digits after the point.
	scaled
	// typed is open to any value of one kind.
	typed
	// free is open to any value.
	free
)

// aggregates are those whose results depend on their rows alone.
var aggregates = strings.Fields("any_value avg count max min sum")

// isFoldable reports whether the planner may evaluate a function once and for all.
func isFoldable(name string) bool {
	f := scalar.Callable(name)
	return f != nil && f.Varies == scalar.Never || slices.Contains(aggregates, name)
}

func isSpatialFunction(name string) bool {
	_, ours := sqlfuncs.Lookup(name)
	return ours
}

// clocks may stand only where the planner folds nothing.
var clocks = strings.Fields("now current_timestamp utc_timestamp")

// A surveyor walks a statement, and gives up on any syntax that it does not know.
type surveyor struct {
	table func(sqlparser.TableName) *storage.Table
	// lifted is set if the placeholders were literals in the client's text.
	lifted bool
	roles  []role
	found  int
	// open is the role of an open placeholder in the clause being walked.
	open role
	// assigning is set in the values of INSERT and UPDATE.
	assigning bool
	// nested is set within a subquery.
	nested bool
	// opened lists the open placeholders, in the order of the walk.
	opened []int
	// least is the lowest placeholder of the outer query's present column.
	least      int
	headings   []heading
	repeatable []int
}

// maxRepeatable bounds the search for equal values, which is quadratic.
const maxRepeatable = 128

// Survey returns the template of a parsed statement with n placeholders, or nil
// if its plans cannot be reused. It accepts a SELECT, INSERT ... VALUES, UPDATE or
// DELETE with no view, window, set operation, variable or changeable function. A
// placeholder is open if it is an argument of a spatial function, is compared with
// a column or a function, also in a list, is assigned to a column, or is in a formula of doubles.
//
// lifted is the statement's text if it came from [Lift], and table finds base tables.
func Survey(statement sqlparser.Statement, n int, lifted string, table func(sqlparser.TableName) *storage.Table) *Template {
	s := surveyor{table: table, lifted: lifted != "", roles: make([]role, n), open: typed}
	if !s.statement(statement) || s.found != n {
		return nil
	}
	slices.Sort(s.repeatable)
	s.repeatable = slices.Compact(s.repeatable)
	return &Template{roles: s.roles, lifted: lifted, headings: s.headings, repeatable: s.repeatable[:min(len(s.repeatable), maxRepeatable)]}
}

func (s *surveyor) statement(statement sqlparser.Statement) bool {
	switch n := statement.(type) {
	case *sqlparser.Select:
		return n.Into == nil && n.With == nil && n.Window == nil && !n.QueryOpts.SQLCalcFoundRows && s.from(n.From) && s.where(n.Where) && s.results(n)
	case *sqlparser.Update:
		return n.With == nil && n.Returning == nil && s.from(n.TableExprs) && s.choice(n.Where, n.OrderBy, n.Limit) && s.assignments(n.Exprs)
	case *sqlparser.Delete:
		return n.With == nil && n.Returning == nil && n.Targets == nil && s.from(n.TableExprs) && s.choice(n.Where, n.OrderBy, n.Limit)
	case *sqlparser.Insert:
		return n.With == nil && n.Returning == nil && s.insert(n)
	}
	return false
}

// results surveys the clauses of a query that come after its WHERE.
func (s *surveyor) results(n *sqlparser.Select) bool {
	earlier := len(s.opened)
	known := all(n.SelectExprs, s.column) && all(n.GroupBy, s.closed) && s.choice(n.Having, n.OrderBy, n.Limit)
	if n.GroupBy != nil || n.QueryOpts.Distinct {
		s.repeatable = append(s.repeatable, s.opened[earlier:]...)
	}
	return known
}

func all[S ~[]E, E any](list S, accept func(E) bool) bool {
	return !slices.ContainsFunc(list, func(e E) bool { return !accept(e) })
}

func (s *surveyor) from(from sqlparser.TableExprs) bool {
	return len(from) > 0 && all(from, s.source)
}

func (s *surveyor) source(source sqlparser.TableExpr) bool {
	switch n := source.(type) {
	case *sqlparser.AliasedTableExpr:
		if derived, ok := n.Expr.(*sqlparser.Subquery); ok {
			return s.subquery(derived)
		}
		name, named := n.Expr.(sqlparser.TableName)
		return named && n.AsOf == nil && s.table(name) != nil
	case *sqlparser.JoinTableExpr:
		return s.source(n.LeftExpr) && s.source(n.RightExpr) && s.closed(n.Condition.On)
	case *sqlparser.ParenTableExpr:
		return s.from(n.Exprs)
	case *sqlparser.TableFuncExpr:
		const tableIndexAndK = 3
		return strings.EqualFold(n.Name, "knn") && s.arguments(n.Exprs, tableIndexAndK)
	}
	return false
}

func (s *surveyor) subquery(n *sqlparser.Subquery) bool {
	defer func(open role, assigning, nested bool) { s.open, s.assigning, s.nested = open, assigning, nested }(s.open, s.assigning, s.nested)
	s.open, s.assigning, s.nested = min(s.open, typed), false, true
	return s.statement(n.Select)
}

// column surveys a result column. If it has no alias, then its text, literals and all, is its name.
// That of a subquery may be used round it, so there the literals are pinned.
func (s *surveyor) column(column sqlparser.SelectExpr) bool {
	n, isExpr := column.(*sqlparser.AliasedExpr)
	if !isExpr || !s.lifted || !n.As.IsEmpty() {
		return s.argument(column, false)
	}
	if s.nested || n.InputExpression == "" {
		defer func(open role) { s.open = open }(s.open)
		s.open = pinned
	}
	earlier := len(s.opened)
	if !s.nested {
		s.least = len(s.roles)
	}
	known := s.argument(column, false)
	if len(s.opened) > earlier {
		s.headings = append(s.headings, heading{n.InputExpression, s.least})
	}
	return known
}

func (s *surveyor) where(n *sqlparser.Where) bool { return n == nil || s.closed(n.Expr) }

func (s *surveyor) choice(where *sqlparser.Where, order sqlparser.OrderBy, limit *sqlparser.Limit) bool {
	return s.where(where) && all(order, func(key *sqlparser.Order) bool { return s.closed(key.Expr) }) &&
		(limit == nil || s.closed(limit.Offset) && s.closed(limit.Rowcount))
}

func (s *surveyor) assignments(list sqlparser.AssignmentExprs) bool {
	s.assigning = true
	return all(list, func(n *sqlparser.AssignmentExpr) bool { return s.expr(n.Expr, true) })
}

func (s *surveyor) insert(n *sqlparser.Insert) bool {
	rows, listed := n.Rows.(*sqlparser.AliasedValues)
	table := s.table(n.Table)
	if !listed || table == nil || !s.assignments(sqlparser.AssignmentExprs(n.OnDup)) {
		return false
	}
	if n.OnDup == nil {
		s.open = free
	}
	return all(rows.Values, func(row sqlparser.ValTuple) bool {
		return all(row, func(e sqlparser.Expr) bool { return s.expr(e, true) })
	})
}

func (s *surveyor) closed(e sqlparser.Expr) bool { return s.expr(e, false) }

// expr surveys e, which is open if it is a placeholder and isOpen is set.
func (s *surveyor) expr(e sqlparser.Expr, isOpen bool) bool {
	switch n := e.(type) {
	case nil, *sqlparser.NullVal, sqlparser.BoolVal, *sqlparser.Default, *sqlparser.ValuesFuncExpr:
		return true
	case *sqlparser.SQLVal:
		return n.Type != sqlparser.ValArg || s.placeholder(n, isOpen)
	case *sqlparser.ColName:
		// One with a question mark might find a heading, which in the client's text has none.
		return !strings.HasPrefix(n.Name.String(), "@") && !strings.HasPrefix(n.Qualifier.Name.String(), "@") && !strings.Contains(n.Name.String(), "?")
	case *sqlparser.ParenExpr:
		return s.closed(n.Expr)
	case *sqlparser.NotExpr:
		return s.closed(n.Expr)
	case *sqlparser.IsExpr:
		return s.closed(n.Expr)
	case *sqlparser.UnaryExpr:
		return n.Operator == sqlparser.UMinusStr && s.expr(n.Expr, isOpen && isCastToDouble(n.Expr))
	case *sqlparser.AndExpr:
		return s.closed(n.Left) && s.closed(n.Right)
	case *sqlparser.OrExpr:
		return s.closed(n.Left) && s.closed(n.Right)
	case *sqlparser.BinaryExpr:
		if isDouble(n, false) {
			return s.asDouble(n)
		}
		return s.closed(n.Left) && s.closed(n.Right)
	case *sqlparser.ConvertExpr:
		return s.expr(n.Expr, isOpen && isCastToDouble(n))
	case *sqlparser.CaseExpr:
		return s.closed(n.Expr) && s.closed(n.Else) && all(n.Whens, func(w *sqlparser.When) bool { return s.closed(w.Cond) && s.closed(w.Val) })
	case *sqlparser.ExtractFuncExpr:
		return s.closed(n.Expr)
	case sqlparser.ValTuple:
		return all(n, s.closed)
	case *sqlparser.RangeCond:
		return s.closed(n.Left) && s.expr(n.From, isOperand(n.Left)) && s.expr(n.To, isOperand(n.Left))
	case *sqlparser.ComparisonExpr:
		if n.Operator == sqlparser.InStr || n.Operator == sqlparser.NotInStr {
			if list, ok := n.Right.(sqlparser.ValTuple); ok && isOperand(n.Left) {
				return s.closed(n.Left) && all(list, func(e sqlparser.Expr) bool { return s.expr(e, true) })
			}
			return s.closed(n.Left) && s.closed(n.Right)
		}
		if n.Operator == sqlparser.LikeStr || n.Operator == sqlparser.NotLikeStr {
			return s.closed(n.Left) && s.closed(n.Right) && s.closed(n.Escape)
		}
		if left, ok := n.Left.(sqlparser.ValTuple); ok && all(left, isOperand) {
			right, ok := n.Right.(sqlparser.ValTuple)
			return ok && all(left, s.closed) && all(right, func(e sqlparser.Expr) bool { return s.expr(e, true) })
		}
		return slices.Contains(comparisons, n.Operator) && s.expr(n.Left, isOperand(n.Right)) && s.expr(n.Right, isOperand(n.Left))
	case *sqlparser.Subquery:
		return s.subquery(n)
	case *sqlparser.ExistsExpr:
		return s.subquery(n.Subquery)
	case *sqlparser.FuncExpr:
		return n.Over == nil && n.Qualifier.IsEmpty() && s.call(n.Name.Lowered(), n.Exprs)
	}
	return false
}

var comparisons = []string{
	sqlparser.EqualStr, sqlparser.NotEqualStr,
	sqlparser.LessThanStr, sqlparser.LessEqualStr, sqlparser.GreaterThanStr, sqlparser.GreaterEqualStr,
}

func isOperand(e sqlparser.Expr) bool {
	switch e.(type) {
	case *sqlparser.ColName, *sqlparser.FuncExpr:
		return true
	}
	return isDouble(e, false)
}

func (s *surveyor) call(name string, args sqlparser.SelectExprs) bool {
	if slices.Contains(ofDoubles, name) {
		return all(args, func(arg sqlparser.SelectExpr) bool {
			n, isExpr := arg.(*sqlparser.AliasedExpr)
			return isExpr && s.asDouble(n.Expr)
		})
	}
	if isSpatialFunction(name) {
		return s.arguments(args, 0)
	}
	return (isFoldable(name) || s.assigning && slices.Contains(clocks, name)) && s.arguments(args, len(args))
}

// arguments surveys those of a call, which are open from firstOpen on.
func (s *surveyor) arguments(args sqlparser.SelectExprs, firstOpen int) bool {
	for i, arg := range args {
		if !s.argument(arg, i >= firstOpen) {
			return false
		}
	}
	return true
}

func (s *surveyor) argument(arg sqlparser.SelectExpr, isOpen bool) bool {
	if n, isExpr := arg.(*sqlparser.AliasedExpr); isExpr {
		return s.expr(n.Expr, isOpen)
	}
	_, isStar := arg.(*sqlparser.StarExpr)
	return isStar
}

func (s *surveyor) placeholder(n *sqlparser.SQLVal, isOpen bool) bool {
	number, err := strconv.Atoi(strings.TrimPrefix(string(n.Val), ":v"))
	if err != nil || number < 1 || number > len(s.roles) {
		return false
	}
	s.found, s.least = s.found+1, min(s.least, number-1)
	if isOpen && s.open != pinned {
		s.roles[number-1], s.opened = s.open, append(s.opened, number-1)
	}
	return true
}
