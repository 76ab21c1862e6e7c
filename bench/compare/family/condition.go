package family

import (
	"strings"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

func (g *generator) comparator() tree.Text {
	return g.word("=", "=", "=", "<>", "!=", "<", "<=", ">", ">=", "<=>")
}

// conditions returns from least to most conditions, to be joined by AND.
func (g *generator) conditions(s *scope, least, most int) []tree.Node {
	return several(g.between(least, most), func() tree.Node { return g.condition(s) })
}

// condition returns predicates and subqueries under AND, OR and NOT.
func (g *generator) condition(s *scope) tree.Node {
	return g.logic(2, func() tree.Node {
		if g.nesting > 0 && g.chance(35) {
			return g.subqueryTest(s)
		}
		return g.predicate(s.columns)
	})
}

func (g *generator) logic(depth int, leaf func() tree.Node) tree.Node {
	if depth == 0 || g.chance(65) {
		return leaf()
	}
	a := g.logic(depth-1, leaf)
	if g.chance(25) {
		layout := pick(g, "NOT ({})", "NOT ({})", "NOT ({})", "({}) IS NOT TRUE", "({}) IS FALSE", "({}) = TRUE", "({}) IS NULL")
		return tree.Either(tree.Format(layout, a), a)
	}
	return combine(a, g.word("OR", "OR", "OR", "OR", "AND", "AND", "XOR"), g.logic(depth-1, leaf))
}

func combine(a tree.Node, operator tree.Text, b tree.Node) tree.Node {
	return tree.Either(tree.Format("({} {} {})", a, operator, b), a, b)
}

// predicate returns one test of columns.
func (g *generator) predicate(columns []expr) tree.Node {
	e := pick(g, columns...)
	switch choice := g.IntN(100); {
	case choice < 8:
		return g.test(g.computed(columns))
	case choice < 16:
		others := shuffled(g, columns)
		if a, b, found := g.pair(others[:1], others[1:]); found {
			return tree.Format("{} {} {}", a, g.comparator(), b)
		}
	case choice < 22:
		return g.tupleTest(some(g, g.between(2, 3), columns))
	case choice < 25:
		return g.constantTest()
	}
	return g.test(e)
}

// test compares e with literals.
func (g *generator) test(e expr) tree.Node {
	not := g.sometimes(25, "NOT ")
	if e.kind() == schema.Text && g.chance(40) {
		return g.textTest(e, not)
	}
	switch choice := g.IntN(100); {
	case choice < 15:
		return tree.Format("{} IS {}NULL", e, g.sometimes(50, "NOT "))
	case choice < 33:
		list := several(g.between(1, 5), func() tree.Node { return g.literalOrNull(e.domain) })
		return tree.Format("{} {}IN ({})", e, not, tree.List(tree.Optionals(list...)...))
	case choice < 45:
		return tree.Format("{} {}BETWEEN {} AND {}", e, not, g.literalOrNull(e.domain), g.literal(e.domain))
	case choice < 52:
		return tree.Format("{} {} {}", g.literal(e.domain), g.comparator(), e)
	}
	return tree.Format("{} {} {}", e, g.comparator(), g.literalOrNull(e.domain))
}

// literalOrNull is rarely NULL, and so may be in one run and not in the next.
func (g *generator) literalOrNull(d *schema.Domain) tree.Node {
	return g.varying(func() tree.Constant {
		if g.chance(4) {
			return constant(d.Kind, schema.Value{})
		}
		return constant(d.Kind, d.Draw(g.Rand))
	})
}

func (g *generator) textTest(e expr, not tree.Node) tree.Node {
	switch choice := g.IntN(10); {
	case choice < 2 && !e.loose:
		return tree.Format("{} {}LIKE BINARY {}", e, not, g.pattern(e.domain, `\`))
	case choice < 3 && !e.loose:
		return tree.Format(pick(g, "{} = BINARY {}", "BINARY {} = {}"), e, g.literal(e.domain))
	case choice < 4:
		return tree.Format("{} {}LIKE {} ESCAPE '!'", e, not, g.pattern(e.domain, "!"))
	}
	return tree.Format("{} {}LIKE {}", e, not, g.pattern(e.domain, `\`))
}

// pattern returns patterns for LIKE that are cut from the domain's strings.
func (g *generator) pattern(d *schema.Domain, escape string) tree.Node {
	quote := strings.NewReplacer("_", escape+"_", "%", escape+"%", escape, escape+escape).Replace
	return g.varying(func() tree.Constant {
		text := []rune(d.Draw(g.Rand).Text)
		cut := g.IntN(len(text) + 1)
		head, tail := quote(string(text[:cut])), quote(string(text[cut:]))
		wild := strings.ReplaceAll(string(text), escape, "_")
		pattern := pick(g, head+tail, head+"%", head+"%", "%"+tail, "%"+head+"%", head+"%"+tail, head+"_%", wild)
		c := constant(schema.Text, schema.Value{Text: pattern, Valid: true})
		if !strings.Contains(pattern, `\\`) && g.chance(50) {
			// In a literal, \_ and \% keep their backslash.
			c.SQL = strings.NewReplacer(`\\_`, `\_`, `\\%`, `\%`).Replace(c.SQL)
		}
		return c
	})
}

func (g *generator) tupleTest(columns []expr) tree.Node {
	row := func() tree.Node {
		var values []tree.Node
		for _, c := range columns {
			values = append(values, g.literalOrNull(c.domain))
		}
		return tree.Format("({})", tree.List(values...))
	}
	if g.chance(50) {
		return veiled(tree.Format("({}) {} {}", tree.List(columns...), g.comparator(), row()))
	}
	rows := tree.Optionals(several(g.between(1, 4), row)...)
	return veiled(tree.Format("({}) {}IN ({})", tree.List(columns...), g.sometimes(30, "NOT "), tree.List(rows...)))
}

// veiled keeps MariaDB from reasoning about when a test is NULL. Any quotient may be, and no truth
// value is 2.
func veiled(test tree.Node) tree.Node {
	return tree.Spellings{tree.Pkdb: test, tree.MariaDB: tree.Format("NULLIF(({}) DIV 1, 2)", test)}
}

func (g *generator) constantTest() tree.Node {
	if g.chance(30) {
		return tree.Format("{} = {}", g.literal(truths), g.literal(truths))
	}
	return g.word("1 = 1", "1 = 0", "TRUE", "FALSE", "NULL", "1", "0 = 1", "NULL IS NULL")
}

// link returns a condition between two sets of columns. If it is an equality, it
// also returns how many values the right one has, and otherwise 1.
func (g *generator) link(left, right []expr) (link tree.Node, values int) {
	a, b, found := g.pair(left, right)
	if !found {
		return g.constantTest(), 1
	}
	values = len(b.domain.Values)
	if g.chance(50) {
		a, b = b, a
	}
	equality := tree.Format("{} = {}", a, b)
	switch choice := g.IntN(100); {
	case choice < 10:
		return tree.Format("{} {} {}", a, g.comparator(), b), 1
	case choice < 18:
		other, _ := g.link(left, right)
		return combine(equality, "OR", other), 1
	case choice < 23:
		return combine(equality, "OR", g.predicate(pick(g, left, right))), 1
	case choice < 26:
		return tree.Either(tree.Format("{} <=> {}", a, b), equality), min(values, 6)
	case choice < 32:
		return tree.Either(tree.Format("{} = {}", a.shifted(), b), equality), values
	case choice < 40:
		other, _ := g.link(left, right)
		return combine(equality, "AND", other), values
	}
	return equality, values
}

// shifted returns an expression that no index on e can answer.
func (e expr) shifted() expr {
	switch e.kind() {
	case schema.Integer:
		return e.within("{} + 1")
	case schema.Text:
		return e.within("LOWER({})")
	}
	return e
}

// conjunction returns lead and conditions with AND, of which any can be pruned.
func conjunction(lead string, conditions []tree.Node) tree.Node {
	return tree.Clause(lead, " AND ", tree.Optionals(conditions...)...)
}
