package family

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A template is a statement of a fixed shape, with ` written as ". These marks are filled in, and can be nested:
//
//	{users.city}       a value of that column
//	{like users.city}  a pattern for it
//	{1..5}             a number in that range
//	{a|b|}             one of these texts
//	{x: a|b}           the same, which {x} then repeats
//	{join}             one of the phrases
//	{if u=users}       a condition on the columns of that table under that alias, or on
//	                   single columns, as in {if d.n=users.age u=users}
//	[[ ... ]]          text that can be pruned
//	<< ... >>          a total order, with its LIMIT
type template struct {
	sql           string
	before, after string
	caseless      bool
}

type templates []template

// phrases are the marks that many templates need.
var phrases = map[string]string{
	"n":     "{1..10}",
	"join":  "{JOIN|LEFT JOIN|LEFT JOIN|RIGHT JOIN}",
	"op":    "{=|=|<>|<|<=|>|>=}",
	"desc":  "{|[[ DESC]]}",
	"not":   "{||[[NOT ]]}",
	"total": "{COUNT|SUM|MIN|MAX}",
	"union": "{UNION|UNION ALL}",
}

func (ts templates) draw(g *generator) *tree.Statement {
	t := pick(g, ts...)
	f := g.newFiller()
	s := &tree.Statement{Root: f.line(t.sql), Before: t.before, After: t.after, Caseless: t.caseless}
	s.Order, s.Writes = f.order, !tree.IsQuery(s.String())
	return s
}

// A filler fills in the marks of one statement.
type filler struct {
	*generator
	order *tree.Joint
	named map[string]tree.Node
}

func (g *generator) newFiller() *filler { return &filler{generator: g, named: map[string]tree.Node{}} }

func (f *filler) line(sql string) tree.Node {
	return f.fill(strings.ReplaceAll(strings.Join(strings.Fields(sql), " "), `"`, "`"))
}

var (
	opening  = regexp.MustCompile(`\{|\[\[|<<`)
	closings = map[string]string{"{": "}", "[[": "]]", "<<": ">>"}
	naming   = regexp.MustCompile(`^(\w+): `)
)

func (f *filler) fill(sql string) tree.Node {
	at := opening.FindStringIndex(sql)
	if at == nil {
		return tree.Text(sql)
	}
	open := sql[at[0]:at[1]]
	inside, rest, closed := cutOutside(sql[at[1]:], closings[open], open, closings[open])
	if !closed {
		panic("a mark is left open in " + sql)
	}
	var mark tree.Node
	switch open {
	case "[[":
		mark = tree.Optional(f.fill(inside))
	case "<<":
		f.order = tree.Optional(f.fill(inside))
		mark = f.order
	default:
		mark = f.hole(inside)
	}
	return tree.Concat(tree.Text(sql[:at[0]]), mark, f.fill(rest))
}

// cutOutside is strings.Cut for a separator that is not between a pair of brackets.
func cutOutside(text, separator, open, closing string) (before, after string, found bool) {
	for i, depth := 0, 0; i < len(text); i++ {
		switch rest := text[i:]; {
		case depth == 0 && strings.HasPrefix(rest, separator):
			return text[:i], rest[len(separator):], true
		case strings.HasPrefix(rest, open):
			depth, i = depth+1, i+len(open)-1
		case strings.HasPrefix(rest, closing):
			depth, i = depth-1, i+len(closing)-1
		}
	}
	return text, "", false
}

func (f *filler) hole(mark string) tree.Node {
	if name := naming.FindStringSubmatch(mark); name != nil {
		// MySQL must see that its mentions are the same.
		f.named[name[1]] = tree.Spelled(f.fill(pick(f.generator, choices(mark[len(name[0]):])...)))
		return f.named[name[1]]
	}
	verb, subject, _ := strings.Cut(mark, " ")
	switch list := choices(mark); {
	case len(list) > 1:
		return f.fill(pick(f.generator, list...))
	case f.named[mark] != nil:
		return f.named[mark]
	case phrases[mark] != "":
		return f.fill(phrases[mark])
	case verb == "like":
		return f.pattern(f.domainOf(subject), `\`)
	case verb == "if":
		return f.condition(&scope{columns: f.columnsOf(subject)})
	}
	if least, most, isRange := strings.Cut(mark, ".."); isRange {
		return f.count(number(least), number(most))
	}
	return f.literal(f.domainOf(mark))
}

func choices(text string) (list []string) {
	for more := true; more; {
		var choice string
		choice, text, more = cutOutside(text, "|", "{", "}")
		list = append(list, choice)
	}
	return list
}

func number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		panic(err)
	}
	return n
}

func (g *generator) columnsOf(list string) (columns []expr) {
	for item := range strings.FieldsSeq(list) {
		name, meaning, _ := strings.Cut(item, "=")
		if t := g.db.Table(meaning); t != nil {
			columns = append(columns, tableRelation(t).as(name).columns...)
		} else {
			columns = append(columns, expr{Node: tree.Text(name), domain: g.domainOf(meaning), loose: true})
		}
	}
	return columns
}

func (g *generator) domainOf(qualified string) *schema.Domain {
	table, column, _ := strings.Cut(qualified, ".")
	return g.db.Table(table).Column(column).Domain
}
