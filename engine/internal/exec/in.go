package exec

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// An Any compares a row of values with each of some candidates. It is true if any
// comparison is, and otherwise NULL if any is NULL. IN is = ANY, and ALL is NOT ANY of
// the opposite comparison.
type Any struct {
	Left     []sql.Expression
	Operator string
	// The comparison is equality in Orders, if that is set. Otherwise it is Test, over a
	// row of the left values and then a candidate's.
	Orders []scalar.Order
	Test   sql.Expression
	// Like has an expression of each candidate column's type.
	Like []sql.Expression

	// The candidates are a list of constant rows, or the rows of a subplan.
	list [][]sql.Expression
	plan *Subplan
	// args are the items of the list, or the subplan's arguments.
	args  []sql.Expression
	known *Memo[*candidates]
}

// Among makes the candidates a list of rows that read no column.
func (a *Any) Among(statement *Frame, list [][]sql.Expression) sql.Expression {
	a.list, a.args = list, slices.Concat(list...)
	a.known = NewMemo[*candidates](FrameOf(statement, a.args...))
	return a
}

// From makes the candidates the rows of a subplan. They are kept, and found by their
// keys, if they are the same for every row.
func (a *Any) From(p *Subplan, keep bool) sql.Expression {
	if a.plan, a.args = p, p.Args; keep && !slices.ContainsFunc(p.Args, ReadsRow) {
		a.known = remember[*candidates](p)
	}
	return anySubquery{a}
}

// AsAny returns e if it is an Any whose candidates are the same for every row, or nil.
func AsAny(e sql.Expression) *Any {
	if query, ok := e.(anySubquery); ok {
		e = query.Any
	}
	if a, ok := e.(*Any); ok && a.known != nil {
		return a
	}
	return nil
}

// Listed returns the number of candidates, or 0 if they come from a subplan.
func (a *Any) Listed() int { return len(a.list) }

// Resolved implements sql.Expression.
func (a *Any) Resolved() bool { return true }

// IsNullable implements sql.Expression.
func (a *Any) IsNullable(*sql.Context) bool { return true }

// Type implements sql.Expression.
func (a *Any) Type(*sql.Context) sql.Type { return types.Boolean }

// IsNonDeterministic implements sql.NonDeterministicExpression.
func (a *Any) IsNonDeterministic() bool { return a.plan != nil && a.plan.Volatile }

// Children implements sql.Expression.
func (a *Any) Children() []sql.Expression { return slices.Concat(a.Left, a.args) }

// WithChildren implements sql.Expression.
func (a *Any) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	copied := *a
	copied.Left, copied.args = children[:len(a.Left)], children[len(a.Left):]
	if a.plan != nil {
		return anySubquery{&copied}, nil
	}
	copied.list = slices.Collect(slices.Chunk(copied.args, len(a.Left)))
	return &copied, nil
}

func (a *Any) String() string {
	if a.plan != nil {
		return fmt.Sprintf("((%s) %s ANY (%v))", List(a.Left), a.Operator, a.plan)
	}
	return fmt.Sprintf("((%s) IN (%s))", List(a.Left), List(a.args))
}

type anySubquery struct{ *Any }

func (a anySubquery) Plan() *Subplan { return a.plan }

// candidates are those without a NULL, with their keys if there are Orders, and the others.
type candidates struct {
	whole, partial []sql.Row
	keys           map[string]struct{}
}

func (a *Any) each(ctx *sql.Context, visit func(sql.Row) error) error {
	if a.plan != nil {
		return Each(ctx, a.plan.Root, nil, visit)
	}
	for _, item := range a.list {
		values, err := Evaluate(ctx, item, nil)
		if err == nil {
			err = visit(values)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *Any) gather(ctx *sql.Context) (*candidates, error) {
	c := &candidates{keys: map[string]struct{}{}}
	return c, a.each(ctx, func(row sql.Row) error {
		if slices.Contains(row, nil) {
			if len(row) > 1 || c.partial == nil {
				c.partial = append(c.partial, row)
				return a.known.lease.Keep(ctx, row, 0)
			}
			return nil
		}
		key, err := keyOf(ctx, nil, a.Orders, row)
		if _, seen := c.keys[string(key)]; !seen || a.Orders == nil {
			c.whole, c.keys[string(key)] = append(c.whole, row), struct{}{}
			err = cmp.Or(err, a.known.lease.Keep(ctx, row, len(key)+budget.Entry))
		}
		return err
	})
}

func keyOf(ctx *sql.Context, key []byte, orders []scalar.Order, values sql.Row) (_ []byte, err error) {
	for i := 0; i < len(orders) && err == nil; i++ {
		key, err = orders[i].Append(ctx, key, values[i])
	}
	return key, err
}

func (a *Any) candidates(ctx *sql.Context, row sql.Row) (*candidates, error) {
	if a.plan != nil {
		if err := a.plan.call(ctx, a.args, row); err != nil {
			return nil, err
		}
	}
	if a.known == nil {
		return nil, nil
	}
	return a.known.Get(func() (*candidates, error) { return a.gather(ctx) })
}

// Keys returns those of the candidates, which must not be changed, and whether any has a NULL.
// It is for what [AsAny] returns, if that has Orders.
func (a *Any) Keys(ctx *sql.Context, row sql.Row) (keys map[string]struct{}, hasNull bool, _ error) {
	c, err := a.candidates(ctx, row)
	if err != nil {
		return nil, false, err
	}
	return c.keys, c.partial != nil, nil
}

func (a *Any) compare(ctx *sql.Context, pair sql.Row) (any, error) {
	if a.Orders == nil {
		return sql.EvaluateCondition(ctx, a.Test, pair)
	}
	var outcome any = true
	for i, order := range a.Orders {
		x, y := pair[i], pair[len(a.Orders)+i]
		if x == nil || y == nil {
			outcome = nil
		} else if differ, err := order.Compare(ctx, x, y); differ != 0 || err != nil {
			return false, err
		}
	}
	return outcome, nil
}

// Eval implements sql.Expression.
func (a *Any) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	pair := make(sql.Row, 2*len(a.Left))
	if err := evaluateInto(ctx, pair, a.Left, row); err != nil {
		return nil, err
	}
	c, err := a.candidates(ctx, row)
	if err != nil {
		return nil, err
	}
	var outcome any = false
	left := pair[:len(a.Left)]
	hasNull := slices.Contains(left, nil)
	try := func(candidate sql.Row) error {
		copy(pair[len(left):], candidate)
		v, err := a.compare(ctx, pair)
		if !sql.IsFalse(v) {
			if outcome = v; err == nil && (v != nil || hasNull && a.Orders != nil) {
				return io.EOF // no later candidate can change the outcome
			}
		}
		return err
	}
	if c == nil {
		err = a.each(ctx, try)
		return outcome, err
	}
	doubtful := [][]sql.Row{c.partial, c.whole}
	if a.Orders != nil && !hasNull {
		var room [64]byte
		key, err := keyOf(ctx, room[:0], a.Orders, left)
		if _, found := c.keys[string(key)]; found || err != nil {
			return true, err
		}
		doubtful = doubtful[:1]
	}
	for _, rows := range doubtful {
		for i := 0; i < len(rows) && err == nil; i++ {
			err = cmp.Or(try(rows[i]), ctx.Err())
		}
	}
	if err == io.EOF { //nolint:errorlint // it is try's own
		err = nil
	}
	return outcome, err
}
