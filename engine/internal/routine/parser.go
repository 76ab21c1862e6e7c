package routine

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// maxDepth limits how deep compound statements nest. Parsing and running recurse.
const maxDepth = 200

// A parser makes a routine's body into statements.
type parser struct {
	reader
	collation sql.CollationID
	routine   *Routine
	scope     *scope
	// labels and handlers are those that the next statement is within.
	labels   []*label
	handlers *handlers
	depth    int
	returns  bool
	// objection is the first breach of a rule for new routines. The body can still
	// run, as one that an earlier release stored must.
	objection error
}

func newParser(text string, options sqlparser.ParserOptions) *parser {
	return &parser{reader: newReader(text, options), collation: sql.Collation_Default}
}

func (p *parser) object(err error) {
	if p.objection == nil {
		p.objection = err
	}
}

// body reads the statement that is r's body.
func (p *parser) body(r *Routine) {
	p.routine, p.scope = r, new(scope)
	for _, param := range r.Params {
		p.declareVariable(param.Name, param.Type)
	}
	if r.body = p.statement(); r.Kind == Function && !p.returns {
		p.object(errNoReturn.with(r.Name.Name))
	}
}

func (p *parser) statement() statement {
	if p.depth++; p.depth > maxDepth {
		p.fail(errTooDeep.with(maxDepth))
	}
	defer func() { p.depth-- }()
	switch {
	case p.atStatementEnd():
		p.unexpected()
		return nil
	case p.peek(1).Is(":"):
		name := p.name()
		p.next()
		return p.labelled(name)
	case p.atAny("BEGIN", "LOOP", "WHILE", "REPEAT"):
		return p.labelled("")
	case p.accept("IF"):
		return p.ifStatement()
	case p.accept("CASE"):
		return p.caseStatement()
	case p.atAny("LEAVE", "ITERATE"):
		return p.jump()
	case p.accept("SET"):
		return p.set()
	case p.accept("RETURN"):
		if p.returns = true; p.routine.Kind != Function {
			p.fail(errReturnOutside.with())
		}
		return &returning{p.expression(), p.handlers}
	}
	return &step{p.action(), p.handlers}
}

// statements reads up to one of the words that end a list.
func (p *parser) statements(ends ...string) (list sequence) {
	for !p.atEnd() && (!p.atAny(ends...) || p.peek(1).Is(":")) {
		list = append(list, p.statement())
		p.expect(";")
	}
	return list
}

// someStatements is statements where there must be at least one.
func (p *parser) someStatements(ends ...string) sequence {
	list := p.statements(ends...)
	if len(list) == 0 {
		p.unexpected()
	}
	return list
}

func (p *parser) findLabel(name string) *label {
	if i := slices.IndexFunc(p.labels, func(l *label) bool { return strings.EqualFold(l.name, name) }); i >= 0 {
		return p.labels[i]
	}
	return nil
}

// labelled reads a block or a loop, whose name may be empty.
func (p *parser) labelled(name string) (s statement) {
	if name != "" && p.findLabel(name) != nil {
		p.fail(sql.ErrLoopRedefinition.New(name))
	}
	l := &label{name: name, loops: !p.at("BEGIN")}
	p.labels = append(p.labels, l)
	if p.accept("BEGIN") {
		s = p.block(l)
	} else {
		s = p.loop(l)
	}
	p.labels = p.labels[:len(p.labels)-1]
	if name != "" && !p.atStatementEnd() {
		if end := p.name(); !strings.EqualFold(end, name) {
			p.fail(errEndLabel.with(end))
		}
	}
	return s
}

func (p *parser) block(l *label) statement {
	outerScope, outerHandlers := p.scope, p.handlers
	p.scope = &scope{outer: outerScope}
	b := &block{label: l}
	p.declarations(b)
	b.body = append(b.body, p.statements("END")...)
	p.expect("END")
	p.scope, p.handlers = outerScope, outerHandlers
	return b
}

func (p *parser) loop(l *label) statement {
	s := &loop{label: l, handlers: p.handlers}
	keyword := expectOne(&p.reader, "LOOP", "WHILE", "REPEAT")
	if keyword == "WHILE" {
		s.while = p.test("DO")
		p.expect("DO")
	}
	if s.body = p.someStatements("END", "UNTIL"); keyword == "REPEAT" {
		p.expect("UNTIL")
		s.until = p.test("END", "REPEAT")
	}
	p.expect("END", keyword)
	return s
}

func (p *parser) jump() statement {
	keyword := expectOne(&p.reader, "LEAVE", "ITERATE")
	name := p.name()
	j := &escape{to: p.findLabel(name), again: keyword == "ITERATE"}
	if j.to == nil || j.again && !j.to.loops {
		p.fail(sql.ErrLoopLabelNotFound.New(keyword, name))
	}
	return j
}

func (p *parser) ifStatement() statement {
	s := p.branches("ELSEIF")
	if p.accept("ELSE") {
		s.otherwise = p.someStatements("END")
	}
	p.expect("END", "IF")
	return s
}

// branches reads conditions and their statements, with a keyword between.
func (p *parser) branches(between string) *choice {
	s := &choice{handlers: p.handlers}
	for more := true; more; more = p.accept(between) {
		test := p.test("THEN")
		p.expect("THEN")
		s.tests, s.branches = append(s.tests, test), append(s.branches, p.someStatements(between, "ELSE", "END"))
	}
	return s
}

func (p *parser) caseStatement() statement {
	var s *choice
	if p.accept("WHEN") {
		s = p.branches("WHEN")
	} else {
		s = p.comparedBranches()
	}
	if p.accept("ELSE") {
		s.otherwise = p.someStatements("END")
	} else {
		s.otherwise = sequence{&step{failure{errCaseNotFound}, p.handlers}}
	}
	p.expect("END", "CASE")
	return s
}

// comparedBranches reads a CASE that has an operand. A CASE expression picks the
// branch, so that the two compare alike.
func (p *parser) comparedBranches() *choice {
	s := &choice{handlers: p.handlers}
	picker := &sqlparser.CaseExpr{Expr: p.expr("WHEN")}
	p.expect("WHEN")
	for more := true; more; more = p.accept("WHEN") {
		picker.Whens = append(picker.Whens, &sqlparser.When{Cond: p.expr("THEN"), Val: integer(len(s.branches))})
		p.expect("THEN")
		s.branches = append(s.branches, p.someStatements("WHEN", "ELSE", "END"))
	}
	picker.Else = integer(len(s.branches))
	s.picker = p.selecting(picker)
	return s
}
