package family

import (
	"slices"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// maxWork is about the most rows that nested loops may visit for one statement.
const maxWork = 6000

// A relation is a table, a view or a query, as FROM spells it.
type relation struct {
	tree.Node
	// Only the columns' names, domains and looseness matter.
	columns []expr
	rows    int
	// table is set if it is one.
	table *schema.Table
}

// A source is a relation under a name, by which its columns are qualified.
type source struct {
	relation
	alias string
	// key orders the rows totally, but for the twins of a keyless table. It is nil if none is known.
	key []tree.Node
}

// A scope is what a clause can see.
type scope struct {
	columns []expr
	outer   *scope
	// rows estimates how often the clause is evaluated.
	rows int
}

// room returns how many rows may be visited for each of the scope's. A nil scope has one.
func (s *scope) room() int {
	if s == nil {
		return maxWork
	}
	return maxWork / max(1, s.rows)
}

// inner returns a scope that is entered for each row of s.
func (s *scope) inner(columns []expr, rows int) *scope {
	if s != nil {
		rows *= max(1, s.rows)
	}
	return &scope{columns, s, rows}
}

func named(name string, columns []*schema.Column, rows int) relation {
	r := relation{Node: tree.Text(name), rows: max(1, rows)}
	for _, c := range columns {
		if c.Domain.Kind != schema.Opaque {
			r.columns = append(r.columns, expr{domain: c.Domain, name: c.Name})
		}
	}
	return r
}

func tableRelation(t *schema.Table) relation {
	r := named(t.Name, t.Columns, len(t.Rows))
	r.table = t
	return r
}

// as names r. With no alias, its columns are not qualified.
func (r relation) as(alias string) source {
	s := source{r, alias, nil}
	qualifier := ""
	if alias != "" {
		qualifier = alias + "."
		if r.table == nil || r.table.Name != alias {
			s.Node = tree.Format("{} {}", r, tree.Text(alias))
		}
	}
	s.columns = slices.Clone(r.columns)
	for i, c := range s.columns {
		s.columns[i].Node = tree.Text(qualifier + c.name)
		if r.table != nil && (r.table.Primary == nil || slices.Contains(r.table.Primary, c.name)) {
			s.key = append(s.key, s.columns[i])
		}
	}
	return s
}

func (s source) column(name string) expr {
	return s.columns[slices.IndexFunc(s.columns, func(c expr) bool { return c.name == name })]
}

// anyTable returns a table of at most room rows, or the smallest if there is none.
func (g *generator) anyTable(room int) *schema.Table {
	tables := only(g.db.Tables, func(t *schema.Table) bool { return !slices.Contains(g.avoided, t) })
	if small := only(tables, func(t *schema.Table) bool { return len(t.Rows) <= room }); len(small) > 0 {
		return pick(g, small...)
	}
	return slices.MinFunc(tables, func(a, b *schema.Table) int { return len(a.Rows) - len(b.Rows) })
}

// A supplier returns a source of about room rows at most.
type supplier func(room int) source

// table supplies a table, or a common table expression if the statement has one.
func (g *generator) table(room int) source {
	if len(g.common) > 0 && g.chance(50) {
		if r := pick(g, g.common...); r.rows <= room {
			return r.as(g.name("x"))
		}
	}
	return g.aliased(g.anyTable(room))
}

func (g *generator) aliased(t *schema.Table) source {
	if g.chance(15) {
		return tableRelation(t).as(g.name(t.Name))
	}
	return tableRelation(t).as(g.name(t.Name[:1]))
}

// bare supplies a table whose columns are not qualified.
func (g *generator) bare(room int) source {
	t := g.anyTable(room)
	g.name(t.Name)
	return tableRelation(t).as("")
}

func (g *generator) view(room int) source {
	v := pick(g, g.db.Views...)
	rows := len(g.db.Table(v.Like).Rows)
	if rows > room {
		return g.table(room)
	}
	return named(v.Name, v.Columns, rows).as(g.name("v"))
}
