package bound

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// A Frame says what is in each position of the rows at some place in a plan,
// from the point of view of one table below that place.
type Frame []Slot

// FrameOf returns the frame of a table's own rows.
func FrameOf(def *storage.Table) Frame {
	f := make(Frame, len(def.Columns))
	for column := range f {
		f[column] = Slot{Stored: true, Column: column}
	}
	return f
}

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
	// Merged says that the value is that of one among several rows, which need not agree on it.
	// It is read, and nothing is known of it.
	Merged bool
}

// Terms returns some expressions over its rows.
func (f Frame) Terms(list []sql.Expression) []Term {
	terms := make([]Term, len(list))
	for i, e := range list {
		terms[i] = Term{e, f}
	}
	return terms
}

// A Term is an expression, and the frame of the rows that it is evaluated on.
type Term struct {
	Expr  sql.Expression
	Frame Frame
}

// Child returns one of its operands.
func (t Term) Child(i int) Term { return Term{t.Expr.Children()[i], t.Frame} }

func (t Term) slot() Slot {
	if s := t.Frame.at(exec.Position(t.Expr)); !s.Merged {
		return s
	}
	return Slot{}
}

func (f Frame) at(position int) Slot {
	if position < 0 || position >= len(f) {
		return Slot{}
	}
	return f[position]
}

// Resolve follows aliases and stored functions down to the expression that they name.
func (t Term) Resolve() Term {
	for {
		if _, wraps := t.Expr.(scalar.Transparent); wraps {
			t = t.Child(0)
		} else if defined, ok := t.Expr.(scalar.Defined); ok && defined.Formula() != nil {
			t.Expr = defined.Formula()
		} else if computed := t.slot().Computed; computed != nil {
			t = *computed
		} else {
			return t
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
	exec.Reads(t.Expr, func(position int) { visit(t.Frame.at(position)) })
}

// IsConstant reports whether t has one value for all of the table's rows, which
// Env.Row is enough to compute.
func (t Term) IsConstant() bool {
	constant := true
	t.Reads(func(s Slot) { constant = constant && s.Known && !s.Merged })
	return constant && !scalar.Volatile(t.Expr)
}
