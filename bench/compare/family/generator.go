package family

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A generator makes one statement.
type generator struct {
	*rand.Rand
	db *schema.Database
	// avoided is the tables that the statement may not read.
	avoided []*schema.Table
	// common is the common table expressions that it may.
	common []relation
	// nesting is how many more levels of subqueries a condition may open.
	nesting int
	names   []string
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

// between returns a number from least to most.
func (g *generator) between(least, most int) int { return least + g.IntN(most-least+1) }

func pick[T any](g *generator, items ...T) T { return items[g.IntN(len(items))] }

// word returns one of several spellings.
func (g *generator) word(spellings ...tree.Text) tree.Text { return pick(g, spellings...) }

// sometimes returns text, to be left out when pruned, or nothing.
func (g *generator) sometimes(percent int, text tree.Text) tree.Node {
	if g.chance(percent) {
		return tree.Optional(text)
	}
	return nothing
}

const nothing = tree.Text("")

func shuffled[T any](g *generator, items []T) []T {
	items = slices.Clone(items)
	g.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// some returns up to n of items, in any order.
func some[T any](g *generator, n int, items []T) []T { return shuffled(g, items)[:min(n, len(items))] }

func several[T any](n int, draw func() T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = draw()
	}
	return items
}

func only[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// name returns a name that the statement has not used: stem, or stem with a number.
func (g *generator) name(stem string) string {
	name := stem
	for i := 2; slices.Contains(g.names, name); i++ {
		name = stem + strconv.Itoa(i)
	}
	g.names = append(g.names, name)
	return name
}

// literal returns values of a domain.
func (g *generator) literal(d *schema.Domain) tree.Node {
	return g.varying(func() tree.Constant { return constant(d.Kind, d.Draw(g.Rand)) })
}

// count returns small numbers for LIMIT and the like.
func (g *generator) count(least, most int) tree.Node {
	return g.varying(func() tree.Constant {
		n := g.between(least, most)
		return tree.Constant{SQL: strconv.Itoa(n), Arg: int64(n)}
	})
}

// varying returns a literal that is drawn anew for each run.
func (g *generator) varying(draw func() tree.Constant) tree.Node {
	return tree.Literal(several(tree.MaxRuns, draw))
}

// constant binds every value but NULL, and a decimal, for which the driver has no type.
func constant(kind schema.Kind, v schema.Value) tree.Constant {
	c := tree.Constant{SQL: kind.Literal(v)}
	switch {
	case !v.Valid || kind == schema.Decimal:
	case kind == schema.Integer:
		c.Arg, _ = strconv.ParseInt(v.Text, 10, 64) // the domains hold numbers
	case kind == schema.Double:
		c.Arg, _ = strconv.ParseFloat(v.Text, 64)
	default:
		c.Arg = v.Text
	}
	return c
}
