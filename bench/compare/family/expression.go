package family

import (
	"slices"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// An expr is an expression, with values that are worth comparing it with.
type expr struct {
	tree.Node
	domain *schema.Domain
	// name is set if it is a column.
	name  string
	loose bool
}

var (
	truths = &schema.Domain{Kind: schema.Integer, Values: []string{"0", "1"}}
	years  = &schema.Domain{Kind: schema.Integer, Values: []string{"2000", "2023", "2024"}}
	// inexact is the domain of results, such as averages, that are shown but never compared in SQL.
	inexact = &schema.Domain{Kind: schema.Opaque}
)

func (e expr) kind() schema.Kind { return e.domain.Kind }

// within returns an expression with e's domain, that has e and then parts in place of each {}.
// Pruning leaves e.
func (e expr) within(layout string, parts ...tree.Node) expr {
	whole := tree.Format(layout, append([]tree.Node{e}, parts...)...)
	return expr{Node: tree.Either(whole, e), domain: e.domain, loose: e.loose}
}

// representative returns e as the one value that stands for all those equal to it.
func (e expr) representative() expr {
	e.loose = e.kind() == schema.Text
	return e
}

func ofKind(columns []expr, kinds ...schema.Kind) []expr {
	return only(columns, func(e expr) bool { return slices.Contains(kinds, e.kind()) })
}

// preferring picks a column of one of the kinds, or any column if there is none.
func (g *generator) preferring(columns []expr, kinds ...schema.Kind) expr {
	if preferred := ofKind(columns, kinds...); len(preferred) > 0 {
		columns = preferred
	}
	return pick(g, columns...)
}

// value returns a column, or less often an expression over columns.
func (g *generator) value(columns []expr) expr {
	if g.chance(75) {
		return pick(g, columns...)
	}
	return g.computed(columns)
}

// computed returns an expression over columns, where their kinds allow a plain one.
func (g *generator) computed(columns []expr) expr {
	e := pick(g, columns...)
	switch kind := e.kind(); {
	case g.chance(10):
		return expr{Node: tree.Format("({})", tree.Spelled(g.test(e))), domain: truths}
	case kind == schema.Date || kind == schema.DateTime:
		return expr{Node: tree.Format("YEAR({})", e), domain: years}
	case kind != schema.Integer && kind != schema.Decimal && kind != schema.Text:
		return e
	}
	other := expr{Node: tree.Spelled(g.literal(e.domain))}
	if g.chance(30) {
		other = pick(g, only(columns, func(c expr) bool { return c.domain == e.domain })...)
	}
	e.loose = e.loose || other.loose
	switch choice := g.IntN(7); {
	case choice < 2:
		return e.within(pick(g, "COALESCE({}, {})", "IFNULL({}, {})", "NULLIF({}, {})"), other)
	case choice < 4:
		layout := pick(g, "CASE WHEN {} THEN {} ELSE {} END", "IF({}, {}, {})")
		choice := tree.Format(layout, tree.Spelled(g.predicate(columns)), e, other)
		return expr{Node: tree.Either(choice, e), domain: e.domain, loose: e.loose}
	case e.kind() == schema.Text:
		return e.within(pick(g, "LOWER({})", "UPPER({})"))
	case choice == 4 && e.kind() == schema.Integer:
		return e.within(pick(g, "({} % 3)", "({} * 2)", "ABS({})"))
	}
	return e.within("({} + {})", other)
}

// pair picks a column from each side, of one domain if it can, or else of one kind.
func (g *generator) pair(left, right []expr) (a, b expr, found bool) {
	var related, comparable [][2]expr
	for _, a := range left {
		for _, b := range right {
			if a.domain == b.domain {
				related = append(related, [2]expr{a, b})
			} else if a.kind() == b.kind() {
				comparable = append(comparable, [2]expr{a, b})
			}
		}
	}
	if related == nil || comparable != nil && g.chance(8) {
		related = comparable
	}
	if related == nil {
		return a, b, false
	}
	chosen := pick(g, related...)
	return chosen[0], chosen[1], true
}
