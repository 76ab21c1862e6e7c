package mend

import (
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/hash"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
)

// spellOutSetOp makes a set operation compare rows by their collations' keys, and
// moves its DISTINCT, ORDER BY and LIMIT to nodes of their own. Left to itself, it
// also applies its OFFSET before it sorts.
func spellOutSetOp(ctx *sql.Context, op *plan.SetOp) (sql.Node, transform.TreeIdentity, error) {
	var keys []sql.Expression
	if op.Distinct || op.SetOpType != plan.UnionType {
		keys = rowKeys(ctx, op)
	}
	if keys == nil && op.Offset == nil {
		return op, transform.SameTree, nil
	}
	bare := *op
	bare.Limit, bare.Offset, bare.SortConditions, bare.Distinct = nil, nil, nil, op.Distinct && keys == nil
	var n sql.Node = &bare
	switch {
	case keys == nil:
	case op.SetOpType == plan.UnionType:
		n = plan.NewDistinct(n, keys...)
	default:
		bare.Distinct = op.Distinct
		n = &matching{plan.UnaryNode{Child: &bare}, keys}
	}
	if len(op.SortConditions) > 0 {
		n = plan.NewSort(op.SortConditions, n)
	}
	if op.Offset != nil {
		n = plan.NewOffset(op.Offset, n)
	}
	if op.Limit != nil {
		n = plan.NewLimit(op.Limit, n)
	}
	return n, transform.NewTree, nil
}

// A matching runs its child, an INTERSECT or an EXCEPT, by the keys of its rows.
type matching struct {
	plan.UnaryNode
	keys []sql.Expression
}

var _ sql.ExecBuilderNode = (*matching)(nil)

func (n *matching) IsReadOnly() bool                   { return n.Child.IsReadOnly() }
func (n *matching) Schema(ctx *sql.Context) sql.Schema { return n.Child.Schema(ctx) }
func (n *matching) String() string                     { return n.Child.String() }

func (n *matching) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(n, len(children), 1)
	}
	return &matching{plan.UnaryNode{Child: children[0]}, n.keys}, nil
}

func (n *matching) BuildRowIter(ctx *sql.Context, b sql.NodeExecBuilder, outer sql.Row) (sql.RowIter, error) {
	op := n.Child.(*plan.SetOp)
	it := &matchingIter{keys: n.keys, keepsMatched: op.SetOpType == plan.IntersectType, unmatched: map[uint64]int{}}
	right, err := b.Build(ctx, op.Right(), outer)
	if err != nil {
		return nil, err
	}
	for err == nil {
		var key uint64
		if _, key, err = it.read(ctx, right); err == nil {
			it.unmatched[key]++
		}
	}
	if closeErr := right.Close(ctx); !errors.Is(err, io.EOF) {
		return nil, err
	} else if closeErr != nil {
		return nil, closeErr
	}
	left := op.Left()
	if op.Distinct {
		left = plan.NewDistinct(left, n.keys...)
	}
	it.RowIter, err = b.Build(ctx, left, outer)
	return it, err
}

// A matchingIter pairs each row of the left side with at most one of the right.
type matchingIter struct {
	sql.RowIter
	keys         []sql.Expression
	keepsMatched bool
	// unmatched counts the right side's rows that have no partner yet.
	unmatched map[uint64]int
}

func (it *matchingIter) Next(ctx *sql.Context) (sql.Row, error) {
	for {
		row, key, err := it.read(ctx, it.RowIter)
		if err != nil {
			return nil, err
		}
		matched := it.unmatched[key] > 0
		if matched {
			it.unmatched[key]--
		}
		if matched == it.keepsMatched {
			return row, nil
		}
	}
}

func (it *matchingIter) read(ctx *sql.Context, rows sql.RowIter) (row sql.Row, key uint64, err error) {
	var values sql.Row
	if row, err = rows.Next(ctx); err == nil {
		values, err = evaluate(ctx, it.keys, row)
	}
	if err == nil {
		key, err = hash.HashOf(ctx, nil, values)
	}
	return row, key, err
}
