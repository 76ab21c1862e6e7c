package bound

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// A Frame says what is in each position of the rows at some place in a plan,
// from the point of view of one table below that place.
type Frame []Slot

// A Slot is one position of a Frame. The zero Slot is something unknown that
// does not come from the table.
type Slot struct {
	// Known says that the value is at the same position of Env.Row.
	Known bool
	// Stored says that the value is the table's column number Column.
	Stored bool
	Column int
	// Computed, if not nil, gives the value from a row lower in the plan.
	Computed *Term
}

// A Term is an expression, and the frame of the rows that it is evaluated on.
type Term struct {
	Expr  sql.Expression
	Frame Frame
}

// A Transparent expression has the value of its only child.
type Transparent interface {
	sql.Expression
	Transparent()
}

func (t Term) child(i int) Term { return Term{t.Expr.Children()[i], t.Frame} }

func (t Term) slot() Slot {
	if field, ok := t.Expr.(*expression.GetField); ok && field.Index() >= 0 && field.Index() < len(t.Frame) {
		return t.Frame[field.Index()]
	}
	return Slot{}
}

// Resolve follows aliases down to the expression that they name.
func (t Term) Resolve() Term {
	for {
		switch t.Expr.(type) {
		case *expression.Alias, Transparent:
			t = t.child(0)
		default:
			computed := t.slot().Computed
			if computed == nil {
				return t
			}
			t = *computed
		}
	}
}

// Column returns the table's column that t is, if it is one.
func (t Term) Column() (column int, ok bool) {
	s := t.Resolve().slot()
	return s.Column, s.Stored
}

// Reads calls visit with each position of the frame that t may read.
func (t Term) Reads(visit func(Slot)) {
	switch e := t.Expr.(type) {
	case *expression.GetField:
		visit(t.slot())
	case *plan.Subquery:
		if !e.Correlated().Empty() {
			for _, s := range t.Frame {
				visit(s)
			}
		}
	}
	for _, child := range t.Expr.Children() {
		Term{child, t.Frame}.Reads(visit)
	}
}

// Volatile reports whether e can give two results for one row of a statement.
func Volatile(e sql.Expression) bool {
	switch functionName(e) {
	case "rand", "sleep", "sysdate", "get_lock", "release_lock", "release_all_locks":
		return true
	case "now", "current_timestamp", "curdate", "current_date", "curtime", "current_time":
		// These are marked as changing, but only between statements.
	default:
		if marked, ok := e.(sql.NonDeterministicExpression); ok && marked.IsNonDeterministic() {
			return true
		}
	}
	for _, child := range e.Children() {
		if Volatile(child) {
			return true
		}
	}
	return false
}

// isConstant reports whether t has one value for all of the table's rows, which
// Env.Row is enough to compute.
func (t Term) isConstant() bool {
	constant := true
	t.Reads(func(s Slot) { constant = constant && s.Known })
	return constant && !Volatile(t.Expr)
}
