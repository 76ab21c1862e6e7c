package joins

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/storage"
)

// MaxTables is how many tables one block can join, as in MySQL.
const MaxTables = 61

// A Group is an inner join of some items.
type Group struct {
	Items      []*Item
	Conditions []sql.Expression
}

// An Item fills some places of a block's rows. It has one of Source, Optional and Full.
type Item struct {
	exec.Places
	Source *Source
	// Optional is the side of an outer join that gives NULLs where it has no match.
	Optional *Group
	// Full is a full outer join, as two outer joins: the second from the other side.
	Full *[2]Group
}

// A Source is a table of any kind.
type Source struct {
	Node exec.Node
	// Rows is a guess at their number.
	Rows float64
	// Columns read its places. One that is stored for an index on an expression has that
	// expression in Indexed.
	Columns []sql.Expression
	Indexed map[int]sql.Expression
	// Allows, if set, says which indexes a hint leaves to choose from.
	Allows func(*storage.Index) bool
}

// Add adds another group's items and conditions.
func (g *Group) Add(other *Group) {
	g.Items, g.Conditions = append(g.Items, other.Items...), append(g.Conditions, other.Conditions...)
}

// Require adds the conjuncts of a condition.
func (g *Group) Require(condition sql.Expression) {
	g.Conditions = append(g.Conditions, operands[*expression.And](nil, condition)...)
}

// operands appends those of a chain of ANDs or of ORs.
func operands[T sql.Expression](list []sql.Expression, e sql.Expression) []sql.Expression {
	if _, chained := e.(T); !chained {
		return append(list, e)
	}
	return operands[T](operands[T](list, e.Children()[0]), e.Children()[1])
}

// Each visits the group and those within it.
func (g *Group) Each(visit func(*Group)) {
	visit(g)
	for _, item := range g.Items {
		if item.Optional != nil {
			item.Optional.Each(visit)
		} else if item.Full != nil {
			item.Full[0].Each(visit)
			item.Full[1].Each(visit)
		}
	}
}

// verify fails if a plan does not test one of a group's conditions.
func (g *Group) verify(plan exec.Node) (err error) {
	tested := map[sql.Expression]bool{}
	var visit func(exec.Node)
	visit = func(n exec.Node) {
		if filter, ok := n.(*exec.Filter); ok {
			for _, e := range filter.Conditions {
				tested[e] = true
			}
		}
		for _, input := range n.Inputs() {
			visit(*input)
		}
	}
	visit(plan)
	g.Each(func(g *Group) {
		for _, e := range g.Conditions {
			if !tested[e] {
				err = fmt.Errorf("the plan has lost the condition %v", e)
			}
		}
	})
	return err
}
