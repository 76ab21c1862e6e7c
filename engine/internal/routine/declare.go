package routine

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// A scope holds the names that one block declares, in lower case.
type scope struct {
	outer      *scope
	variables  map[string]*variable
	conditions map[string]pattern
	cursors    map[string]*cursor
}

// define reports false if the name is taken.
func define[T any](names *map[string]T, name string, value T) bool {
	if *names == nil {
		*names = map[string]T{}
	}
	_, taken := (*names)[strings.ToLower(name)]
	(*names)[strings.ToLower(name)] = value
	return !taken
}

func lookUp[T any](s *scope, name string, among func(*scope) map[string]T) (value T, found bool) {
	for name = strings.ToLower(name); s != nil && !found; s = s.outer {
		value, found = among(s)[name]
	}
	return value, found
}

// variable returns nil if there is none of that name.
func (s *scope) variable(name string) *variable {
	v, _ := lookUp(s, name, func(s *scope) map[string]*variable { return s.variables })
	return v
}

func (p *parser) declareVariable(name string, typ sql.Type) *variable {
	v := &variable{routine: p.routine, name: name, typ: typ, slot: p.routine.variables}
	if p.routine.variables++; !define(&p.scope.variables, name, v) {
		p.fail(sql.ErrDeclareVariableDuplicate.New(name))
	}
	return v
}

// declarations reads the start of a block: variables and conditions, then
// cursors, then handlers. The handlers guard only what comes after them all.
func (p *parser) declarations(b *block) {
	own := &handlers{outer: p.handlers, block: b.label}
	for p.accept("DECLARE") {
		late := len(b.cursors) > 0 || len(own.list) > 0
		switch second := p.peek(1); {
		case second.Is("HANDLER"):
			p.declareHandler(own)
		case second.Is("CURSOR"):
			if len(own.list) > 0 {
				p.object(sql.ErrDeclareCursorOrderInvalid.New())
			}
			b.cursors = append(b.cursors, p.declareCursor())
		case second.Is("CONDITION"):
			if late {
				p.object(sql.ErrDeclareConditionOrderInvalid.New())
			}
			p.declareCondition()
		default:
			if late {
				p.object(sql.ErrDeclareVariableOrderInvalid.New())
			}
			b.body = append(b.body, &step{p.declareVariables(), p.handlers})
		}
		p.expect(";")
	}
	if len(own.list) > 0 {
		p.handlers = own
	}
}

// A declaration gives variables their first value, each time that their block begins.
type declaration struct {
	variables []*variable
	// value is nil for NULL.
	value *leaf
}

func (p *parser) declareVariables() action {
	names := []string{p.name()}
	for p.accept(",") {
		names = append(names, p.name())
	}
	d, typ := new(declaration), p.dataType()
	if p.accept("DEFAULT") {
		d.value = p.expression()
	}
	for _, name := range names {
		d.variables = append(d.variables, p.declareVariable(name, typ))
	}
	return d
}

func (d *declaration) do(f *frame) error {
	for _, v := range d.variables {
		f.values[v.slot] = nil
	}
	if d.value == nil {
		return nil
	}
	value, err := d.value.value(f)
	for i := 0; i < len(d.variables) && err == nil; i++ {
		err = d.variables[i].Assign(f.ctx, value)
	}
	return err
}

func (p *parser) declareCursor() *cursor {
	name := p.name()
	p.expect("CURSOR", "FOR")
	if !p.atQuery() {
		p.unexpected()
	}
	text, into := p.queryText()
	if into != nil {
		p.fail(errCursorInto.with())
	}
	c := &cursor{name: name, query: p.leaf(text), slot: p.routine.cursors}
	if p.routine.cursors++; !define(&p.scope.cursors, name, c) {
		p.fail(sql.ErrDeclareCursorDuplicate.New(name))
	}
	return c
}

func (p *parser) declareCondition() {
	name := p.name()
	p.expect("CONDITION", "FOR")
	if !define(&p.scope.conditions, name, p.numberOrState()) {
		p.fail(sql.ErrDeclareConditionDuplicate.New(name))
	}
}

func (p *parser) numberOrState() pattern {
	if p.accept("SQLSTATE") {
		p.accept("VALUE")
		state := p.string()
		if len(state) != 5 || strings.HasPrefix(state, "00") || strings.Trim(state, "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
			p.fail(errBadState.with(state))
		}
		return pattern{state: state}
	}
	number, err := strconv.Atoi(p.peek(0).Text)
	if err != nil {
		p.unexpected()
	} else if number == 0 {
		p.fail(errZeroCondition.with())
	}
	p.next()
	return pattern{number: number}
}

// namedCondition reads a number, an SQLSTATE, or the name of either.
func (p *parser) namedCondition() pattern {
	if p.at("SQLSTATE") || p.peek(0).Kind == sqltext.Number {
		return p.numberOrState()
	}
	name := p.name()
	named, found := lookUp(p.scope, name, func(s *scope) map[string]pattern { return s.conditions })
	if !found {
		p.fail(sql.ErrDeclareConditionNotFound.New(name))
	}
	return named
}

func (p *parser) declareHandler(own *handlers) {
	if p.at("UNDO") {
		p.fail(sql.ErrDeclareHandlerUndo.New())
	}
	exits := expectOne(&p.reader, "CONTINUE", "EXIT") == "EXIT"
	p.expect("HANDLER", "FOR")
	first := len(own.list)
	for more := true; more; more = p.accept(",") {
		takes := pattern{class: acceptOne(&p.reader, classWarning, classNotFound, classException)}
		if takes.class == "" {
			takes = p.namedCondition()
		}
		if slices.ContainsFunc(own.list, func(h handler) bool { return h.takes == takes }) {
			p.object(sql.ErrDeclareHandlerDuplicate.New())
		}
		own.list = append(own.list, handler{takes: takes, exits: exits})
	}
	// A handler cannot jump to the labels around it.
	labels := p.labels
	p.labels = nil
	body := p.statement()
	p.labels = labels
	for i := first; i < len(own.list); i++ {
		own.list[i].body = body
	}
}
