package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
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
	// outer says that constants come from the other side of a join.
	outer bool
}

// A columnSet gathers the columns on which some expressions depend.
type columnSet struct {
	columns []int
	seen    []*bound.Term
	// volatile says that one of the expressions depends on more than its row.
	volatile bool
}

func (s *columnSet) add(t bound.Term) {
	s.volatile = s.volatile || bound.Volatile(t.Expr)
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
	planner
	demand
	frame bound.Frame
	// The rows are still filtered, while dropping one only drops what it leads to.
	// They are still single, while no node has taken several at once. They are
	// still alike, while only the conditions have looked at them.
	filtered, single, alike bool
	// visible says that the table is built with the same outer values as the node.
	visible bool
}

func (p planner) demandOn(columns int, at position) *demand {
	c := climb{planner: p, filtered: true, single: true, alike: true, visible: true}
	c.frame = append(make(bound.Frame, 0, at.scope+columns), c.outerSlots(at.scope)...)
	for column := range columns {
		c.frame = append(c.frame, bound.Slot{Stored: true, Column: column})
	}
	for s := at.above; s != nil && c.frame != nil; s = s.above {
		c.pass(s)
	}
	for _, slot := range c.frame {
		c.reads.addSlot(slot)
	}
	return &c.demand
}

func (c *climb) outerSlots(n int) bound.Frame {
	return slices.Repeat(bound.Frame{{Known: c.visible}}, n)
}

func (c *climb) term(e sql.Expression) bound.Term { return bound.Term{Expr: e, Frame: c.frame} }

func (c *climb) pass(s *step) {
	switch n := s.node.(type) {
	case *plan.Filter:
		c.condition(c.term(n.Expression), c.filtered)
	case *plan.Having:
		c.condition(c.term(n.Cond), c.filtered)
	case *plan.Project:
		c.project(n.Projections, s.scope)
	case *plan.SubqueryAlias:
		if !seesOutside(n) {
			c.visible = false
			c.frame = append(c.outerSlots(s.scope), c.frame...)
		}
	case *plan.JoinNode:
		c.join(n, s)
	case *plan.Sort:
		c.order(n.SortConditions, s)
	case *plan.TopN:
		c.single = c.single && !n.CalcFoundRows
		c.order(n.SortConditions, s)
		c.filtered = false
	case *plan.Limit, *plan.Offset:
		c.mayStop = c.mayStop || c.single
		c.filtered, c.single = false, false
	case *plan.GroupBy:
		c.group(n, s)
		c.frame = nil
	}
}

func (c *climb) condition(t bound.Term, filters bool) {
	c.reads.add(t)
	switch {
	case !filters:
		c.alike = c.alike && independent(t)
	case !independent(t):
		c.conditions = append(c.conditions, t)
	}
}

func (c *climb) project(expressions []sql.Expression, scope int) {
	terms := make([]bound.Term, len(expressions))
	frame := append(make(bound.Frame, 0, scope+len(terms)), c.outerSlots(scope)...)
	for i, e := range expressions {
		terms[i] = c.term(e)
		frame = append(frame, bound.Slot{Computed: &terms[i]})
		// A column that is only passed on matters only if it is read higher up.
		if _, passedOn := terms[i].Column(); !passedOn {
			c.reads.add(terms[i])
		}
	}
	c.frame = frame
}

func (c *climb) order(keys sql.SortConditions, s *step) {
	for _, key := range keys {
		c.reads.add(c.term(key.Expr))
	}
	if c.single && s.link == nil && len(keys) > 0 {
		c.sort, c.key, c.cutOff = s, c.term(keys[0].Expr), c.filtered
	}
	c.single = false
}

func (c *climb) group(n *plan.GroupBy, s *step) {
	countable := c.single && c.alike && s.link == nil
	for _, e := range n.Expressions() {
		c.reads.add(c.term(e))
		count := asCount(e)
		switch {
		case containsSubquery(c.ctx, e):
			// It would miscount its columns in a row that ends with a weight.
			countable = false
		case count != nil:
			c.counted = append(c.counted, c.term(count.Child))
		default:
			_, aggregates := unaliased(e).(sql.Aggregation)
			countable = countable && !aggregates && independent(c.term(e))
		}
	}
	if countable && c.counted != nil {
		c.count = s
	}
}

func unaliased(e sql.Expression) sql.Expression {
	if alias, ok := e.(*expression.Alias); ok {
		return alias.Child
	}
	return e
}

func containsSubquery(ctx *sql.Context, e sql.Expression) bool {
	return transform.InspectExpr(ctx, e, func(_ *sql.Context, e sql.Expression) bool {
		_, ok := e.(*plan.Subquery)
		return ok
	})
}
