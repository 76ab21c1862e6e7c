package routine

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// action reads a statement that has no others in it, and is not SET.
func (p *parser) action() action {
	switch {
	case p.accept("OPEN"):
		return opening{p.cursor()}
	case p.accept("CLOSE"):
		return closing{p.cursor()}
	case p.accept("FETCH"):
		return p.fetching()
	case p.atAny("SIGNAL", "RESIGNAL"):
		return p.signal()
	case p.accept("GET"):
		return p.inquiry()
	case p.at("DECLARE"):
		p.fail(sql.ErrSyntaxError.New("syntax error: DECLARE may stand only at the start of a block"))
	case p.accept("DO"):
		return discarding{p.leaf("SELECT " + p.restOfStatement())}
	case p.atQuery():
		text, into := p.queryText()
		if into != nil {
			return selection{p.leaf(text), into}
		}
		return p.plain(text)
	case p.at("CREATE"):
		return p.create()
	case p.atAny("DROP", "ALTER") && (p.peek(1).Is(string(Procedure)) || p.peek(1).Is(string(Function))):
		p.fail(errDropWithin.with(strings.ToUpper(p.peek(1).Text)))
	}
	return p.plain(p.restOfStatement())
}

func (p *parser) restOfStatement() string { return p.textOf(p.skipStatement) }

func (p *parser) skipStatement() {
	for !p.atStatementEnd() {
		p.next()
	}
}

func (p *parser) create() action {
	return p.plain(p.textOf(func() {
		if p.next(); p.accept("DEFINER", "=") {
			p.account()
		}
		if kind := p.kind(); kind != "" {
			p.fail(errCreateWithin.with(kind))
		}
		p.skipStatement()
	}))
}

// An execution is a statement that the host runs, and whose rows go to the client.
type execution struct {
	*leaf
	// showsWarnings is set if the statement reads the diagnostics, and so keeps them.
	showsWarnings bool
}

func (p *parser) plain(text string) action {
	l := p.leaf(text)
	if p.err != nil {
		return nil
	}
	p.vet(l)
	show, _ := l.Tree.(*sqlparser.Show)
	return execution{l, show != nil && (strings.EqualFold(show.Type, "warnings") || strings.EqualFold(show.Type, "errors"))}
}

func (e execution) do(f *frame) error {
	if e.showsWarnings {
		f.publish()
		defer f.ctx.ClearWarnings()
	} else {
		f.area = diagnostics{}
		defer f.collect()
	}
	return e.compiled(f).Exec(f.ctx)
}

// discarding is DO.
type discarding struct{ *leaf }

func (d discarding) do(f *frame) error {
	_, err := d.rows(f, true)
	return err
}

// vet objects to a statement that MySQL does not allow in this kind of routine.
func (p *parser) vet(l *leaf) {
	switch l.Tree.(type) {
	case *sqlparser.Use:
		p.object(errNotAllowed.with("USE"))
	case *sqlparser.LockTables:
		p.object(errNotAllowed.with("LOCK"))
	case *sqlparser.UnlockTables:
		p.object(errNotAllowed.with("UNLOCK"))
	case *sqlparser.Load:
		p.object(errNotAllowed.with("LOAD DATA"))
	}
	if p.routine.Kind != Procedure {
		p.object(p.routine.Kind.forbids(l))
	}
}

// forbids returns an error for a statement that cannot be part of another, as
// those of a function or a trigger are.
func (k Kind) forbids(l *leaf) error {
	returnsRows := errReturnsRows.with(strings.ToLower(string(k)))
	if _, drops := l.Command.(*Drop); drops {
		return errCommitWithin.with()
	}
	switch tree := l.Tree.(type) {
	case sqlparser.SelectStatement:
		if tree.GetInto() == nil {
			return returnsRows
		}
	case nil, *sqlparser.Show, *sqlparser.Explain, *sqlparser.Analyze:
		return returnsRows
	case *sqlparser.Prepare, *sqlparser.Execute, *sqlparser.Deallocate:
		return errDynamicWithin.with("Dynamic SQL")
	case *sqlparser.Flush:
		return errDynamicWithin.with("FLUSH")
	case *sqlparser.Begin, *sqlparser.Commit, *sqlparser.Rollback, *sqlparser.AlterTable, *sqlparser.DBDDL:
		return errCommitWithin.with()
	case *sqlparser.DDL:
		if !tree.Temporary {
			return errCommitWithin.with()
		}
	case *sqlparser.Set:
		if SetsAutocommit(tree) {
			return errAutocommitWithin.with()
		}
	}
	return nil
}

// SetsAutocommit reports whether a SET does, which may end the transaction.
func SetsAutocommit(set *sqlparser.Set) bool {
	return slices.ContainsFunc(set.Exprs, func(e *sqlparser.SetVarExpr) bool {
		return e.Scope != sqlparser.SetScope_User && e.Name.EqualString(sql.AutoCommitSessionVar)
	})
}
