package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/storage"
)

// A demand is what the nodes above a table want of it.
type demand struct {
	// conditions must all be true of a row for it to matter, and are in the order
	// in which they are evaluated.
	conditions []bound.Term
	// sort is the node that orders the rows, if they reach one singly, and key
	// is its first sort key. cutOff says that it does no harm to withhold rows that
	// sort late.
	sort   *step
	key    bound.Term
	cutOff bool
	// count is the node that counts the rows, if nothing but the conditions tells
	// one row from another on the way there. counted has the arguments of COUNT.
	count   *step
	counted []bound.Term
	// reads has the columns that are read at all.
	reads columnSet
	// mayStop says that the first few rows may be all that is wanted.
	mayStop bool
	// consumer is the first node above that is not a filter, and frame that of its rows.
	consumer exec.Node
	frame    bound.Frame
}

// wanted returns the columns to decode: those that are read, and those by which rows are found and ordered.
func (d *demand) wanted(def *storage.Table, ranges *exec.Ranges) storage.Columns {
	columns := d.reads.columns
	if primary := def.PrimaryKey(); primary != nil && def.IDColumn() < 0 {
		columns = slices.Concat(columns, primary.Columns)
	}
	if ranges != nil {
		columns = slices.Concat(columns, ranges.Index.Columns)
	}
	wanted := make(storage.Columns, len(def.Columns))
	for _, column := range columns {
		wanted[column] = true
	}
	return wanted
}

func (d *demand) onCells(conditions []bound.Term) scan.Demand {
	return scan.Demand{Conditions: conditions, Consumer: d.consumer, Frame: d.frame}
}

// A columnSet gathers the columns on which some expressions depend.
type columnSet struct {
	columns []int
	seen    []*bound.Term
	// volatile says that one of the expressions depends on more than its row.
	volatile bool
}

func (s *columnSet) add(t bound.Term) {
	s.volatile = s.volatile || scalar.Volatile(t.Expr)
	t.Reads(s.addSlot)
}

func (s *columnSet) addSlot(slot bound.Slot) {
	switch {
	case slot.Stored && !slices.Contains(s.columns, slot.Column):
		s.columns = append(s.columns, slot.Column)
	case slot.Computed != nil && !slices.Contains(s.seen, slot.Computed):
		s.seen = append(s.seen, slot.Computed)
		s.add(*slot.Computed)
	}
}

// independent reports whether t is the same for every row of the table.
func independent(t bound.Term) bool {
	var s columnSet
	s.add(t)
	return s.columns == nil && !s.volatile
}

// A climb follows a table's rows up a plan, and works out the demand.
type climb struct {
	demand
	here bound.Frame
	// The rows are still filtered, while dropping one only drops what it leads to.
	// They are still single, while no node has taken several at once. They are
	// still alike, while only the conditions have looked at them.
	filtered, single, alike bool
}

func demandOn(columns int, above *step) *demand {
	c := climb{filtered: true, single: true, alike: true, here: make(bound.Frame, columns)}
	for column := range columns {
		c.here[column] = bound.Slot{Stored: true, Column: column}
	}
	for s := above; s != nil && c.pass(s); {
		s = s.above
	}
	for i := range c.here {
		c.read(expression.NewGetField(i, nil, "", true))
	}
	return &c.demand
}

// read notes an expression over the rows as they are here.
func (c *climb) read(e sql.Expression) bound.Term {
	t := bound.Term{Expr: e, Frame: c.here}
	if c.reads.add(t); c.count != nil && !independent(t) {
		c.count = nil // it would see the one row that stands for a group
	}
	return t
}

// pass reports false for a node whose use of the rows is not understood.
func (c *climb) pass(s *step) bool {
	if _, filters := s.node.(*exec.Filter); !filters && c.consumer == nil {
		c.consumer, c.frame = s.node, c.here
	}
	switch n := s.node.(type) {
	case *exec.Wide, *exec.Lock, *exec.Derived:
	case *exec.Filter:
		for _, e := range n.Conditions {
			c.condition(e, c.filtered)
		}
	case *exec.Place:
		c.place(n, s)
	case *exec.Join:
		return c.join(n, s.right)
	case *exec.Project:
		c.project(n.Columns)
	case *exec.Sort:
		c.order(n, s)
	case *exec.Limit:
		c.mayStop = c.mayStop || c.single && !n.CountsAll
		c.filtered, c.single = false, false
	case *exec.Group:
		c.group(n, s)
	case *exec.Held, *exec.Compute:
		c.filtered, c.single = false, false
		for _, e := range n.Expressions() {
			c.read(e)
		}
	default:
		return false
	}
	return true
}

func (c *climb) condition(e sql.Expression, filters bool) {
	switch t := c.read(e); {
	case !filters:
		c.alike = c.alike && independent(t)
	case !independent(t):
		c.conditions = append(c.conditions, t)
	}
}

// place widens the frame. The search is opened with the columns of the tables before it.
func (c *climb) place(n *exec.Place, s *step) {
	filled, width := filledBefore(s)
	wide := make(bound.Frame, width)
	for _, places := range filled {
		for i := places.From; i < places.To; i++ {
			wide[i].Known = true
		}
	}
	copy(wide[n.From:n.To], c.here)
	c.here = wide
}

func (c *climb) join(n *exec.Join, fromRight bool) bool {
	if !fromRight {
		c.seenBy(n.Right)
	} else if n.Kind == exec.Left {
		c.filtered, c.mayStop = false, false
	}
	return n.Kind != exec.Anti
}

// seenBy notes what the right side of a join reads of each left row.
func (c *climb) seenBy(n exec.Node) {
	for _, e := range n.Expressions() {
		c.condition(e, false)
	}
	for _, input := range n.Inputs() {
		c.seenBy(*input)
	}
}

func (c *climb) project(expressions []sql.Expression) {
	terms, frame := make([]bound.Term, len(expressions)), make(bound.Frame, len(expressions))
	for i, e := range expressions {
		terms[i], frame[i].Computed = bound.Term{Expr: e, Frame: c.here}, &terms[i]
		// A column that is only passed on matters only if it is read higher up.
		if _, passedOn := terms[i].Column(); !passedOn {
			c.read(e)
		}
	}
	c.here = frame
}

func (c *climb) order(n *exec.Sort, s *step) {
	for _, key := range n.Keys {
		c.read(key.Expr)
	}
	if c.single && s.link == nil {
		c.sort, c.key, c.cutOff = s, c.read(n.Keys[0].Expr), c.filtered
	}
	c.single, c.filtered = false, c.filtered && n.Page == nil
}

func (c *climb) group(n *exec.Group, s *step) {
	countable := c.single && c.alike && s.link == nil && n.Aggregates != nil
	for _, key := range n.Keys {
		countable = independent(c.read(key)) && countable
	}
	for _, a := range n.Aggregates {
		for _, arg := range a.Args {
			c.counted = append(c.counted, c.read(arg))
		}
		countable = countable && a.Counts()
	}
	if c.filtered, c.single = false, false; countable {
		c.count = s
	}
}
