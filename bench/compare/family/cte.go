package family

import (
	"slices"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// cte defines common table expressions, which later ones, joins and subqueries read any number of times.
func cte(g *generator) *tree.Statement {
	var definitions []tree.Node
	lead := "WITH "
	if g.chance(35) {
		lead = "WITH RECURSIVE "
		definitions = append(definitions, pick(g, g.series, g.descent, g.closure)())
	}
	for len(definitions) == 0 || len(definitions) < 3 && g.chance(30) {
		definitions = append(definitions, g.define(g.body(70)))
	}
	g.nesting = g.IntN(2)
	first := true
	f := g.joined(pick(g, 1, 2, 2, 3), nil, func(room int) source {
		if !first {
			return g.table(room)
		}
		first = false
		return g.common[len(g.common)-1].as(g.name("x"))
	})
	s := g.finish(g.selectionOrGrouping(f))
	s.Root = tree.Format("{} {}", tree.Clause(lead, ", ", tree.Optionals(definitions...)...), s.Root)
	return s
}

// define lets the rest of the statement read body by a name, and returns the definition.
func (g *generator) define(body relation) tree.Node {
	name := tree.Text(g.name("cte"))
	g.common = append(g.common, relation{Node: name, columns: body.columns, rows: body.rows})
	return tree.Format("{} AS {}", name, body)
}

// series counts.
func (g *generator) series() tree.Node {
	g.common = append(g.common, relation{Node: tree.Text("series"), columns: []expr{{name: "n", domain: schema.Counts}}, rows: 12})
	return tree.Format("series (n) AS (SELECT {} UNION {}SELECT n + {} FROM series WHERE n < {})",
		g.word("0", "1"), g.word("ALL ", ""), g.word("1", "2"), g.count(0, 12))
}

// descent follows referrals down to a fixed depth, since they have cycles.
func (g *generator) descent() tree.Node {
	users := tableRelation(g.db.Table("users"))
	root, child := users.as("root"), users.as("child")
	columns := []expr{root.column("id"), root.column("name"), {name: "n", domain: schema.Counts}}
	g.common = append(g.common, relation{Node: tree.Text("descent"), columns: columns, rows: 2 * users.rows})
	return tree.Format("descent AS (SELECT root.id, root.name, 0 AS n FROM users root{} UNION ALL SELECT child.id, child.name, descent.n + 1 FROM {} WHERE descent.n < {}{})",
		conjunction(" WHERE ", []tree.Node{g.predicate(root.columns)}),
		g.word("descent JOIN users child ON child.referrer_id = descent.id", "users child JOIN descent ON child.referrer_id = descent.id"),
		g.count(1, 3), conjunction(" AND ", several(g.IntN(2), func() tree.Node { return g.predicate(child.columns) })))
}

// closure follows tags up to their parents, until UNION finds no new one.
func (g *generator) closure() tree.Node {
	tags := tableRelation(g.db.Table("tags")).as("leaf")
	columns := slices.Clone(tags.columns[:1])
	columns[0].loose = true
	g.common = append(g.common, relation{Node: tree.Text("closure"), columns: columns, rows: tags.rows})
	return tree.Format("closure (tag) AS (SELECT leaf.parent FROM tags leaf{} UNION SELECT up.parent FROM closure JOIN tags up ON up.tag = closure.tag)",
		conjunction(" WHERE ", []tree.Node{g.predicate(tags.columns)}))
}
