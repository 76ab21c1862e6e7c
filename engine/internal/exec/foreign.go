package exec

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// A Foreign runs a node of go-mysql-server's: a system table or a table function.
type Foreign struct {
	Leaf
	Node    sql.Node
	Builder sql.NodeExecBuilder
	Name    string
	// Args are the expressions that it evaluates on the row with which it is opened.
	Args []sql.Expression
}

// Expressions implements Node.
func (n *Foreign) Expressions() []sql.Expression { return n.Args }

func (n *Foreign) String() string {
	if _, isFunction := n.Node.(sql.TableFunction); isFunction {
		return n.Node.String()
	}
	return "Scan(" + n.Name + ")"
}

// Open implements Node.
func (n *Foreign) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	if n.Args == nil {
		row = nil
	}
	return n.Builder.Build(ctx, n.Node, row)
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

// An Into has go-mysql-server store the rows of its input in variables or a file.
type Into struct {
	Unary
	Clause  *plan.Into
	Columns sql.Schema
	Builder sql.NodeExecBuilder
}

func (*Into) String() string { return "Into" }

// Open implements Node.
func (n *Into) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	into, err := n.Clause.WithChildren(ctx, &Source{n.Input, n.Columns})
	if err != nil {
		return nil, err
	}
	return n.Builder.Build(ctx, into, nil)
}
