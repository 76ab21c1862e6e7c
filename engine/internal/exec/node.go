package exec

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Node is one step of a plan.
type Node interface {
	// Open starts a run. Within a join, row has the columns of the tables before this one.
	Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error)
	// Inputs points at the nodes below, so that they can be replaced.
	Inputs() []*Node
	Expressions() []sql.Expression
	// String is the node's own line in a printed plan, if it has one.
	String() string
}

// Unary is part of each node that has one input.
type Unary struct{ Input Node }

// Inputs implements Node.
func (n *Unary) Inputs() []*Node { return []*Node{&n.Input} }

// Expressions implements Node.
func (*Unary) Expressions() []sql.Expression { return nil }

// Binary is part of each node that has two inputs.
type Binary struct{ Left, Right Node }

// Inputs implements Node.
func (n *Binary) Inputs() []*Node { return []*Node{&n.Left, &n.Right} }

// Expressions implements Node.
func (*Binary) Expressions() []sql.Expression { return nil }

// Leaf is part of each node that has no input.
type Leaf struct{}

// Inputs implements Node.
func (Leaf) Inputs() []*Node { return nil }

// Expressions implements Node.
func (Leaf) Expressions() []sql.Expression { return nil }

// Each runs a node, and visits its rows until there is an error. A visit that returns
// io.EOF ends the run without one.
func Each(ctx *sql.Context, n Node, row sql.Row, visit func(sql.Row) error) error {
	rows, err := n.Open(ctx, row)
	if err != nil {
		return err
	}
	for err == nil {
		if row, err = rows.Next(ctx); err == nil {
			err = visit(row)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return cmp.Or(err, rows.Close(ctx))
}

// All returns the rows of a node, whose memory it adds to a lease.
func All(ctx *sql.Context, n Node, lease *budget.Lease) (rows []sql.Row, _ error) {
	err := Each(ctx, n, nil, func(row sql.Row) error {
		rows = append(rows, row)
		return lease.Keep(ctx, row, 0)
	})
	return rows, err
}

// Walk visits every node and expression of a plan, those of its subqueries included.
// Either function may be nil.
func Walk(n Node, node func(Node), expression func(sql.Expression)) {
	w := walker{node, expression, map[*Subplan]bool{}}
	w.visit(n)
}

type walker struct {
	node       func(Node)
	expression func(sql.Expression)
	seen       map[*Subplan]bool
}

func (w *walker) visit(n Node) {
	if w.node != nil {
		w.node(n)
	}
	for _, input := range n.Inputs() {
		w.visit(*input)
	}
	if derived, ok := n.(*Derived); ok {
		w.enter(derived.Subplan)
	}
	for _, e := range n.Expressions() {
		w.read(e)
	}
}

func (w *walker) read(e sql.Expression) {
	if w.expression != nil {
		w.expression(e)
	}
	if query, ok := e.(Subquery); ok {
		w.enter(query.Plan())
	}
	for _, child := range e.Children() {
		w.read(child)
	}
}

func (w *walker) enter(p *Subplan) {
	if !w.seen[p] {
		w.seen[p] = true
		w.visit(p.Root)
	}
}

// Volatile reports whether a plan may give other rows if it is run again, or do something twice.
func Volatile(root Node) (volatile bool) {
	Walk(root, func(n Node) { volatile = volatile || slices.ContainsFunc(n.Expressions(), scalar.Volatile) }, nil)
	return volatile
}

// Subplans returns the plans that a node itself calls.
func Subplans(n Node) (plans []*Subplan) {
	if derived, ok := n.(*Derived); ok {
		plans = append(plans, derived.Subplan)
	}
	var find func(e sql.Expression)
	find = func(e sql.Expression) {
		if query, ok := e.(Subquery); ok && (plans == nil || plans[len(plans)-1] != query.Plan()) {
			plans = append(plans, query.Plan())
		}
		for _, child := range e.Children() {
			find(child)
		}
	}
	for _, e := range n.Expressions() {
		find(e)
	}
	return plans
}

// Print returns the lines of a plan, as a tree.
func Print(n Node) []string {
	if c, ok := n.(*counted); ok {
		lines := Print(c.Input)
		lines[0] += c.String()
		return lines
	}
	var below [][]string
	for _, input := range n.Inputs() {
		below = append(below, Print(*input))
	}
	_, isDerived := n.(*Derived)
	for _, p := range Subplans(n) {
		if isDerived {
			below, isDerived = append(below, Print(p.Root)), false
		} else {
			below = append(below, branch(p.String(), Print(p.Root)))
		}
	}
	if title := n.String(); title != "" {
		return branch(title, below...)
	}
	return below[0]
}

func branch(title string, below ...[]string) []string {
	lines := []string{title}
	for i, part := range below {
		first, rest := " ├─ ", " │  "
		if i == len(below)-1 {
			first, rest = " └─ ", "    "
		}
		for _, line := range part {
			lines, first = append(lines, first+line), rest
		}
	}
	return lines
}

// List prints expressions with commas between.
func List(list []sql.Expression) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = e.String()
	}
	return strings.Join(texts, ", ")
}

// A stage yields rows that it makes from those of its input.
type stage struct {
	sql.RowIter
	next func(*sql.Context) (sql.Row, error)
}

func (s stage) Next(ctx *sql.Context) (sql.Row, error) { return s.next(ctx) }

// leased yields rows that need some memory until it is closed.
type leased struct {
	sql.RowIter
	leases []*budget.Lease
}

// Leased returns rows that release some leases when they are closed.
func Leased(rows sql.RowIter, leases ...*budget.Lease) sql.RowIter { return leased{rows, leases} }

func (l leased) Close(ctx *sql.Context) error {
	for _, lease := range l.leases {
		lease.Release()
	}
	return l.RowIter.Close(ctx)
}

// listed yields rows that are at hand.
type listed []sql.Row

func (l *listed) Close(*sql.Context) error { return nil }

func (l *listed) Next(ctx *sql.Context) (sql.Row, error) {
	if len(*l) == 0 {
		return nil, io.EOF
	}
	row := (*l)[0]
	*l = (*l)[1:]
	return row, ctx.Err()
}

// Listed returns an iterator over rows.
func Listed(rows ...sql.Row) sql.RowIter { return (*listed)(&rows) }

// Evaluate returns the values of some expressions in a row.
func Evaluate(ctx *sql.Context, list []sql.Expression, row sql.Row) (sql.Row, error) {
	values := make(sql.Row, len(list))
	return values, evaluateInto(ctx, values, list, row)
}

func evaluateInto(ctx *sql.Context, values sql.Row, list []sql.Expression, row sql.Row) (err error) {
	for i := 0; i < len(list) && err == nil; i++ {
		values[i], err = list[i].Eval(ctx, row)
	}
	return err
}
