package routine

import (
	"cmp"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A Command is a statement about routines: a *[Create], *[Alter], *[Drop],
// *[ShowCreate] or *[List].
type Command interface{ command() }

type (
	// Create is CREATE PROCEDURE, FUNCTION or TRIGGER. Its Definer is nil for the current user.
	Create struct {
		Definition
		IfNotExists bool
		// TableDatabase is the qualifier of a trigger's table.
		TableDatabase string
		// Neighbour is the trigger that this one follows, or else precedes.
		Neighbour string
		Precedes  bool
	}
	// Alter is ALTER PROCEDURE or FUNCTION.
	Alter struct {
		Kind Kind
		Name
		Change Traits
	}
	// Drop is DROP PROCEDURE, FUNCTION or TRIGGER.
	Drop struct {
		Kind Kind
		Name
		IfExists bool
	}
	// ShowCreate is SHOW CREATE PROCEDURE, FUNCTION or TRIGGER.
	ShowCreate struct {
		Kind Kind
		Name
	}
	// List is SHOW PROCEDURE STATUS, SHOW FUNCTION STATUS or SHOW TRIGGERS.
	List struct {
		Kind Kind
		// Database is whose triggers to list.
		Database string
		// Like and Where are the text after those words.
		Like, Where string
	}
)

func (*Create) command()     {}
func (*Alter) command()      {}
func (*Drop) command()       {}
func (*ShowCreate) command() {}
func (*List) command()       {}

// A Parsed is a command, and where it ends.
type Parsed struct {
	// Command is nil if the statement is not about routines.
	Command Command
	// Rest is the text of the statements that follow.
	Text, Rest string
}

// ParseCommand parses the first statement of text, if it is about routines. If
// several is set, text may go on with more.
func ParseCommand(text string, several bool, options sqlparser.ParserOptions) (Parsed, error) {
	if !mayBeCommand(text, options) {
		return Parsed{}, nil
	}
	p := newParser(text, options)
	defer p.stop()
	var parsed Parsed
	if parsed.Text = p.textOf(func() { parsed.Command = p.command() }); parsed.Command == nil {
		return Parsed{}, nil
	}
	if !p.atStatementEnd() {
		p.unexpected()
	}
	if err := cmp.Or(p.err, p.objection); err != nil {
		return Parsed{}, err
	}
	for p.accept(";") {
	}
	// What follows may be faulty, and that is for the next statement to report.
	if !p.atEnd() || p.err != nil {
		if parsed.Rest = text[p.last.sourceEnd:]; !several {
			p.unexpected()
			return Parsed{}, p.err
		}
	}
	return parsed, nil
}

// mayBeCommand spares most statements the cost of a parser.
func mayBeCommand(text string, options sqlparser.ParserOptions) bool {
	for t := range dialect.Lexer(options).Tokens(text) {
		if t.Kind != sqltext.Comment {
			return t.Is("CREATE") || t.Is("ALTER") || t.Is("DROP") || t.Is("SHOW")
		}
	}
	return false
}

// command returns nil, having read some tokens, at any other statement.
func (p *parser) command() Command {
	switch strings.ToUpper(p.next().Text) {
	case "CREATE":
		if c := p.header(); c != nil {
			c.Body = p.textOf(func() { p.body(&Routine{Definition: &c.Definition}) })
			return c
		}
	case "ALTER":
		if kind := acceptOne(&p.reader, Procedure, Function); kind != "" {
			return &Alter{kind, p.qualifiedName(), p.traits(false)}
		}
	case "DROP":
		if kind := p.kind(); kind != "" {
			ifExists := p.accept("IF", "EXISTS")
			return &Drop{kind, p.qualifiedName(), ifExists}
		}
	case "SHOW":
		return p.show()
	}
	return nil
}

func (p *parser) show() Command {
	if p.accept("CREATE") {
		if kind := p.kind(); kind != "" {
			return &ShowCreate{kind, p.qualifiedName()}
		}
		return nil
	}
	list := new(List)
	if p.accept("TRIGGERS") || p.accept("FULL", "TRIGGERS") {
		if list.Kind = Trigger; p.accept("FROM") || p.accept("IN") {
			list.Database = p.name()
		}
	} else if list.Kind = acceptOne(&p.reader, Procedure, Function); list.Kind == "" || !p.accept("STATUS") {
		return nil
	}
	if p.accept("LIKE") {
		list.Like = p.textOf(func() {
			if !p.accept("?") {
				p.string()
			}
		})
	} else if p.accept("WHERE") {
		list.Where = p.expressionText()
	}
	return list
}
