package pushdown

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// A climb follows a table's rows up a plan, and works out the demand.
type climb struct {
	demand
	ctx  *sql.Context
	def  *storage.Table
	here bound.Frame
	// The rows are still filtered, while dropping one only drops what it leads to.
	// They are still single, while no node has taken several at once. They are
	// still alike, while only the conditions have looked at them. They are
	// alone until they meet another table's.
	filtered, single, alike, alone bool
	// united says that rows from elsewhere have come among them, which may have the same keys.
	united bool
}

func demandOn(ctx *sql.Context, def *storage.Table, above *step) *demand {
	c := climb{ctx: ctx, def: def, here: bound.FrameOf(def), filtered: true, single: true, alike: true, alone: true}
	if above != nil {
		c.filter, _ = above.node.(*exec.Filter)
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
		c.sort(n, s)
	case *exec.Window:
		c.window(n, s)
		return false
	case *exec.Union:
		c.single, c.united = false, true
	case *exec.Distinct:
		c.distinct(n)
	case *exec.Apart:
		c.here, c.filtered = nil, false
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
	var read columnSet
	t := c.read(e)
	switch read.add(t); {
	case independent(t):
	case !filters:
		c.alike = false
	case !read.merged:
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
	c.here, c.alone = wide, false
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
		c.filtered = c.filtered && !scalar.Volatile(e) // it may number the rows
	}
	c.here = frame
}

func (c *climb) readAll(list []sql.Expression) (terms []bound.Term) {
	for _, e := range list {
		terms = append(terms, c.read(e))
	}
	return terms
}

func (c *climb) sort(n *exec.Sort, s *step) {
	o := &order{step: s, keys: n.Keys, terms: c.readAll(n.Expressions())}
	if c.filtered {
		o.page = cmp.Or(n.Page, limitAbove(s))
	}
	switch o.inRounds = o.page != nil && (!c.single || n.Page == nil); {
	case c.order != nil:
	case o.inRounds && (s.link == nil || s.link.inRounds), c.single && s.link == nil:
		c.order = o
	}
	c.single, c.filtered = false, c.filtered && n.Page == nil
}

// limitAbove returns the page of a limit that pulls a sort's rows one by one, if there is one.
func limitAbove(s *step) *exec.Page {
	for s = s.above; s != nil; s = s.above {
		switch n := s.node.(type) {
		case *exec.Project, *exec.Distinct, *exec.Filter, *exec.Derived:
		case *exec.Limit:
			if !n.CountsAll {
				return n.Page
			}
			return nil
		default:
			return nil
		}
	}
	return nil
}

func (c *climb) window(n *exec.Window, s *step) {
	if n.Last == nil || !c.single || !c.filtered || s.link != nil {
		return
	}
	o := &order{step: s, keys: n.OrderBy, terms: c.readAll(n.OrderBy.Expressions()), page: &exec.Page{Count: n.Last}}
	for i, t := range c.readAll(n.PartitionBy.Expressions()) {
		if t.IsConstant() {
			continue
		}
		if o.category != nil {
			return
		}
		if o.category = newCategory(c.def, n.PartitionBy[i], t, c.conditions); o.category == nil {
			return
		}
	}
	c.order = o
}

func (c *climb) group(n *exec.Group, s *step) {
	counts := c.single && c.alike && s.link == nil && !slices.ContainsFunc(n.Aggregates, func(a *exec.Aggregate) bool { return !a.Counts() })
	keys := c.readAll(n.Keys)
	for _, a := range n.Aggregates {
		if args := c.readAll(a.Args); counts {
			c.counted = append(c.counted, args...)
		}
	}
	switch varies := slices.ContainsFunc(keys, func(t bound.Term) bool { return !independent(t) }); {
	case counts && !varies && n.Aggregates != nil:
		c.count = s
	case counts && varies && c.alone:
		c.grid, c.gridKeys = s, keys
	}
	if c.merge(keys, scalar.OrdersOf(c.ctx, n.Keys)); n.Keys == nil || slices.ContainsFunc(n.Expressions(), scalar.Volatile) {
		c.filtered = false // without keys, there is a row even for none
	}
	c.passExtremes(n)
}

// passExtremes notes that the MIN or the MAX of what is the same throughout a group is just that.
func (c *climb) passExtremes(n *exec.Group) {
	for _, a := range n.Aggregates {
		if _, isExtreme := a.New().(*scalar.Extreme); isExtreme && c.filtered && types.IsNumber(a.Args[0].Type(c.ctx)) {
			c.here = append(c.here, make(bound.Frame, max(n.Width-len(c.here), 0))...)
			c.here[a.Place].Computed = &bound.Term{Expr: a.Args[0], Frame: c.here}
		}
	}
}

func (c *climb) distinct(n *exec.Distinct) {
	keys := make([]sql.Expression, len(n.Orders))
	for i := range keys {
		keys[i] = expression.NewGetField(i, nil, "", true)
	}
	c.merge(c.readAll(keys), n.Orders)
}

// merge makes one of the rows that agree on some keys. Dropping a row of the table still drops
// only what it leads to, if that is decided by what they all have in common.
func (c *climb) merge(keys []bound.Term, orders []scalar.Order) {
	var columns []int
	common := make([]bool, len(c.here))
	for i, key := range keys {
		if column, ok := key.Column(); ok {
			columns = append(columns, column)
		}
		if at := exec.Position(key.Expr); at >= 0 && at < len(common) && orders[i].Exact() {
			common[at] = true
		}
	}
	oneRow := !c.united && slices.ContainsFunc(c.def.Indexes, func(ix *storage.Index) bool {
		return ix.Unique && !slices.ContainsFunc(ix.Columns, func(column int) bool {
			return c.def.Columns[column].Nullable || !slices.Contains(columns, column)
		})
	})
	c.here, c.single = slices.Clone(c.here), false
	for i, slot := range c.here {
		c.here[i].Merged = slot.Merged || !common[i] && (!oneRow || !slot.Stored)
	}
}
