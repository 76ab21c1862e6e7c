package family

import (
	"regexp"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A template is a statement as a framework spells it, with ` written as ". These marks are filled in:
//
//	{users.city}       a value of that column
//	{like users.city}  a pattern for it
//	{n}                a small count
//	[[ ... ]]          text that can be pruned
//	<< ... >>          a total order, with its LIMIT
type template struct {
	sql           string
	before, after string
	caseless      bool
}

type templates []template

var mark = regexp.MustCompile(`\{[\w. ]+\}|\[\[.*?\]\]|<<.*?>>`)

func (ts templates) draw(g *generator) *tree.Statement {
	t := pick(g, ts...)
	sql := strings.ReplaceAll(strings.Join(strings.Fields(t.sql), " "), `"`, "`")
	verb, _, _ := strings.Cut(strings.ToUpper(strings.TrimLeft(sql, "(")), " ")
	s := &tree.Statement{Before: t.before, After: t.after, Caseless: t.caseless, Writes: verb != "SELECT"}
	s.Root = g.fill(sql, s)
	return s
}

func (g *generator) fill(sql string, s *tree.Statement) tree.Node {
	var parts []tree.Node
	for _, m := range mark.FindAllString(sql, -1) {
		switch m[0] {
		case '[':
			parts = append(parts, tree.Optional(g.fill(m[2:len(m)-2], s)))
		case '<':
			s.Order = tree.Optional(g.fill(m[2:len(m)-2], s))
			parts = append(parts, s.Order)
		default:
			parts = append(parts, g.hole(m[1:len(m)-1]))
		}
	}
	return tree.Format(mark.ReplaceAllString(sql, "{}"), parts...)
}

func (g *generator) hole(name string) tree.Node {
	if name == "n" {
		return g.count(1, 10)
	}
	if column, isPattern := strings.CutPrefix(name, "like "); isPattern {
		return g.pattern(g.domainOf(column), `\`)
	}
	return g.literal(g.domainOf(name))
}

func (g *generator) domainOf(qualified string) *schema.Domain {
	table, column, _ := strings.Cut(qualified, ".")
	return g.db.Table(table).Column(column).Domain
}
