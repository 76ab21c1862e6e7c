package family

import "github.com/pkdb/pkdb/bench/compare/tree"

// A play is a script of templates on tables of its own, for what the marketplace lacks. Its
// numbers are small, so that keys collide. A step that changes rows in no fixed order must
// end the same in any.
type play struct {
	// setup is run whole, then some of steps in any order, and then the queries of checks.
	setup, steps, checks []string
}

const stepsInPlay = 14

func (p play) draw(g *generator) *tree.Statement {
	f := g.newFiller()
	var steps []tree.Node
	for _, sql := range p.setup {
		steps = append(steps, tree.Spelled(f.line(sql)))
	}
	for range stepsInPlay {
		steps = append(steps, f.line(pick(g, p.steps...)))
	}
	for _, sql := range p.checks {
		steps = append(steps, f.line(sql))
	}
	return tree.Script(steps...)
}
