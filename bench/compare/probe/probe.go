// Package probe generates questions about one function, operator or column type at a time,
// over operands of every type. Unlike the families of statements, it mixes types freely, and
// its answers must be the same to the last digit.
package probe

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A Probe is one question.
type Probe struct {
	// Subject is the name under which it is counted.
	Subject string
	// Text is an expression over the table of Operands, or else a whole script whose last step is a query.
	Text     tree.Node
	IsScript bool
	// Prepared sends its literals as parameters.
	Prepared bool
	// Legend says what the columns in Text are.
	Legend []string
}

// Select returns the statement that asks one script, or any number of expressions that are all prepared or all not.
// The peers are sent every literal as text, since MySQL gives a parameter the type that its place
// calls for, and MariaDB another collation than a literal has.
func Select(spelled bool, probes ...Probe) *tree.Statement {
	list := make([]tree.Node, len(probes))
	for i, p := range probes {
		if list[i] = p.Text; spelled {
			list[i] = tree.Spelled(p.Text)
		}
	}
	s := &tree.Statement{Root: list[0], IsScript: true, Prepared: probes[0].Prepared}
	if !probes[0].IsScript {
		s.Root = tree.Format("SELECT {} FROM "+operandTable, tree.List(list...))
	}
	return s
}

func (p Probe) String() string {
	text := strings.ReplaceAll((&tree.Statement{Root: p.Text}).String(), "\n", " ")
	notes := p.Legend
	if p.Prepared {
		notes = append(slices.Clip(notes), "literals sent as parameters")
	}
	if notes != nil {
		text += "  -- " + strings.Join(notes, "; ")
	}
	return text
}

// A Subject is a function, an operator or a kind of write, with the ways to use it.
type Subject struct {
	Name string
	// forms have these marks: {n} and the other letters of slots, a choice such as {DAY|HOUR}, and
	// {1} for the first operand again.
	forms []string
}

// All is every subject.
var All = slices.Concat(operators, numbers, texts, times, documents, aggregates, keys(), writes())

// Named returns the subjects in a list of names with commas, or all of them for "all".
func Named(list string) (subjects []Subject, err error) {
	if list == "all" {
		return All, nil
	}
	groups := map[string][]Subject{
		"operators": operators, "numbers": numbers, "texts": texts, "times": times,
		"documents": documents, "aggregates": aggregates, "keys": keys(), "writes": writes(),
	}
	for name := range strings.SplitSeq(list, ",") {
		if at := slices.IndexFunc(All, func(s Subject) bool { return strings.EqualFold(s.Name, name) }); at >= 0 {
			subjects = append(subjects, All[at])
		} else if subjects = append(subjects, groups[name]...); groups[name] == nil {
			return nil, fmt.Errorf("there is no function %q; use the names in the summary of -values all", name)
		}
	}
	return subjects, nil
}

func pick[T any](r *rand.Rand, items []T) T { return items[r.IntN(len(items))] }

// Draw returns a probe of one of subjects.
func Draw(r *rand.Rand, subjects []Subject) Probe {
	s := pick(r, subjects)
	d := &drawing{Rand: r, Probe: Probe{Subject: s.Name}}
	// Constants alone are folded, and take their types from their values.
	d.literalShare = pick(r, []int{0, 0, 50, 100})
	d.Prepared = d.literalShare > 0 && r.IntN(4) == 0
	form := pick(r, s.forms)
	d.Text, d.IsScript = d.fill(form), strings.HasPrefix(form, "SELECT ") || strings.Contains(form, ";\n")
	return d.Probe
}

// A drawing is a probe in the making.
type drawing struct {
	*rand.Rand
	Probe
	// literalShare is the percentage of operands that are not columns.
	literalShare int
	operands     []tree.Node
}

var mark = regexp.MustCompile(`\{[^{}]+\}`)

func (d *drawing) fill(form string) tree.Node {
	var parts []tree.Node
	for _, m := range mark.FindAllString(form, -1) {
		m = m[1 : len(m)-1]
		if position, err := strconv.Atoi(m); err == nil {
			parts = append(parts, d.operands[position-1])
		} else if strings.Contains(m, "|") {
			parts = append(parts, tree.Text(pick(d.Rand, strings.Split(m, "|"))))
		} else {
			d.operands = append(d.operands, d.operand(slots[m]))
			parts = append(parts, d.operands[len(d.operands)-1])
		}
	}
	return tree.Format(mark.ReplaceAllString(form, "{}"), parts...)
}

func (d *drawing) operand(s slot) tree.Node {
	if s.literals != nil {
		return text(pick(d.Rand, s.literals))
	}
	t, at := d.value(s)
	isNull := d.IntN(30) == 0
	if s.spelled || t.definition == "" || d.IntN(100) < d.literalShare && t.spell != nil {
		if isNull {
			return tree.Text("NULL")
		}
		return t.spell(t.values[at])
	}
	column, value := t.column(at), t.values[at]
	if isNull {
		column, value = t.column(len(t.values)), "NULL"
	}
	d.Legend = append(d.Legend, column+" is "+t.definition+" "+value)
	return tree.Text(column)
}

// value picks a type that fits a slot, and the position of one of its values.
func (d *drawing) value(s slot) (t *operandType, at int) {
	classes := s.allowed
	if s.usual != 0 && d.IntN(2) == 0 {
		classes = s.usual
	}
	for t == nil || t.class&classes == 0 || s.limit > 0 && t.magnitude(at) > s.limit || s.spelled && t.spell == nil {
		t = pick(d.Rand, operandTypes)
		at = d.IntN(len(t.values))
	}
	return t, at
}

// each returns subjects whose forms are calls with each of some lists of arguments.
func each(names string, arguments ...string) (subjects []Subject) {
	for name := range strings.FieldsSeq(names) {
		s := Subject{Name: name}
		for _, list := range arguments {
			s.forms = append(s.forms, name+"("+list+")")
		}
		subjects = append(subjects, s)
	}
	return subjects
}

// one returns a subject whose forms are given whole.
func one(name string, forms ...string) []Subject { return []Subject{{name, forms}} }
