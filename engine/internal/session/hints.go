package session

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// hints are those of a statement's /*+ ... */ comments that can change its outcome. The
// others only advise MySQL's optimizer.
type hints struct {
	// timeLimit is that of MAX_EXECUTION_TIME.
	timeLimit time.Duration
	// variables are those of SET_VAR, which hold for this statement alone.
	variables []hintedVariable
	invalid   error
}

type hintedVariable struct {
	name, value string
	quoted      bool
}

func readHints(text string) (h hints) {
	if !strings.Contains(text, "/*+") {
		return h
	}
	var previous sqltext.Token
	for t := range sqltext.Tokens(text) {
		if inside, isHint := strings.CutPrefix(t.Text, "/*+"); isHint && t.Kind == sqltext.Comment &&
			slices.ContainsFunc([]string{"SELECT", "INSERT", "REPLACE", "UPDATE", "DELETE"}, previous.Is) {
			h.read(strings.TrimSuffix(inside, "*/"))
		}
		previous = t
	}
	return h
}

var (
	hintPattern       = regexp.MustCompile(`(\w+)\s*\(((?:'[^']*'|"[^"]*"|[^)])*)\)?`)
	assignmentPattern = regexp.MustCompile("^`?([\\w.]+)`?" + `\s*=\s*(?:'([^']*)'|"([^"]*)"|([-\w.]+))$`)
)

func (h *hints) read(comment string) {
	for _, hint := range hintPattern.FindAllStringSubmatch(comment, -1) {
		switch argument := strings.TrimSpace(hint[2]); strings.ToUpper(hint[1]) {
		case "MAX_EXECUTION_TIME":
			if milliseconds, err := strconv.ParseUint(argument, 10, 32); err == nil && h.timeLimit == 0 {
				h.timeLimit = time.Duration(milliseconds) * time.Millisecond
			}
		case "SET_VAR":
			h.readAssignment(argument)
		}
	}
}

func (h *hints) readAssignment(text string) {
	parts := assignmentPattern.FindStringSubmatch(text)
	if parts == nil {
		h.invalid = code{1064, "42000"}.errorf("Optimizer hint syntax error near '%.80s': SET_VAR takes name = value", text)
		return
	}
	v := hintedVariable{strings.ToLower(parts[1]), strings.TrimSpace(parts[2] + parts[3] + parts[4]), parts[4] == ""}
	if earlier, found := h.variable(v.name); !found {
		h.variables = append(h.variables, v)
	} else if earlier != v {
		h.invalid = code{3126, "HY000"}.errorf("Hint SET_VAR(%.80s) conflicts with an earlier one", text)
	}
}

func (h *hints) variable(name string) (hintedVariable, bool) {
	for _, v := range h.variables {
		if v.name == name {
			return v, true
		}
	}
	return hintedVariable{}, false
}

// limit returns the time that a query may take, in a session that gives it the usual one.
func (h *hints) limit(usual time.Duration) time.Duration {
	if h.timeLimit > 0 {
		return h.timeLimit
	}
	if v, found := h.variable("max_execution_time"); found {
		milliseconds, _ := v.typed().(int64) // any other value fails when it is set
		return time.Duration(min(milliseconds, 1<<32)) * time.Millisecond
	}
	return usual
}

// typed returns the value as go-mysql-server's variables take it. A whole number may end in K, M or G.
func (v hintedVariable) typed() any {
	if v.quoted {
		return v.value
	}
	digits, shift := v.value, 0
	if at := strings.Index("KMG", strings.ToUpper(v.value[len(v.value)-1:])); at >= 0 {
		digits, shift = digits[:len(digits)-1], 10*(at+1)
	}
	if n, err := strconv.ParseInt(digits, 10, 64-shift); err == nil {
		return n << shift
	}
	if n, err := strconv.ParseUint(v.value, 10, 64); err == nil {
		return n
	}
	if x, err := strconv.ParseFloat(v.value, 64); err == nil && x-x == 0 {
		return x
	}
	return v.value
}

// heed sets a statement's variables. restore must be called when it ends, even after an error.
//
// The session's plans are kept, which a SET would drop: the hint is part of the text by which
// a plan is found, so each runs only under the values with which it was made.
func (s *Session) heed(ctx *sql.Context, stmt *Statement) (restore func(), err error) {
	var undo []func()
	restore = func() {
		for _, step := range undo {
			step()
		}
		s.readSettings(ctx)
	}
	if ddl, ok := stmt.ast.(*sqlparser.DDL); ok && ddl.ViewSpec != nil {
		return restore, backend.Unsupported("SET_VAR in a view")
	} else if _, ok := stmt.ast.(*sqlparser.Set); ok {
		return restore, backend.Unsupported("SET_VAR in a SET")
	}
	for _, v := range stmt.hints.variables {
		if err := setting.CheckHint(v.name); err != nil {
			return restore, err
		}
		usual, _ := s.Session.GetSessionVariable(ctx, v.name) // which is known
		if err := s.assign(ctx, v.name, v.typed()); err != nil {
			return restore, err
		}
		undo = append(undo, func() { _ = s.assign(ctx, v.name, usual) }) // it had that value
	}
	if s.readSettings(ctx); !s.settings.clock.IsZero() {
		ctx.SetQueryTime(s.settings.clock)
	}
	return restore, stmt.hints.invalid
}
