package routine

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/storage"
)

const maxNameLength = 64

// header reads from after CREATE up to the body. It returns nil if what is created
// is no routine.
func (p *parser) header() *Create {
	c := new(Create)
	if p.accept("DEFINER", "=") {
		c.Definer = p.account()
	}
	if c.Kind = p.kind(); c.Kind == "" {
		return nil
	}
	c.IfNotExists = p.accept("IF", "NOT", "EXISTS")
	if c.Name = p.qualifiedName(); utf8.RuneCountInString(c.Name.Name) > maxNameLength {
		p.object(sql.ErrIdentifierIsTooLong.New(c.Name.Name))
	}
	if c.Kind == Trigger {
		p.triggerHeader(c)
		return c
	}
	c.signature = p.textOf(func() { c.Params = p.params(c.Kind) })
	if c.Kind == Function {
		p.expect("RETURNS")
		c.signature += " RETURNS " + p.textOf(func() { c.Returns = p.dataType() })
	}
	c.Traits = p.traits(true)
	return c
}

func (p *parser) kind() Kind { return acceptOne(&p.reader, Procedure, Function, Trigger) }

// account returns nil for CURRENT_USER.
func (p *parser) account() *storage.Account {
	if p.accept("CURRENT_USER") {
		p.accept("(", ")")
		return nil
	}
	user, host, _ := p.joined()
	return &storage.Account{User: user, Host: cmp.Or(host, "%")}
}

func (p *parser) triggerHeader(c *Create) {
	c.Timing, c.Event = expectOne(&p.reader, Before, After), expectOne(&p.reader, Insert, Update, Delete)
	p.expect("ON")
	table := p.qualifiedName()
	c.Table, c.TableDatabase = table.Name, table.Database
	p.expect("FOR", "EACH", "ROW")
	if p.atAny("FOLLOWS", "PRECEDES") && !p.peek(1).Is(":") {
		c.Precedes = p.next().Is("PRECEDES")
		if c.Neighbour = p.peek(0).name(); c.Neighbour == "" {
			c.Neighbour = p.string()
		} else {
			p.next()
		}
	}
}

func (p *parser) params(kind Kind) (params []Param) {
	p.expect("(")
	for more := !p.at(")"); more; more = p.accept(",") {
		param := Param{Mode: In}
		if kind == Procedure {
			param.Mode = cmp.Or(acceptOne(&p.reader, In, Out, InOut), In)
		}
		param.Name, param.Type = p.name(), p.dataType()
		if slices.ContainsFunc(params, func(other Param) bool { return strings.EqualFold(other.Name, param.Name) }) {
			p.fail(errDuplicateParam.with(param.Name))
		}
		params = append(params, param)
	}
	p.expect(")")
	return params
}

// traits reads characteristics. Only a new routine can say whether it is deterministic.
func (p *parser) traits(isNew bool) (t Traits) {
	for !p.peek(1).Is(":") { // a label may be any of these words
		switch {
		case p.accept("COMMENT"):
			comment := p.string()
			t.Comment = &comment
		case p.accept("LANGUAGE", "SQL"):
		case isNew && p.accept("DETERMINISTIC"):
			t.Deterministic = true
		case isNew && p.accept("NOT", "DETERMINISTIC"):
			t.Deterministic = false
		case p.accept("SQL", "SECURITY"):
			t.Security = expectOne(&p.reader, DefaultSecurity, "INVOKER")
		default:
			access := acceptOne(&p.reader, DefaultAccess, "NO SQL", "READS SQL DATA", "MODIFIES SQL DATA")
			if access == "" {
				return t
			}
			t.Access = access
		}
	}
	return t
}

// typeWords can follow the first word of a type.
var typeWords = strings.Fields("PRECISION VARYING CHAR CHARACTER VARCHAR VARBINARY UNSIGNED SIGNED ZEROFILL BINARY ASCII UNICODE BYTE")

func (p *parser) skipType() {
	p.name()
	for {
		switch {
		case acceptOne(&p.reader, "CHARACTER SET", "CHAR SET", "CHARSET", "COLLATE") != "", p.atAny(typeWords...):
			p.next()
		case p.accept("("):
			p.skipTo(func() bool { return p.at(")") })
			p.expect(")")
		default:
			return
		}
	}
}

// dataType reads a type, which means what it would for a column.
func (p *parser) dataType() sql.Type {
	text := p.textOf(p.skipType)
	if p.err != nil {
		return nil
	}
	parsed, err := dialect.Parse("CREATE TABLE t (c "+text+")", false, p.options)
	table, ok := parsed.Tree.(*sqlparser.DDL)
	if err != nil || !ok || table.TableSpec == nil || len(table.TableSpec.Columns) != 1 {
		p.fail(sql.ErrSyntaxError.New("syntax error: '" + text + "' is not a type"))
		return nil
	}
	declared := &table.TableSpec.Columns[0].Type
	typ, err := types.ColumnTypeToType(declared)
	if collated, ok := typ.(sql.TypeWithCollation); ok && !types.IsBinaryType(typ) && declared.Charset == "" && declared.Collate == "" && !declared.BinaryCollate {
		typ, err = collated.WithNewCollation(p.collation)
	}
	p.fail(err)
	return typ
}
