package pushdown

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/storage"
)

// A Kind is a way of searching a tree.
type Kind uint8

// The kinds, in order of how much they save.
const (
	// scan uses no tree. It only tells a sorter which row is which.
	scan Kind = iota
	Range
	Count
	KNN
)

// String returns the name that plans show.
func (k Kind) String() string { return [...]string{"Scan", "PkdRange", "PkdCount", "PkdKNN"}[k] }

// An Access is one use of a Pkd index.
type Access struct {
	Kind         Kind
	Table, Index string
}

func (a Access) String() string { return fmt.Sprintf("%v(%s, index %s)", a.Kind, a.Table, a.Index) }

// A Searcher is a plan node or an expression that may use a Pkd index.
type Searcher interface {
	// Access reports false if it uses none.
	Access() (Access, bool)
}

// A search is the plan for finding one table's rows.
type search struct {
	kind  Kind
	table *backend.Table
	index *storage.Index
	// lookup is the ordinary index by which the table would be read, if any.
	lookup *plan.IndexedTableAccess

	// filter is the conditions above, and key the first sort key. Either may be nil.
	filter, key *bound.Expr
	descending  bool
	// covered says that no column is read but the id and exact coordinates.
	covered bool
	// mayStop says that the consumer may want only the first few rows.
	mayStop bool

	// Rows start with scope outer values. If outer is set the constants also come
	// from the values beside those, in the row that the search is built with.
	scope, beside int
	outer         bool

	// consumer is the sort or the grouping above, until link replaces it.
	consumer *step
	link     *link
}

// attach returns the node that reads a table by s, and links s to its consumer.
func (p planner) attach(s *search, table sql.Node) sql.Node {
	if !p.enabled {
		s.kind = scan
		if s.key == nil {
			return table
		}
	}
	if s.consumer != nil {
		s.link = &link{s}
		s.descending = s.key != nil && s.consumer.sortKeys()[0].Order == sql.Descending
		s.consumer.link, s.consumer = s.link, nil
	}
	return &searchNode{plan.UnaryNode{Child: table}, s}
}

// A searchNode yields some of the rows of its child, a table, without running it.
// The child is there for those who look for the table in a plan.
type searchNode struct {
	plan.UnaryNode
	*search
}

var (
	_ sql.ExecSourceRel = (*searchNode)(nil)
	_ backend.RowSource = (*searchNode)(nil)
	_ Searcher          = (*searchNode)(nil)
)

func (n *searchNode) IsReadOnly() bool                   { return true }
func (n *searchNode) SourceTable() *backend.Table        { return n.table }
func (n *searchNode) Schema(ctx *sql.Context) sql.Schema { return n.Child.Schema(ctx) }

func (n *searchNode) Access() (Access, bool) {
	return Access{n.kind, n.table.Name(), n.index.Name}, n.kind != scan
}

func (n *searchNode) String() string {
	access, ok := n.Access()
	switch {
	case !ok:
		return n.Child.String()
	case n.lookup != nil:
		return describe(access.String(), n.Child)
	}
	return describe(access.String())
}

// describe prints a node and its parts, as EXPLAIN PLAN shows them.
func describe(name string, parts ...fmt.Stringer) string {
	lines := make([]string, len(parts))
	for i, part := range parts {
		lines[i] = part.String()
	}
	p := sql.NewTreePrinter()
	_ = p.WriteNode("%s", name) // it fails only if called twice
	_ = p.WriteChildren(lines...)
	return p.String()
}

func (n *searchNode) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	child, err := onlyChild(n, children)
	return &searchNode{child, n.search}, err
}

func onlyChild(parent sql.Node, children []sql.Node) (plan.UnaryNode, error) {
	if len(children) != 1 {
		return plan.UnaryNode{}, sql.ErrInvalidChildrenNumber.New(parent, len(children), 1)
	}
	return plan.UnaryNode{Child: children[0]}, nil
}

// prefix returns the outer values with which the child's rows start.
// go-mysql-server supplies them by wrapping the table, just before each run.
func (n *searchNode) prefix() (prefix sql.Row) {
	for child := n.Child; ; {
		wrapper, ok := child.(*plan.PrependNode)
		if !ok {
			return prefix
		}
		prefix, child = slices.Concat(prefix, wrapper.Row), wrapper.Child
	}
}

func (n *searchNode) RowIter(ctx *sql.Context, parent sql.Row) (sql.RowIter, error) {
	r := &run{search: n.search, prefix: n.prefix(), exchange: n.link.exchange(ctx)}
	var err error
	if r.reader, err = n.table.Reader(ctx); err != nil {
		return nil, err
	}
	if n.lookup != nil {
		keys, possible, err := n.lookup.GetLookup(ctx, parent)
		if err != nil || !possible {
			return sql.RowsToRowIter(), err
		}
		r.keys = &keys
	}
	constants := r.prefix
	if n.outer {
		constants = parent
	}
	// The expressions were compiled for rows of one layout, and are no use on others.
	if n.kind != scan && len(r.prefix) == n.scope && len(constants) == n.scope+n.beside {
		if err := r.bind(ctx, constants); err != nil {
			return nil, err
		}
	}
	return r, nil
}
