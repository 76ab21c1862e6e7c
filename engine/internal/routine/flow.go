package routine

import "context"

// A statement is a node of a routine's tree. It returns nil to go on to the next.
type statement interface{ run(*frame) *escape }

// A label is a block or a loop, as the target of a jump.
type label struct {
	name  string
	loops bool
}

// An escape leaves statements early: as far as a label or, if it has none, out of
// the routine. As a statement, it is LEAVE or ITERATE.
type escape struct {
	to *label
	// again starts the loop's next round.
	again bool
	// err is an error that no handler takes.
	err error
}

func (e *escape) run(*frame) *escape { return e }

type sequence []statement

func (s sequence) run(f *frame) *escape {
	for _, statement := range s {
		if e := statement.run(f); e != nil {
			return e
		}
	}
	return nil
}

type block struct {
	label   *label
	cursors []*cursor
	body    sequence
}

func (b *block) run(f *frame) *escape {
	e := b.body.run(f)
	for _, c := range b.cursors {
		f.cursors[c.slot] = nil
	}
	if e != nil && e.to == b.label {
		return nil
	}
	return e
}

// An action is a statement that has no others in it.
type action interface{ do(*frame) error }

// A step is an action, and the handlers that guard it.
type step struct {
	action   action
	handlers *handlers
}

func (s *step) run(f *frame) *escape { return f.settle(s.handlers, s.action.do(f)) }

// A failure is an action that always fails.
type failure struct{ fault }

func (a failure) do(*frame) error { return a.with() }

// A loop is LOOP, WHILE or REPEAT. Either test may be nil.
type loop struct {
	label        *label
	while, until *leaf
	body         sequence
	handlers     *handlers
}

func (l *loop) run(f *frame) *escape {
	for f.ctx.Err() == nil {
		if goOn, e := l.continues(f, l.while, true); !goOn {
			return e
		}
		switch e := l.body.run(f); {
		case e == nil:
			if goOn, e := l.continues(f, l.until, false); !goOn {
				return e
			}
		case e.to != l.label:
			return e
		case !e.again:
			return nil
		}
	}
	return &escape{err: context.Cause(f.ctx)}
}

// continues reports whether a test comes out as wanted. If it fails, a CONTINUE
// handler resumes after the loop.
func (l *loop) continues(f *frame, test *leaf, wanted bool) (bool, *escape) {
	if test == nil {
		return true, nil
	}
	holds, err := test.holds(f)
	e := f.settle(l.handlers, err)
	return e == nil && err == nil && holds == wanted, e
}

// A choice is IF or CASE. It has a test for each branch, or else a picker, whose
// value is the number of a branch.
type choice struct {
	tests     []*leaf
	picker    *leaf
	branches  []sequence
	otherwise sequence
	handlers  *handlers
}

func (c *choice) run(f *frame) *escape {
	picked, err := c.pick(f)
	if e := f.settle(c.handlers, err); e != nil || err != nil {
		return e
	}
	if picked < len(c.branches) {
		return c.branches[picked].run(f)
	}
	return c.otherwise.run(f)
}

func (c *choice) pick(f *frame) (int, error) {
	if c.picker != nil {
		return c.picker.integer(f)
	}
	for i, test := range c.tests {
		if holds, err := test.holds(f); holds || err != nil {
			return i, err
		}
	}
	return len(c.tests), nil
}

// returning is RETURN.
type returning struct {
	value    *leaf
	handlers *handlers
}

func (r *returning) run(f *frame) *escape {
	// As in MySQL, a function leaves its caller no warnings but those of its result.
	f.area = diagnostics{}
	value, err := r.value.value(f)
	if err == nil {
		f.result, err = value.as(f.ctx, f.routine.Returns, f.routine.Name.Name)
	}
	if e := f.settle(r.handlers, err); e != nil || err != nil {
		return e
	}
	return new(escape)
}
