package exec

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A Foreign runs a node of go-mysql-server's: a system table or a table function.
type Foreign struct {
	Leaf
	Node    sql.Node
	Builder sql.NodeExecBuilder
	Name    string
	// Args are the expressions that it evaluates on the row with which it is opened.
	Args []sql.Expression
	// Databases and Tables narrow what a table of information_schema looks at.
	Databases, Tables NameTest
}

// A NameTest has conditions that read only one place of a row, which holds a name. They
// are tested again on the rows.
type NameTest struct {
	Place      int
	Conditions []sql.Expression
}

// admits leaves errors to that second test.
func (t NameTest) admits(ctx *sql.Context) func(name string) bool {
	if t.Conditions == nil {
		return nil
	}
	row := make(sql.Row, t.Place+1)
	return func(name string) bool {
		row[t.Place] = name
		return !slices.ContainsFunc(t.Conditions, func(e sql.Expression) bool {
			holds, err := sql.EvaluateCondition(ctx, e, row)
			return holds != true && err == nil
		})
	}
}

// Expressions implements Node.
func (n *Foreign) Expressions() []sql.Expression { return n.Args }

func (n *Foreign) String() string {
	if _, isFunction := n.Node.(sql.TableFunction); isFunction {
		return n.Node.String()
	}
	if narrowing := slices.Concat(n.Databases.Conditions, n.Tables.Conditions); len(narrowing) > 0 {
		return "Scan(" + n.Name + ", where " + List(narrowing) + ")"
	}
	return "Scan(" + n.Name + ")"
}

// Open implements Node.
func (n *Foreign) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	if n.Args == nil {
		row = nil
	}
	if n.Databases.Conditions == nil && n.Tables.Conditions == nil {
		return n.Builder.Build(ctx, n.Node, row)
	}
	focused := backend.WithFocus(ctx, backend.Focus{Database: n.Databases.admits(ctx), Table: n.Tables.admits(ctx)})
	rows, err := n.Builder.Build(focused, n.Node, row)
	return stage{rows, func(*sql.Context) (sql.Row, error) { return rows.Next(focused) }}, err
}

// A Source is the reverse of a Foreign: a node of ours, for go-mysql-server to run.
type Source struct {
	Node    Node
	Columns sql.Schema
}

var _ sql.ExecSourceRel = (*Source)(nil)

// Resolved implements sql.Node.
func (*Source) Resolved() bool { return true }

// IsReadOnly implements sql.Node.
func (*Source) IsReadOnly() bool { return true }

func (s *Source) String() string { return s.Node.String() }

// Schema implements sql.Node.
func (s *Source) Schema(*sql.Context) sql.Schema { return s.Columns }

// Children implements sql.Node.
func (*Source) Children() []sql.Node { return nil }

// WithChildren implements sql.Node.
func (s *Source) WithChildren(*sql.Context, ...sql.Node) (sql.Node, error) { return s, nil }

// RowIter implements sql.ExecSourceRel.
func (s *Source) RowIter(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	return s.Node.Open(ctx, nil)
}

// An Into stores the row of its input in variables, or has go-mysql-server write a file.
type Into struct {
	Unary
	Clause  *plan.Into
	Columns sql.Schema
	Builder sql.NodeExecBuilder
}

func (*Into) String() string { return "Into" }

// Open implements Node.
func (n *Into) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	if n.Clause.IntoVars != nil {
		return n.assign(ctx)
	}
	into, err := n.Clause.WithChildren(ctx, &Source{n.Input, n.Columns})
	if err != nil {
		return nil, err
	}
	return n.Builder.Build(ctx, into, nil)
}

func (n *Into) assign(ctx *sql.Context) (sql.RowIter, error) {
	if len(n.Clause.IntoVars) != len(n.Columns) {
		return nil, sql.ErrColumnNumberDoesNotMatch.New()
	}
	input, err := n.Input.Open(ctx, nil)
	if err != nil {
		return nil, err
	}
	var count uint64
	for {
		row, err := input.Next(ctx)
		if count++; err == nil && count > 1 {
			err = sql.ErrMoreThanOneRow.New()
		}
		for i := 0; err == nil && i < len(n.Columns); i++ {
			err = scalar.SetVariable(ctx, n.Clause.IntoVars[i].(*expression.UserVar).Name, row[i], n.Columns[i].Type)
		}
		if errors.Is(err, io.EOF) {
			return sql.RowsToRowIter(sql.Row{types.OkResult{RowsAffected: count - 1}}), input.Close(ctx)
		} else if err != nil {
			return nil, cmp.Or(err, input.Close(ctx))
		}
	}
}
