package pushdown

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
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
	// ordinary is how the table would be read without it.
	ordinary *exec.Table

	// filter is the conditions above, and key the first sort key. Either may be nil.
	filter, key *bound.Expr
	descending  bool
	// covered says that no column is read but the id and exact coordinates.
	covered bool
	// mayStop says that the consumer may want only the first few rows.
	mayStop bool

	// consumer is the sort or the grouping above, until link replaces it.
	consumer *step
	link     *link
}

// attach returns the node that reads a table by s, and links s to its consumer.
func (p planner) attach(s *search) exec.Node {
	if !p.enabled {
		s.kind = scan
		if s.key == nil {
			return s.ordinary
		}
	}
	if s.consumer != nil {
		s.link = &link{search: s}
		s.descending = s.key != nil && s.consumer.node.(*exec.Sort).Keys[0].Descending
		s.consumer.link, s.consumer = s.link, nil
	}
	return s
}

var _ Searcher = (*search)(nil)

// Ordinary returns the node that n has taken the place of, or n itself.
func Ordinary(n exec.Node) exec.Node {
	if s, ok := n.(*search); ok {
		return s.ordinary
	}
	return n
}

func (*search) Inputs() []*exec.Node            { return nil }
func (s *search) Expressions() []sql.Expression { return s.ordinary.Expressions() }

func (s *search) Access() (Access, bool) {
	return Access{s.kind, s.table.Name(), s.index.Name}, s.kind != scan
}

func (s *search) String() string {
	access, ok := s.Access()
	switch {
	case !ok:
		return s.ordinary.String()
	case s.ordinary.Ranges != nil:
		return fmt.Sprint(access, " or ", s.ordinary)
	}
	return access.String()
}

func (s *search) Open(ctx *sql.Context, row sql.Row) (_ sql.RowIter, err error) {
	r := &run{search: s, keys: s.ordinary.Lookup(ctx, row), exchange: new(exchange)}
	if s.link != nil {
		r.exchange = &s.link.exchange
	}
	if r.reader, err = s.table.Reader(ctx); err == nil && s.kind != scan {
		err = r.bind(ctx, row)
	}
	return r, err
}
