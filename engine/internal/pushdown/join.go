package pushdown

import (
	"errors"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
)

// A side is one input of a join, and the part it plays in the loop.
type side struct {
	right bool
	// inner says that it is run again for each row of the other side.
	inner bool
}

// visitJoin plans a join. Of a nested loop that could run either way round, it
// makes the inner side the one whose tree finds the rows for each outer row.
func (p planner) visitJoin(join *plan.JoinNode, at position) (sql.Node, error) {
	if loop := p.asNestedLoop(join); loop != nil && join.ScopeLen == at.scope {
		left, right := p.probes(loop, at, side{inner: true}), p.probes(loop, at, side{right: true, inner: true})
		if left && (!right || p.estimate(loop.Left()) > p.estimate(loop.Right())) {
			visited, err := p.visitChildren(loop, p.sideOf(loop, at, side{inner: true}), p.sideOf(loop, at, side{right: true}))
			if err != nil {
				return nil, err
			}
			return &turnedJoin{visited.(*plan.JoinNode)}, nil
		}
		if right {
			join = loop
		}
	}
	return p.visitChildren(join, p.sideOf(join, at, side{}), p.sideOf(join, at, side{right: true, inner: true}))
}

// asNestedLoop returns an inner join as a plain loop over every pair of rows, or
// nil if it is of another kind or matches rows by a key.
func (p planner) asNestedLoop(join *plan.JoinNode) *plan.JoinNode {
	switch join.Op {
	case plan.JoinTypeInner, plan.JoinTypeCross:
		return join
	case plan.JoinTypeCrossHash:
		if held, ok := join.Right().(*plan.HashLookup); ok {
			return plan.NewCrossJoin(p.ctx, join.Left(), held.Child).WithScopeLen(join.ScopeLen)
		}
	case plan.JoinTypeRangeHeap:
		// This sweeps along one dimension, over two sorted inputs.
		left := join.Left()
		if sort, ok := left.(*plan.Sort); ok {
			left = sort.Child
		}
		return plan.NewJoin(p.ctx, left, join.Right().Children()[0], plan.JoinTypeInner, join.Filter).WithScopeLen(join.ScopeLen)
	}
	return nil
}

// sideOf returns the position of one side of a join.
func (p planner) sideOf(join *plan.JoinNode, at position, s side) position {
	below := position{scope: at.scope, beside: at.beside, above: &step{node: join, position: at, side: s}}
	switch op := join.Op; {
	case op.IsLateral() && s.right:
		return position{scope: at.scope + p.width(join.Left()), beside: at.beside}
	case s.right:
		below.beside += p.width(join.Left())
	case s.inner:
		below.beside += p.width(join)
	}
	// A search needs its rows to be taken singly, and a lookup join does not
	// check again what its lookup stood for.
	if op := join.Op; op.IsMerge() || op.IsRange() || op.IsFullOuter() || op.IsRightOuter() || op.IsLateral() && at.beside > 0 ||
		s.right && (op.IsLookup() || op.IsExcludeNulls()) {
		below.above = nil
	}
	return below
}

// probes reports whether a side of a join is one table, whose tree can find the
// rows for each row of the other side.
func (p planner) probes(join *plan.JoinNode, at position, s side) bool {
	n, below := join.Left(), p.sideOf(join, at, s)
	if s.right {
		n = join.Right()
	}
	for {
		switch n.(type) {
		case *plan.Filter, *plan.TableAlias:
			below.above = &step{node: n, position: below}
			n = n.Children()[0]
		default:
			found := p.searchOf(n, below)
			return found != nil && found.probes()
		}
	}
}

// estimate guesses how many rows one table yields. It only has to tell the few
// rows of a join's outer side from the many of its inner side.
func (p planner) estimate(n sql.Node) float64 {
	switch n := n.(type) {
	case *plan.Filter:
		return p.estimate(n.Child) / 4
	case *plan.TableAlias:
		return p.estimate(n.Child)
	}
	table, lookup := tableOf(n)
	rows, _, _ := table.RowCount(p.ctx) // with an error, the guess is 0
	if lookup != nil {
		return float64(rows) / 100
	}
	return float64(rows)
}

