package family

import (
	"slices"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// join reads two to five tables.
func join(g *generator) *tree.Statement {
	f := g.joined(pick(g, 2, 2, 3, 3, 3, 4, 4, 5), nil, g.table)
	if g.chance(15) {
		f.where = append(f.where, tree.Format("{} IS NULL", pick(g, pick(g, f.sources...).key...)))
	}
	if g.chance(12) {
		list := g.word("*", "COUNT(*)", tree.Text(pick(g, f.sources...).alias+".*"))
		return &tree.Statement{Root: tree.Format("SELECT {} FROM {}{}", list, f.tables, conjunction(" WHERE ", f.where))}
	}
	q := g.selection(f, 0, pick(g, 0, 1, 2))
	if g.chance(10) {
		q.dedupe()
	}
	return g.finish(q)
}

// A from is a FROM clause, with the conditions in WHERE that belong to it.
type from struct {
	tables  tree.Node
	sources []source
	scope   *scope
	where   []tree.Node
	// key orders the rows totally. It is nil if none is known.
	key []tree.Node
	// rows estimates how many there are, for one row of the outer scope.
	rows int
}

func alone(s source, outer *scope) from {
	return from{tables: s, sources: []source{s}, scope: outer.inner(s.columns, s.rows), key: s.key, rows: s.rows}
}

// joined joins n sources, or fewer if the rows grow too many.
func (g *generator) joined(n int, outer *scope, supply supplier) from {
	f := alone(supply(outer.room()), outer)
	for len(f.sources) < n && f.scope.room() > 1 {
		left := n - len(f.sources)
		next := alone(supply(f.scope.room()), outer)
		switch {
		case left > 1 && g.chance(20):
			next = g.joinOn(next, alone(supply(f.scope.room()/next.rows), outer))
			next.tables = tree.Format("({})", next.tables)
			f = g.joinOn(f, next)
		case len(f.sources) == 1 && g.chance(12):
			f = g.joinByNames(f, next)
		case g.chance(12):
			f = g.joinInWhere(f, next, left == 1)
		default:
			f = g.joinOn(f, next)
		}
	}
	return f
}

// extend adds next to f by the text of step, which matches each row of f with one in so many of next's.
func (f from) extend(next from, step tree.Node, oneIn int) from {
	joint := tree.Optional(step)
	rows := max(f.rows*(1+next.rows/oneIn), next.rows)
	both := from{
		tables:  tree.Concat(f.tables, joint),
		sources: slices.Concat(f.sources, next.sources),
		scope:   f.scope.outer.inner(slices.Concat(f.scope.columns, next.scope.columns), rows),
		where:   slices.Concat(f.where, next.where),
		rows:    rows,
	}
	if f.key != nil && next.key != nil {
		both.key = slices.Clone(f.key)
		for _, part := range next.key {
			both.key = append(both.key, joint.With(part))
		}
	}
	return both
}

func (g *generator) joinOn(f, next from) from {
	link, oneIn := g.link(f.scope.columns, next.scope.columns)
	if g.chance(3) {
		link, oneIn = g.constantTest(), 1
	}
	on := []tree.Node{link}
	for g.chance(30) {
		columns := pick(g, f.scope.columns, next.scope.columns, slices.Concat(f.scope.columns, next.scope.columns))
		extra := g.condition(f.scope.outer.inner(columns, f.rows*next.rows))
		if g.chance(20) {
			extra = tree.Format("{} IS NULL", pick(g, columns...))
		}
		on = append(on, extra)
	}
	kind := g.word("JOIN", "JOIN", "JOIN", "INNER JOIN", "LEFT JOIN", "LEFT JOIN", "LEFT JOIN", "LEFT OUTER JOIN", "RIGHT JOIN")
	if g.chance(2) {
		kind = g.word("CROSS JOIN", "STRAIGHT_JOIN")
	}
	return f.extend(next, tree.Format(" {} {}{}", tree.Either(kind, tree.Text("JOIN")), next.tables, conjunction(" ON ", shuffled(g, on))), oneIn)
}

// joinInWhere leaves the condition to WHERE, or has none. A comma binds more
// loosely than JOIN, and would hide the tables before it from a later ON.
func (g *generator) joinInWhere(f, next from, last bool) from {
	oneIn := 1
	if g.chance(85) {
		var link tree.Node
		link, oneIn = g.link(f.scope.columns, next.scope.columns)
		next.where = append(next.where, link)
	}
	if last && g.chance(70) {
		return f.extend(next, tree.Format(", {}", next.tables), oneIn)
	}
	return f.extend(next, tree.Format(" CROSS JOIN {}", next.tables), oneIn)
}

// joinByNames joins two sources by USING or NATURAL, if they have a name in common.
func (g *generator) joinByNames(f, next from) from {
	shared := only(f.scope.columns, func(a expr) bool {
		return slices.ContainsFunc(next.scope.columns, func(b expr) bool { return a.name == b.name })
	})
	if len(shared) == 0 {
		return g.joinOn(f, next)
	}
	kind := g.word("JOIN", "LEFT JOIN", "RIGHT JOIN")
	if stamped := func(t *schema.Table) bool { return t != nil && t.Column(schema.Stamp) != nil }; g.chance(30) && !stamped(f.sources[0].table) {
		return f.extend(next, tree.Format(" NATURAL {} {}", kind, next.tables), len(shared[0].domain.Values))
	}
	shared = some(g, pick(g, 1, 1, 2), shared)
	var names []tree.Text
	for _, c := range shared {
		names = append(names, tree.Text(c.name))
	}
	step := tree.Format(" {} {} USING ({})", kind, next.tables, tree.List(tree.Optionals(names...)...))
	return f.extend(next, step, len(shared[0].domain.Values))
}
