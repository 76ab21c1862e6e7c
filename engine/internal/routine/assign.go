package routine

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	_ "github.com/dolthub/go-mysql-server/sql/variables" // sets sql.SystemVariables
)

// An assignment is SET, of one of the routine's own variables.
type assignment struct {
	target Target
	value  *leaf
}

func (a assignment) do(f *frame) error {
	value, err := a.value.value(f)
	if err != nil {
		return err
	}
	return a.target.Assign(f.ctx, value)
}

// set reads a SET. As in MySQL, each assignment to a variable of the routine is a
// statement of its own, which sees those before it.
func (p *parser) set() statement {
	var steps sequence
	var others []string // the assignments to the session, since the last to the routine
	flush := func() {
		if others != nil {
			steps = append(steps, &step{p.plain("SET " + strings.Join(others, ", ")), p.handlers})
		}
		others = nil
	}
	for more := true; more; more = p.accept(",") {
		if target := p.assignedVariable(); target != nil {
			flush()
			steps = append(steps, &step{assignment{target, p.expression(",")}, p.handlers})
		} else {
			others = append(others, p.textOf(func() { p.skipTo(func() bool { return p.at(",") }) }))
		}
	}
	flush()
	return steps
}

// assignedVariable reads up to the value, if the assignment is to a variable of the routine.
func (p *parser) assignedVariable() *variable {
	name := p.peek(0).name()
	v := p.scope.variable(name)
	switch {
	case p.peek(1).Is("."):
		if v = p.field(name, p.peek(2).name()); v == nil {
			return nil
		}
		p.fail(v.checkAssignable())
		p.next()
		p.next()
	case !p.peek(1).Is("=") && !p.peek(1).Is(":"):
		return nil
	case v == nil:
		if _, _, known := sql.SystemVariables.GetGlobal(name); name != "" && !known && !p.at("PASSWORD") {
			p.object(sql.ErrUnknownSystemVariable.New(name))
		}
		return nil
	}
	p.next()
	p.accept(":")
	p.expect("=")
	return v
}

// A selection is SELECT ... INTO variables.
type selection struct {
	query   *leaf
	targets []Target
}

func (s selection) do(f *frame) error {
	f.area = diagnostics{}
	result, err := s.query.rows(f, true)
	switch {
	case err != nil:
		return err
	case len(result.Schema) != len(s.targets):
		return sql.ErrColumnNumberDoesNotMatch.New()
	}
	f.ctx.GetLastQueryInfo().RowCount.Store(int64(len(result.Rows)))
	if len(result.Rows) == 0 {
		f.raised = append(f.raised, &condition{SQLError: errNoData.with(), level: levelWarning})
		return nil
	}
	return assignAll(f.ctx, s.targets, result.First())
}

func assignAll(ctx *sql.Context, targets []Target, values []Value) error {
	for i, target := range targets {
		if err := target.Assign(ctx, values[i]); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) atQuery() bool { return p.atAny("SELECT", "WITH", "TABLE", "VALUES", "(") }

// queryText reads a query, and takes out of it any INTO that lists variables.
func (p *parser) queryText() (text string, into []Target) {
	atInto := func() bool {
		return p.at("INTO") && !slices.ContainsFunc([]string{".", "INSERT", "REPLACE", "IGNORE"}, p.last.Is) &&
			!p.peek(1).Is("OUTFILE") && !p.peek(1).Is("DUMPFILE")
	}
	skip := func() {
		for !p.atStatementEnd() && !atInto() {
			p.next()
		}
	}
	if text = p.textOf(skip); p.accept("INTO") {
		into = p.targets()
		text += " " + p.textOf(skip)
	}
	return text, into
}

func (p *parser) targets() []Target {
	targets := []Target{p.target()}
	for p.accept(",") {
		targets = append(targets, p.target())
	}
	return targets
}

func (p *parser) target() Target {
	if text := p.peek(0).Text; strings.HasPrefix(text, "@") && !strings.HasPrefix(text, "@@") {
		_, name, _ := p.joined()
		return UserVariable(name)
	}
	name := p.name()
	v := p.scope.variable(name)
	if v == nil {
		p.fail(errUndeclared.with(name))
	}
	return v
}
