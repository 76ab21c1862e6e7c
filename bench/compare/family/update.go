package family

import (
	"slices"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// update changes rows of one table, chosen by conditions, subqueries, an order or a join.
func update(g *generator) *tree.Statement {
	t := g.target()
	g.nesting = g.IntN(2)
	switch choice := g.IntN(20); {
	case choice < 6:
		return g.joinedUpdate(t)
	case choice < 8 && t.Primary != nil:
		return g.keyUpdate(t)
	}
	f := alone(g.changed(t), nil)
	assignments := several(g.between(1, 3), func() tree.Node { return g.assignment(f.sources[0], f.scope) })
	return g.write("UPDATE {} SET {}{}{}", f.tables, tree.List(tree.Optionals(assignments...)...),
		conjunction(" WHERE ", g.conditions(f.scope, pick(g, 0, 1, 1, 1), 2)), g.firstFew(f, 30))
}

// deletion removes rows, chosen in the same ways.
func deletion(g *generator) *tree.Statement {
	t := g.target()
	g.nesting = g.IntN(2)
	if g.chance(60) {
		f := alone(g.changed(t), nil)
		return g.write("DELETE FROM {}{}{}", f.tables, conjunction(" WHERE ", g.conditions(f.scope, 1, 2)), g.firstFew(f, 50))
	}
	f, target := g.around(t)
	layout := pick(g, "DELETE {} FROM {}{}", "DELETE {} FROM {}{}", "DELETE FROM {} USING {}{}")
	victims := []tree.Text{tree.Text(target.alias)}
	// A cascade could take a row before or after the statement counts it.
	if other := pick(g, f.sources...); other.table != t && len(f.sources) == 2 && g.chance(40) && !slices.Contains(g.db.Reach(other.table.Name), t) {
		g.nesting, victims = 0, append(victims, tree.Text(other.alias))
	}
	return g.write(layout, tree.List(tree.Optionals(victims...)...), f.tables, conjunction(" WHERE ", append(f.where, g.conditions(f.scope, 1, 2)...)))
}

func (g *generator) write(layout string, parts ...tree.Node) *tree.Statement {
	s := &tree.Statement{Root: tree.Format(layout, parts...), Writes: true}
	if g.chance(10) {
		s.After = "SELECT ROW_COUNT()"
	}
	return s
}

// changed returns the table of a statement that has only one. Its columns
// are qualified if there may be a subquery, which could capture them.
func (g *generator) changed(t *schema.Table) source {
	if g.nesting > 0 {
		return tableRelation(t).as(g.name(t.Name))
	}
	return tableRelation(t).as("")
}

// firstFew returns ORDER BY and LIMIT, or nothing.
func (g *generator) firstFew(f from, percent int) tree.Node {
	if !g.chance(percent) {
		return nothing
	}
	return tree.Optional(tree.Format("{} LIMIT {}", g.totalOrder(f.scope.columns, f.key), g.count(1, 4)))
}

// unkeyed picks a column that is in no unique key, so that the order of the changes does not matter.
func (g *generator) unkeyed(t *schema.Table) *schema.Column {
	return pick(g, only(writable(t), func(c *schema.Column) bool { return !inUniqueKey(t, c) && c.Domain.Kind != schema.Opaque })...)
}

// assignment sets a column of target to a value that depends on no other row of it.
func (g *generator) assignment(target source, s *scope) tree.Node {
	c := g.unkeyed(target.table)
	column, value := target.column(c.Name), g.storable(c)
	switch choice := g.IntN(10); {
	case choice < 2 && summable(target.table, c):
		value = tree.Format("{} + {}", column, g.literal(c.Domain))
	case choice < 3:
		value = pick(g, only(s.columns, func(e expr) bool { return e.domain == c.Domain })...)
	case choice < 4:
		value = tree.Either(tree.Format("CASE WHEN {} THEN {} ELSE {} END", g.predicate(s.columns), value, column), value)
	case choice < 7 && g.nesting > 0 && c.Domain.Kind.Numeric():
		q := g.nested(s)
		g.insist(q, expr{Node: tree.Text("COUNT(*)"), domain: schema.Counts})
		value = tree.Format("({})", q.node())
	}
	return tree.Format("{} = {}", column, value)
}

// keyUpdate changes a unique key. Whether rows clash depends on their order, so that is total.
func (g *generator) keyUpdate(t *schema.Table) *tree.Statement {
	f := alone(g.changed(t), nil)
	c := t.Column(pick(g, pick(g, t.UniqueKeys()...)...))
	column, value := f.sources[0].column(c.Name), g.storable(c)
	if c.Domain.Kind == schema.Integer && g.chance(60) {
		value = tree.Format("{} + {}", column, g.count(1, 3))
	}
	return g.write("UPDATE {}{} SET {} = {}{}{} LIMIT {}", g.sometimes(30, "IGNORE "), f.tables, column, value,
		conjunction(" WHERE ", g.conditions(f.scope, 0, 1)), g.totalOrder(nil, f.key), g.count(1, 5))
}

// around joins t with one or two tables, and returns its place among them.
func (g *generator) around(t *schema.Table) (from, source) {
	// A subquery in ON might read a table that the statement goes on to change.
	defer func(nesting int) { g.nesting = nesting }(g.nesting)
	g.nesting = 0
	target := g.aliased(t)
	f, other := alone(target, nil), alone(g.table(maxWork/target.rows), nil)
	if g.chance(30) {
		f, other = other, f
	}
	f = g.joinOn(f, other)
	if g.chance(40) {
		f = g.joinOn(f, alone(g.table(f.scope.room()), nil))
	}
	return f, target
}

// joinedUpdate changes a row once however often it matches, so the new
// value comes from the row itself, or from the only row that can match it.
func (g *generator) joinedUpdate(t *schema.Table) *tree.Statement {
	if s := g.lookupUpdate(t); s != nil && g.chance(50) {
		return s
	}
	f, target := g.around(t)
	return g.write("UPDATE {} SET {}{}", f.tables, g.assignment(target, alone(target, nil).scope),
		conjunction(" WHERE ", append(f.where, g.conditions(f.scope, 0, 1)...)))
}

// lookupUpdate copies from the row that a row of t refers to, or changes both. It returns nil if t refers to none.
func (g *generator) lookupUpdate(t *schema.Table) *tree.Statement {
	child := tableRelation(t).as("child")
	for _, p := range shuffled(g, g.db.Tables) {
		if slices.Contains(g.avoided, p) || len(p.Primary) != 1 {
			continue
		}
		parent := tableRelation(p).as("parent")
		key := parent.column(p.Primary[0])
		references := only(child.columns, func(e expr) bool { return e.domain == key.domain })
		c := g.unkeyed(t)
		if len(references) == 0 || c.Domain == key.domain {
			continue
		}
		value := g.storable(c)
		var second tree.Node = nothing
		if alike := only(parent.columns, func(e expr) bool { return e.domain == c.Domain }); len(alike) > 0 {
			value = pick(g, alike...)
		} else {
			other := g.unkeyed(p)
			second = tree.Optional(tree.Format(", {} = {}", parent.column(other.Name), g.storable(other)))
		}
		return g.write("UPDATE {} {} {} ON {} = {} SET {} = {}{}{}", child, g.word("JOIN", "LEFT JOIN"), parent, key, pick(g, references...),
			child.column(c.Name), value, second, conjunction(" WHERE ", []tree.Node{g.test(pick(g, references...))}))
	}
	return nil
}
