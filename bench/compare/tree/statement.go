package tree

// A Statement is a tree, with what is needed to run it and to judge its answer.
type Statement struct {
	Root Node
	// Before is run first, and its answer ignored. After is a query that is run
	// next, and whose rows count as the statement's. Either may be empty.
	Before, After string
	// IsScript is set if Root is many statements, and the other fields but Prepared do not apply.
	IsScript bool
	// Writes is set unless the statement is a query.
	Writes bool
	// Order is the clause that puts the rows in a total order, if there is one.
	Order *Joint
	// Caseless is set if a string may come back in any spelling that its collation holds equal.
	Caseless bool
	// Prepared sends the literals as parameters.
	Prepared bool
	// Repeats is how many more times it is run, with other literals.
	Repeats int
}

// Ordered reports whether the rows have only one right order.
func (s *Statement) Ordered() bool { return s.Order != nil && !s.Order.pruned() }

// Render returns the text and parameters of a run, counted from 0.
func (s *Statement) Render(dialect Dialect, run int) (sql string, args []Constant) {
	r := renderer{dialect: dialect, run: run, bind: s.Prepared}
	sql = s.Root.render(&r)
	return sql, r.args
}

// String returns the text of the first run.
func (s *Statement) String() string { return s.Root.render(new(renderer)) }

// Prune tries each joint once, outermost first, and keeps the prunings after which
// stillFails holds. It reports whether it kept any.
func (s *Statement) Prune(stillFails func() bool) (pruned bool) {
	tried := map[*Joint]bool{}
	for joint := s.untried(tried); joint != nil; joint = s.untried(tried) {
		tried[joint] = true
		for form := 1; form < len(joint.forms) && !joint.pruned(); form++ {
			if joint.chosen = form; !stillFails() {
				joint.chosen = 0
			}
		}
		pruned = pruned || joint.pruned()
	}
	return pruned
}

func (s *Statement) untried(tried map[*Joint]bool) *Joint {
	var r renderer
	s.Root.render(&r)
	for _, joint := range r.joints {
		if !tried[joint] {
			return joint
		}
	}
	return nil
}
