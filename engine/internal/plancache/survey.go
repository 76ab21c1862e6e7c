package plancache

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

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

// foldable are the functions, beside the spatial ones, that the planner may
// evaluate once and for all: they depend on their arguments alone.
var foldable = strings.Fields(`abs acos asin atan atan2 avg ceil ceiling coalesce concat cos count degrees exp floor
	greatest if ifnull isnull least left ln log lower max min mod pi pow power radians round sin sqrt sum tan truncate upper`)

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
}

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
	return &Template{roles: s.roles, lifted: lifted}
}

func (s *surveyor) statement(statement sqlparser.Statement) bool {
	switch n := statement.(type) {
	case *sqlparser.Select:
		return n.Into == nil && n.With == nil && n.Window == nil && all(n.GroupBy, s.closed) && !n.QueryOpts.SQLCalcFoundRows &&
			s.from(n.From) && all(n.SelectExprs, s.column) && s.where(n.Having) && s.choice(n.Where, n.OrderBy, n.Limit)
	case *sqlparser.Update:
		return n.With == nil && n.Returning == nil && s.from(n.TableExprs) && s.choice(n.Where, n.OrderBy, n.Limit) && s.assignments(n.Exprs)
	case *sqlparser.Delete:
		return n.With == nil && n.Returning == nil && n.Targets == nil && s.from(n.TableExprs) && s.choice(n.Where, n.OrderBy, n.Limit)
	case *sqlparser.Insert:
		return n.With == nil && n.Returning == nil && s.insert(n)
	}
	return false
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
	defer func(open role, assigning bool) { s.open, s.assigning = open, assigning }(s.open, s.assigning)
	s.open, s.assigning = min(s.open, typed), false
	return s.statement(n.Select)
}

func (s *surveyor) column(column sqlparser.SelectExpr) bool {
	n, isExpr := column.(*sqlparser.AliasedExpr)
	if isExpr && s.lifted && n.As.IsEmpty() {
		// The expression's text, literals and all, is the column's name.
		defer func(open role) { s.open = open }(s.open)
		s.open = pinned
	}
	return s.argument(column, false)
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
		return !strings.HasPrefix(n.Name.String(), "@") && !strings.HasPrefix(n.Qualifier.Name.String(), "@")
	case *sqlparser.ParenExpr:
		return s.closed(n.Expr)
	case *sqlparser.NotExpr:
		return s.closed(n.Expr)
	case *sqlparser.IsExpr:
		return s.closed(n.Expr)
	case *sqlparser.UnaryExpr:
		return n.Operator == sqlparser.UMinusStr && s.closed(n.Expr)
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
	return (slices.Contains(foldable, name) || s.assigning && slices.Contains(clocks, name)) && s.arguments(args, len(args))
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
	if s.found++; isOpen {
		s.roles[number-1] = s.open
	}
	return true
}
