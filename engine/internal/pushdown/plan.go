package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
)

const variable = "pkd_pushdown"

// Variable defines the session variable that turns push-down off.
func Variable() sql.SystemVariable {
	return &sql.MysqlSystemVariable{
		Name: variable, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type: types.NewSystemBoolType(variable), Default: int8(1),
	}
}

// Plan puts searches into a plan, as far as pkd_pushdown allows.
func Plan(ctx *sql.Context, root *exec.Node) error {
	on, err := ctx.GetSessionVariable(ctx, variable)
	if err == nil {
		newPlanner(ctx, on != int8(0)).visit(root, nil)
	}
	return err
}

type planner struct {
	ctx     *sql.Context
	enabled bool
	visited map[*exec.Subplan]bool
}

func newPlanner(ctx *sql.Context, enabled bool) planner {
	return planner{ctx, enabled, map[*exec.Subplan]bool{}}
}

// A step leads from a node to its parent, and takes a search's orders for it.
type step struct {
	node  exec.Node
	above *step
	// right says that it comes from the right side of a join.
	right bool
	// link is set by the search that this sort or grouping must work with.
	link *link
}

func (p planner) visit(at *exec.Node, above *step) {
	if table, ok := (*at).(*exec.Table); ok {
		if s := p.searchOf(table, above); s != nil {
			*at = p.attach(s)
		}
	}
	here := &step{node: *at, above: above}
	for _, sub := range exec.Subplans(*at) {
		var reader *step
		// Rows that are kept must be all there are, whatever this reader wants of them.
		if derived, ok := (*at).(*exec.Derived); ok && derived.Subplan == sub && !derived.Kept() {
			reader = here
		}
		if !p.visited[sub] {
			p.visited[sub] = true
			p.visit(&sub.Root, reader)
		}
	}
	for i, input := range (*at).Inputs() {
		if i > 0 {
			here = &step{node: *at, above: above, right: true}
		}
		p.visit(input, here)
	}
	if here.link == nil {
		return
	}
	switch n := (*at).(type) {
	case *exec.Sort:
		*at = &sorter{n, here.link}
	case *exec.Group:
		n.Weight = &here.link.weight
	}
}

// filledBefore returns the places of a block's row that are filled when the node below
// a step is opened, and the row's width.
func filledBefore(s *step) (filled []exec.Places, width int) {
	for ; ; s = s.above {
		switch n := s.node.(type) {
		case *exec.Wide:
			return filled, n.Width
		case *exec.Join:
			if s.right {
				filled = slices.Concat(filled, filledBy(n.Left))
			}
		}
	}
}

func filledBy(n exec.Node) (filled []exec.Places) {
	if place, ok := n.(*exec.Place); ok {
		return []exec.Places{place.Places}
	}
	for _, input := range n.Inputs() {
		filled = append(filled, filledBy(*input)...)
	}
	return filled
}
