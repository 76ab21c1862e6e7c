package scan

import (
	"bytes"
	"maps"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// A verdict is the value of a condition.
type verdict uint8

const (
	isFalse verdict = iota
	isTrue
	isNull
	// inDoubt leaves it to the condition itself.
	inDoubt
)

func verdictOf(holds bool) verdict {
	if holds {
		return isTrue
	}
	return isFalse
}

// A test may run on any goroutine.
type test func(*row) verdict

func always(v verdict) test { return func(*row) verdict { return v } }

// A condition makes the test for one run.
type condition func(*run) test

// A run has what is known before the first row is read.
type run struct {
	ctx *sql.Context
	// known has the columns of the tables before this one.
	known    sql.Row
	warnings uint16
}

// quiet reports whether the constants have so far given neither an error nor a warning.
// If they do, each row must be left to give its own.
func (r *run) quiet(err error) bool { return err == nil && r.ctx.WarningCount() == r.warnings }

// asker returns a function that evaluates e with some value in a field.
func (r *run) asker(e sql.Expression, t bound.Term, field *expression.GetField) func(any) verdict {
	trial := make(sql.Row, len(t.Frame))
	copy(trial, r.known)
	return func(v any) verdict {
		if trial[field.Index()] = v; !r.quiet(nil) {
			return inDoubt
		}
		outcome, err := sql.EvaluateCondition(r.ctx, e, trial)
		switch {
		case !r.quiet(err):
			return inDoubt
		case outcome == nil:
			return isNull
		}
		return verdictOf(outcome == true)
	}
}

// A compiler notes how many of a table's cells its tests read.
type compiler struct {
	ctx   *sql.Context
	def   *storage.Table
	cells int
}

// column returns the field that t is, if that is one of the table's columns.
func (c *compiler) column(t bound.Term) (field *expression.GetField, column int) {
	field, isField := t.Expr.(*expression.GetField)
	column, isStored := t.Column()
	if !isField || !isStored {
		return nil, 0
	}
	c.cells = max(c.cells, column+1)
	return field, column
}

func (c *compiler) ruler(t bound.Term) *ruler {
	if field, column := c.column(t); field != nil {
		return rulerOf(c.def, column)
	}
	return nil
}

// isCheap reports whether an expression can be evaluated again and again.
func isCheap(e sql.Expression) bool {
	_, isQuery := e.(exec.Subquery)
	return (!isQuery || !exec.ReadsRow(e)) && !slices.ContainsFunc(e.Children(), func(e sql.Expression) bool { return !isCheap(e) })
}

func isConstant(t bound.Term) bool { return t.IsConstant() && isCheap(t.Expr) }

// condition returns nil for one that it does not know.
func (c *compiler) condition(t bound.Term) condition {
	var known condition
	switch e := t.Expr.(type) {
	case *expression.And:
		known = joined(c.condition(t.Child(0)), c.condition(t.Child(1)), isFalse)
	case *expression.Or:
		known = joined(c.condition(t.Child(0)), c.condition(t.Child(1)), isTrue)
	case *expression.Not:
		known = negated(c.condition(t.Child(0)))
	case *expression.IsNull:
		if field, column := c.column(t.Child(0)); field != nil {
			known = func(*run) test { return func(r *row) verdict { return verdictOf(r.cells[column] == nil) } }
		}
	case *scalar.Like:
		known = c.like(t, e)
	case *scalar.Call:
		known = c.comparison(t, e)
	default:
		if in := exec.AsAny(e); in != nil && len(in.Orders) == 1 {
			known = c.list(t, in)
		}
	}
	if known == nil {
		return c.tabulated(t)
	}
	return known
}

// joined is AND if what settles it is false, and OR if that is true.
func joined(a, b condition, settles verdict) condition {
	if a == nil || b == nil {
		return nil
	}
	return func(run *run) test {
		left, right := a(run), b(run)
		return func(r *row) verdict {
			x := left(r)
			if x == settles || x == inDoubt {
				return x
			}
			if y := right(r); x != isNull || y == settles || y == inDoubt {
				return y
			}
			return isNull
		}
	}
}

func negated(a condition) condition {
	if a == nil {
		return nil
	}
	return func(run *run) test {
		operand := a(run)
		return func(r *row) verdict { return [...]verdict{isTrue, isFalse, isNull, inDoubt}[operand(r)] }
	}
}

// unlessNull is for a condition that is NULL where a column is.
func unlessNull(column int, t test) test {
	return func(r *row) verdict {
		if r.cells[column] == nil {
			return isNull
		}
		return t(r)
	}
}

// tabulated asks any condition on one ENUM or TINYINT about each of the commonest values.
func (c *compiler) tabulated(t bound.Term) condition {
	var field *expression.GetField
	var column, others int
	sql.Inspect(c.ctx, t.Expr, func(_ *sql.Context, e sql.Expression) bool {
		if read, ok := e.(*expression.GetField); ok && read.Index() >= 0 && !(bound.Term{Expr: e, Frame: t.Frame}).IsConstant() {
			if field == nil {
				field, column = c.column(bound.Term{Expr: e, Frame: t.Frame})
			}
			if field == nil || field.Index() != read.Index() {
				others++
			}
		}
		return true
	})
	if field == nil || others > 0 || scalar.Volatile(t.Expr) || !isCheap(t.Expr) || column == c.def.IDColumn() {
		return nil
	}
	const commonest = 64
	values := map[byte]any{} // by their payloads
	switch typ := c.def.Columns[column].Type; typ.Type() {
	case sqltypes.Enum:
		for i := range min(typ.(sql.EnumType).NumberOfElements(), commonest) {
			values[byte(i+1)] = i + 1
		}
	case sqltypes.Int8:
		values[0], values[2] = int8(0), int8(1)
	case sqltypes.Uint8:
		values[0], values[1] = uint8(0), uint8(1)
	default:
		return nil
	}
	return func(run *run) test {
		ask := run.asker(t.Expr, t, field)
		ofNull, verdicts := inDoubt, bytes.Repeat([]byte{byte(inDoubt)}, 256)
		if c.def.Columns[column].Nullable {
			ofNull = ask(nil)
		}
		for _, payload := range slices.Sorted(maps.Keys(values)) {
			verdicts[payload] = byte(ask(values[payload]))
		}
		return func(r *row) verdict {
			switch payload := r.cells[column]; {
			case payload == nil:
				return ofNull
			case len(payload) == 1:
				return verdict(verdicts[payload[0]])
			}
			return inDoubt
		}
	}
}
