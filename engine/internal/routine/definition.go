package routine

import (
	"cmp"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// A Kind is a kind of routine, by its keyword. Each has its own names.
type Kind string

// The kinds of routine.
const (
	Procedure Kind = "PROCEDURE"
	Function  Kind = "FUNCTION"
	Trigger   Kind = "TRIGGER"
)

// In returns a database's list of the routines of this kind.
func (k Kind) In(db *storage.Database) *[]storage.Object {
	switch k {
	case Procedure:
		return &db.Procedures
	case Function:
		return &db.Functions
	}
	return &db.Triggers
}

// A Name names a routine or a table. An empty Database stands for the default.
type Name struct{ Database, Name string }

func (n Name) String() string { return n.Database + "." + n.Name }

// A Mode says which way a parameter's value goes.
type Mode string

// The modes of a parameter.
const (
	In    Mode = "IN"
	Out   Mode = "OUT"
	InOut Mode = "INOUT"
)

// A Param is a parameter of a procedure or function.
type Param struct {
	Mode Mode
	Name string
	Type sql.Type
}

// Traits are the characteristics of a procedure or function. Those that its
// definition leaves out are empty.
type Traits struct {
	Deterministic bool
	// Access is CONTAINS SQL, NO SQL, READS SQL DATA or MODIFIES SQL DATA.
	Access string
	// Security is DEFINER or INVOKER.
	Security string
	Comment  *string
}

// The traits that need not be stated.
const (
	DefaultAccess   = "CONTAINS SQL"
	DefaultSecurity = "DEFINER"
)

// With returns the traits as ALTER leaves them.
func (t Traits) With(change Traits) Traits {
	return Traits{t.Deterministic, cmp.Or(change.Access, t.Access), cmp.Or(change.Security, t.Security), cmp.Or(change.Comment, t.Comment)}
}

// A Definition is a routine whose body is still text.
type Definition struct {
	Kind Kind
	Name
	// Inherited is set if the routine was created in format 1. It is spared the rules
	// that would stop it from working as it did then.
	Inherited bool
	// Definer may be nil, and is not to be trusted, if the routine is inherited.
	Definer *storage.Account
	Body    string
	SQLMode string
	// Collation is the database's, and so that of a string type that names none.
	Collation        sql.CollationID
	Created, Altered time.Time

	Params  []Param
	Returns sql.Type
	Traits
	// signature is the text of Params and Returns.
	signature string

	Timing Timing
	Event  Event
	Table  string
}

// Statement returns the CREATE statement, laid out as MySQL shows it.
func (d *Definition) Statement() string {
	var out strings.Builder
	out.WriteString("CREATE ")
	if d.Definer != nil {
		out.WriteString("DEFINER=" + sqltext.QuoteName(d.Definer.User) + "@" + sqltext.QuoteName(d.Definer.Host) + " ")
	}
	out.WriteString(string(d.Kind) + " " + sqltext.QuoteName(d.Name.Name))
	if d.Kind == Trigger {
		return out.String() + " " + string(d.Timing) + " " + string(d.Event) + " ON " + sqltext.QuoteName(d.Table) + " FOR EACH ROW " + d.Body
	}
	out.WriteString(d.signature + "\n")
	if d.Access != "" && d.Access != DefaultAccess {
		out.WriteString("    " + d.Access + "\n")
	}
	if d.Deterministic {
		out.WriteString("    DETERMINISTIC\n")
	}
	if d.Security != "" && d.Security != DefaultSecurity {
		out.WriteString("    SQL SECURITY " + d.Security + "\n")
	}
	if d.Comment != nil && *d.Comment != "" {
		out.WriteString("    COMMENT " + sqltext.QuoteString(*d.Comment) + "\n")
	}
	return out.String() + d.Body
}

// Stored returns the definition as the catalog keeps it.
func (d *Definition) Stored() storage.Object {
	o := storage.Object{Name: d.Name.Name, SQLMode: d.SQLMode, Created: d.Created, Altered: d.Altered}
	if !d.Inherited {
		o.Definer = d.Definer
	}
	if d.Kind == Trigger {
		o.Table, o.Timing, o.Event, o.Body = d.Table, string(d.Timing), string(d.Event), d.Body
	} else {
		o.Statement = d.Statement()
	}
	return o
}

// Load is the reverse of [Definition.Stored]. It does not look into the body.
func Load(kind Kind, db *storage.Database, o storage.Object) (*Definition, error) {
	collation, err := sql.ParseCollation("", db.Collation, false)
	if err != nil {
		return nil, err
	}
	d := &Definition{Kind: kind, Timing: Timing(o.Timing), Event: Event(o.Event), Table: o.Table, Body: o.Body, Definer: o.Definer}
	if kind != Trigger {
		create, err := parseStored(o, collation)
		if err != nil {
			return nil, err
		}
		d = &create.Definition
	}
	d.Name, d.SQLMode, d.Collation, d.Created, d.Altered = Name{db.Name, o.Name}, o.SQLMode, collation, o.Created, o.Altered
	d.Inherited = o.Definer == nil
	return d, nil
}

// parseStored reads the header of a stored statement, and takes the rest for the body.
func parseStored(o storage.Object, collation sql.CollationID) (*Create, error) {
	p := newParser(o.Statement, sql.NewSqlModeFromString(o.SQLMode).ParserOptions())
	defer p.stop()
	p.collation = collation
	p.expect("CREATE")
	create := p.header()
	if create == nil {
		p.unexpected()
		return nil, p.err
	}
	create.Body = p.textOf(func() {
		for !p.atEnd() {
			p.next()
		}
	})
	create.Body = strings.TrimRight(create.Body, "; \t\r\n")
	return create, p.err
}