// join follows rows through a join. Its condition sees the outer values, the
// left row and the right row; what it yields lacks the values beside it.
func (c *climb) join(n *plan.JoinNode, s *step) {
	own := c.frame[s.scope:]
	otherSide := n.Right()
	if s.side.right {
		otherSide = n.Left()
	}
	other := slices.Repeat(bound.Frame{{Known: c.visible && s.side.inner}}, c.width(otherSide))
	pair := func() bound.Frame {
		if s.side.right {
			return slices.Concat(other, own)
		}
		return slices.Concat(own, other)
	}
	c.outer = c.outer || c.visible && (s.side.inner || s.beside > 0)

	op := n.Op
	keepsUnmatched := op.IsLeftOuter() || op.IsAnti() || op == plan.JoinTypeLateralLeft
	if n.Filter != nil {
		t := bound.Term{Expr: n.Filter, Frame: append(c.outerSlots(s.scope+s.beside), pair()...)}
		c.condition(t, c.filtered && (s.side.right || !keepsUnmatched))
	}
	if !s.side.inner && (op.IsLateral() || op.IsLookup() || op.IsHash() || n.Filter != nil && containsSubquery(c.ctx, n.Filter)) {
		// The other side reads the row, in expressions that are not in sight.
		for _, slot := range own {
			c.reads.addSlot(slot)
		}
		c.alike = false
	}
	if s.side.right && (keepsUnmatched || op.IsPartial()) {
		c.filtered, c.mayStop = false, op.IsPartial()
		c.alike = c.alike && !op.IsPartial()
	}

	if s.beside > 0 {
		// The other side's values have moved from where the search finds them.
		other = make(bound.Frame, len(other))
	}
	switch {
	case !op.IsPartial():
		c.frame = append(c.outerSlots(s.scope), pair()...)
	case s.side.right:
		c.frame = append(c.outerSlots(s.scope), other...)
	}
}

// A turnedJoin is an inner join whose right side is its outer loop. Its rows
// have the layout of the join that it replaces.
type turnedJoin struct{ join *plan.JoinNode }

var (
	_ sql.ExecBuilderNode = (*turnedJoin)(nil)
	_ sql.Expressioner    = (*turnedJoin)(nil)
)

func (n *turnedJoin) Resolved() bool                     { return true }
func (n *turnedJoin) IsReadOnly() bool                   { return n.join.IsReadOnly() }
func (n *turnedJoin) Schema(ctx *sql.Context) sql.Schema { return n.join.Schema(ctx) }
func (n *turnedJoin) Children() []sql.Node               { return n.join.Children() }
func (n *turnedJoin) Expressions() []sql.Expression      { return n.join.Expressions() }

func (n *turnedJoin) String() string {
	if n.join.Filter == nil {
		return describe("CrossJoin", n.join.Right(), n.join.Left())
	}
	return describe("InnerJoin", n.join.Filter, n.join.Right(), n.join.Left())
}

func (n *turnedJoin) WithChildren(ctx *sql.Context, children ...sql.Node) (sql.Node, error) {
	return turned(n.join.WithChildren(ctx, children...))
}

func (n *turnedJoin) WithExpressions(ctx *sql.Context, expressions ...sql.Expression) (sql.Node, error) {
	return turned(n.join.WithExpressions(ctx, expressions...))
}

func turned(join sql.Node, err error) (sql.Node, error) {
	if err != nil {
		return nil, err
	}
	return &turnedJoin{join.(*plan.JoinNode)}, nil
}

func (n *turnedJoin) BuildRowIter(ctx *sql.Context, b sql.NodeExecBuilder, parent sql.Row) (sql.RowIter, error) {
	row := append(slices.Clone(parent), make(sql.Row, len(n.Schema(ctx)))...)
	both := row[len(parent):]
	split := len(n.join.Left().Schema(ctx))
	// A join within the right side counts the left side's columns, though it does
	// not read them.
	outer, err := b.Build(ctx, n.join.Right(), slices.Clone(row[:len(parent)+split]))
	if err != nil {
		return nil, err
	}
	return &turnedJoinIter{join: n.join, builder: b, outer: outer, row: row, both: both, left: both[:split], right: both[split:]}, nil
}

type turnedJoinIter struct {
	join         *plan.JoinNode
	builder      sql.NodeExecBuilder
	outer, inner sql.RowIter
	// row is the parent's row and then both, which is left and then right.
	row, both, left, right sql.Row
}

func (it *turnedJoinIter) Next(ctx *sql.Context) (sql.Row, error) {
	for {
		if it.inner == nil {
			err := readInto(ctx, it.right, it.outer)
			if err == nil {
				it.inner, err = it.builder.Build(ctx, it.join.Left(), it.row)
			}
			if err != nil {
				return nil, err
			}
		}
		err := readInto(ctx, it.left, it.inner)
		if errors.Is(err, io.EOF) {
			err, it.inner = it.inner.Close(ctx), nil
			if err == nil {
				continue
			}
		}
		var match any = true
		if err == nil && it.join.Filter != nil {
			match, err = sql.EvaluateCondition(ctx, it.join.Filter, it.row)
		}
		if err != nil {
			return nil, err
		}
		if sql.IsTrue(match) {
			return slices.Concat(it.row[:it.join.ScopeLen], it.both), nil
		}
	}
}

// readInto copies the next row, without the outer values that it starts with.
func readInto(ctx *sql.Context, dst sql.Row, rows sql.RowIter) error {
	row, err := rows.Next(ctx)
	if err == nil {
		copy(dst, row[len(row)-len(dst):])
	}
	return err
}

func (it *turnedJoinIter) Close(ctx *sql.Context) error {
	err := it.outer.Close(ctx)
	if it.inner != nil {
		err = errors.Join(err, it.inner.Close(ctx))
	}
	return err
}
