package pushdown

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scan"
)

const variable = "pkd_pushdown"

// Variable defines the session variable that turns push-down off.
func Variable() sql.SystemVariable {
	return &sql.MysqlSystemVariable{
		Name: variable, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type: types.NewSystemBoolType(variable), Default: int8(1),
	}
}

// Plan puts searches and scans of cells into a plan, as far as pkd_pushdown and pkd_scan allow.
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
	// scans is set while pkd_scan is on.
	scans   bool
	visited map[*exec.Subplan]bool
}

func newPlanner(ctx *sql.Context, enabled bool) planner {
	return planner{ctx, enabled, scan.IsOn(ctx), map[*exec.Subplan]bool{}}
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
		*at = p.reading(table, above)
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
	if limit, ok := (*at).(*exec.Limit); ok {
		limit.Skips = p.scans
	}
	if here.link == nil {
		return
	}
	switch n := (*at).(type) {
	case *exec.Sort:
		if !here.link.inRounds {
			*at = &sorter{n, here.link}
		} else if p.enabled {
			*at = &rounds{n, here.link}
		}
	case *exec.Window:
		n.Input = &leaders{exec.Unary{Input: n.Input}, here.link}
	case *exec.Group:
		if n.Weight = &here.link.weight; here.link.search.stairs != nil {
			n.Origin = &here.link.id
		}
	}
}

// reading returns the best node by which to read a table.
func (p planner) reading(n *exec.Table, above *step) exec.Node {
	def := n.Table.Definition()
	if n.WithID || n.Ranges != nil && n.Ranges.Unique { // no tree can beat a lookup that names its rows
		return n
	}
	d := demandOn(p.ctx, def, above)
	if p.scans {
		n.Wanted = d.wanted(def, n.Ranges)
	}
	s := p.searchOf(n, d)
	if s != nil && (p.enabled || s.scale != nil || s.stairs != nil) {
		return p.attach(s, d)
	} else if s == nil {
		n.Advice = p.advice(n, d)
	}
	if p.scans && n.Ranges == nil && scan.InOrder(def) {
		if cells := scan.NewPlan(p.ctx, def, d.onCells(d.conditions)); cells != nil {
			return &scan.Table{Table: n, Plan: cells}
		}
	}
	return n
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
