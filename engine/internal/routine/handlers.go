package routine

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// The levels of a condition, as SHOW WARNINGS has them.
const (
	levelWarning = "Warning"
	levelError   = "Error"
)

// A condition is an error, a warning or a note.
type condition struct {
	*mysql.SQLError
	level string
	// items has what SIGNAL has set, other than the message and the number.
	items map[string]string
	// origin is the error as it was raised, unless that was by SIGNAL.
	origin error
}

func (c *condition) Unwrap() error { return c.SQLError }

// warningStates has the SQLSTATEs of common warnings, which the session keeps without.
var warningStates = map[int]string{
	1048: "23000", 1050: "42S01", 1051: "42S02", 1062: "23000", 1264: "22003", 1265: "01000",
	1292: "22007", 1305: "42000", 1329: "02000", 1365: "22012", 1642: "01000",
}

func conditionOf(w *sql.Warning) *condition {
	return &condition{SQLError: mysql.NewSQLError(w.Code, warningStates[w.Code], "%s", w.Message), level: w.Level}
}

// A class is a family of SQLSTATEs.
type class string

const (
	classWarning   class = "SQLWARNING"
	classNotFound  class = "NOT FOUND"
	classException class = "SQLEXCEPTION"
)

// A pattern says which conditions a handler takes. One of its fields is set.
type pattern struct {
	number int
	state  string
	class  class
}

// fit returns 0 if the pattern does not match, and more the closer it does.
func (p pattern) fit(c *condition) int {
	warns, notFound := strings.HasPrefix(c.State, "01"), strings.HasPrefix(c.State, "02")
	switch {
	case p.number == c.Num:
		return 4
	case p.state == c.State:
		return 3
	case p.class == classNotFound && notFound, p.class == classException && !warns && !notFound && c.level == levelError:
		return 2
	case p.class == classWarning && (warns || c.level == levelWarning):
		return 1
	}
	return 0
}

type handler struct {
	takes pattern
	exits bool
	body  statement
}

// handlers are those of one block, and of the blocks around it.
type handlers struct {
	list  []handler
	block *label
	outer *handlers
}

// find returns the best handler of the innermost block that has any, or nil.
func (h *handlers) find(c *condition) (best *handler, block *label) {
	for ; h != nil; h = h.outer {
		fit := 0
		for i := range h.list {
			if n := h.list[i].takes.fit(c); n > fit {
				best, fit = &h.list[i], n
			}
		}
		if best != nil {
			return best, h.block
		}
	}
	return nil, nil
}

// settle ends a statement, which has failed with err or may have raised warnings.
// It records them, and runs the handler that takes one.
func (f *frame) settle(h *handlers, err error) *escape {
	if f.ctx.Err() != nil {
		return &escape{err: context.Cause(f.ctx)}
	}
	raised := f.raised
	if f.raised = nil; err == nil && len(raised) == 0 {
		return nil
	}
	candidates := raised
	if err != nil {
		coded, catchable := f.routine.host.Classify(err)
		if !catchable {
			return &escape{err: err}
		}
		failure := &condition{SQLError: coded, level: levelError, origin: err}
		errors.As(err, &failure) // a SIGNAL's has more to it
		raised, candidates = append(raised, failure), []*condition{failure}
	}
	f.area.conditions = raised
	for _, c := range slices.Backward(candidates) {
		if handler, block := h.find(c); handler != nil {
			return f.handle(c, handler, block)
		}
	}
	if err != nil {
		return &escape{err: err}
	}
	return nil
}

// An activation is a handler that is running: for what, and the area as it found it.
type activation struct {
	condition *condition
	area      diagnostics
}

func (f *frame) handle(c *condition, h *handler, block *label) *escape {
	outer, handled := f.handling, f.area.conditions
	f.handling = &activation{c, f.area}
	e := h.body.run(f)
	f.handling = outer
	f.area.conditions = slices.DeleteFunc(slices.Clone(f.area.conditions), func(c *condition) bool { return slices.Contains(handled, c) })
	if e == nil && h.exits {
		return &escape{to: block}
	}
	return e
}
