package pushdown

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/storage"
)

// A Kind is a way of searching a tree.
type Kind uint8

// The kinds, in order of how much they save.
const (
	// noTree only tells a sorter which row is which.
	noTree Kind = iota
	Range
	Count
	Grid
	KNN
)

// String returns the name that plans show.
func (k Kind) String() string {
	return [...]string{"Scan", "PkdRange", "PkdCount", "PkdGrid", "PkdKNN"}[k]
}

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

	// filter is the conditions above, and scale the order that is wanted. Either may be nil.
	filter *bound.Expr
	scale  *scale
	// stairs determine the keys of the grouping above.
	stairs []bound.Staircase
	// settled is the conditions that the tree knows in full, and cells is for the others. Either may be nil.
	settled *bound.Expr
	cells   *scan.Plan
	// covered says that no column is read but the id and exact coordinates.
	covered bool
	// mayStop says that the consumer may want only the first few rows.
	mayStop bool

	// passes says of the row that it last yielded that the filter is known to keep it.
	passes bool

	// consumer is the sort or the grouping above, until link replaces it.
	consumer *step
	link     *link
}

// attach returns the node that reads a table by s, and links s to its consumer.
func (p planner) attach(s *search, d *demand) exec.Node {
	if !p.enabled {
		s.kind = noTree
	}
	if p.scans && s.kind != Count && s.kind != Grid {
		p.shareConditions(s, d)
	}
	if n := d.filter; n != nil && s.kind != noTree && s.filter != nil && s.filter.Complete && len(d.conditions) >= len(n.Conditions) &&
		slices.EqualFunc(d.conditions[:len(n.Conditions)], n.Conditions, func(t bound.Term, e sql.Expression) bool { return t.Expr == e }) {
		n.Sure = &s.passes
	}
	if s.consumer != nil {
		if s.consumer.link == nil { // the sides of a union share theirs
			s.consumer.link = &link{search: s, inRounds: s.scale != nil && s.scale.inRounds}
		}
		s.link, s.consumer = s.consumer.link, nil
	}
	return s
}

// shareConditions leaves to a scan of cells those that the tree cannot settle.
func (p planner) shareConditions(s *search, d *demand) {
	def := s.table.Definition()
	compiler := bound.NewCompiler(p.ctx, s.ordinary, s.index)
	var others []bound.Term
	for _, t := range d.conditions {
		if e := compiler.Condition(t); e.Complete && s.kind != noTree {
			s.settled = bound.And(s.settled, e)
		} else {
			others = append(others, t)
		}
	}
	onCells := d.onCells(others)
	if s.consumer != nil { // which must see each row
		onCells.Consumer = nil
	}
	s.cells = scan.NewPlan(p.ctx, def, onCells)
}

// anyOrder reports whether the consumer does not mind in what order the rows come.
func (s *search) anyOrder() bool { return s.link != nil && !s.link.inRounds }

var _ Searcher = (*search)(nil)

// Ordinary returns the node that n has taken the place of, or n itself.
func Ordinary(n exec.Node) exec.Node {
	switch n := n.(type) {
	case *search:
		return n.ordinary
	case *scan.Table:
		return n.Table
	}
	return n
}

func (*search) Inputs() []*exec.Node            { return nil }
func (s *search) Expressions() []sql.Expression { return s.ordinary.Expressions() }

func (s *search) Access() (Access, bool) {
	return Access{s.kind, s.table.Name(), s.index.Name}, s.kind != noTree
}

func (s *search) String() string {
	access, ok := s.Access()
	switch {
	case !ok:
		return s.ordinary.String() + s.cells.String()
	case s.ordinary.Ranges != nil:
		return fmt.Sprint(access, " or ", s.ordinary, s.cells)
	}
	return access.String() + s.cells.String()
}

func (s *search) Open(ctx *sql.Context, row sql.Row) (_ sql.RowIter, err error) {
	r := &run{search: s, keys: s.ordinary.Lookup(ctx, row), exchange: new(exchange), known: row}
	if s.link != nil {
		r.exchange = &s.link.exchange
	}
	if r.reader, err = s.ordinary.Reader(ctx); err == nil && s.kind != noTree {
		err = r.bind(ctx, row)
	}
	return r, err
}
