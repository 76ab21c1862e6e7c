package family

import (
	"slices"
	"strconv"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// insert adds rows from VALUES, SET or a query, and may ignore those that clash.
func insert(g *generator) *tree.Statement {
	if g.chance(33) {
		return g.insertion(g.target(), skipping).statement("INSERT IGNORE", nothing)
	}
	in := g.insertion(g.target(), pick(g, fresh, fresh, fresh, clashing))
	s := in.statement("INSERT", nothing)
	if in.generates && !in.selects && g.chance(30) {
		s.After = "SELECT LAST_INSERT_ID()"
	}
	return s
}

// upsert adds rows that often clash, by ON DUPLICATE KEY UPDATE or REPLACE.
func upsert(g *generator) *tree.Statement {
	if g.chance(30) {
		return g.insertion(g.target(), clashing).statement("REPLACE", nothing)
	}
	in := g.insertion(g.target(), skipping)
	var alias tree.Node = nothing
	aliased := !in.selects && g.chance(25)
	if aliased {
		alias = tree.Spellings{tree.Pkdb: tree.Text(" AS offered"), tree.MariaDB: nothing}
	}
	var assignments []tree.Node
	for _, c := range some(g, g.between(1, 3), writable(in.table)) {
		name, old := tree.Text(c.Name), tree.Text(in.table.Name+"."+c.Name)
		value, offered := g.storable(c), tree.Format("VALUES({})", name)
		if aliased {
			offered = tree.Spellings{tree.Pkdb: tree.Format("offered.{}", name), tree.MariaDB: offered}
		}
		switch given := slices.Contains(in.columns, c); {
		case g.chance(15):
			value = old
		case given && summable(in.table, c) && g.chance(50):
			value = tree.Format("{} + {}", old, offered)
		case given && g.chance(80):
			value = offered
		}
		assignments = append(assignments, tree.Format("{} = {}", name, value))
	}
	return in.statement("INSERT", tree.Format("{} ON DUPLICATE KEY UPDATE {}", alias, tree.List(tree.Optionals(assignments...)...)))
}

// create stores the rows of a query in a new table.
func create(g *generator) *tree.Statement {
	s := g.finish(g.selectionOrGrouping(g.joined(g.between(1, 3), &scope{rows: 10}, g.table)))
	return &tree.Statement{
		Before: "DROP TABLE IF EXISTS copied",
		Root:   tree.Format("CREATE TABLE copied {}{}", g.word("AS ", ""), s.Root),
		After:  "SELECT * FROM copied",
		Writes: true, Caseless: s.Caseless,
	}
}

// target picks a table to change, and keeps the statement from reading any that the change can reach.
func (g *generator) target() *schema.Table {
	t := g.anyTable(maxWork)
	g.avoided = append(g.avoided, g.db.Reach(t.Name)...)
	return t
}

// writable returns the columns that a statement may set, but for an AUTO_INCREMENT one.
func writable(t *schema.Table) []*schema.Column {
	return only(t.Columns, func(c *schema.Column) bool { return c.Name != schema.Stamp && !c.Serial() })
}

func inUniqueKey(t *schema.Table, c *schema.Column) bool {
	return slices.Contains(slices.Concat(t.UniqueKeys()...), c.Name)
}

// summable reports whether adding to a column gives the same rows in whatever order they are changed.
func summable(t *schema.Table, c *schema.Column) bool {
	return c.Domain.Kind.Numeric() && !inUniqueKey(t, c)
}

// storable returns literals that c can hold.
func (g *generator) storable(c *schema.Column) tree.Node {
	return g.varying(func() tree.Constant { return constant(c.Domain.Kind, c.Draw(g.Rand)) })
}

// An insertion is the middle of an INSERT or a REPLACE.
type insertion struct {
	table   *schema.Table
	columns []*schema.Column
	rows    tree.Node
	// generates is set if the rows take their ids from AUTO_INCREMENT, and selects if they come from a query.
	generates, selects bool
}

// A prospect is what may become of an insertion's rows.
type prospect int

const (
	fresh    prospect = iota // their keys are unlikely to be taken
	clashing                 // their keys often are
	skipping                 // and then the statement goes on, having used up an id or not
)

func (g *generator) insertion(t *schema.Table, p prospect) insertion {
	in := insertion{table: t}
	for i, c := range t.Columns {
		if c.Name != schema.Stamp && (c.Required() || g.chance(60) || i == 0 && !c.Serial()) {
			in.columns = append(in.columns, c)
		} else if c.Serial() {
			in.generates = true
		}
	}
	// A column is pruned from the list of names and from every row at once.
	var names []*tree.Joint
	for _, c := range in.columns {
		if c.Serial() {
			names = append(names, tree.Either(tree.Text(c.Name)))
		} else {
			names = append(names, tree.Optional(tree.Text(c.Name)))
		}
	}
	row := func(value func(*schema.Column) tree.Node) tree.Node {
		var values []tree.Node
		for i, c := range in.columns {
			v := value(c)
			if p == fresh && slices.ContainsFunc(t.UniqueKeys(), func(key []string) bool { return key[len(key)-1] == c.Name }) {
				v = g.unused(c)
			}
			values = append(values, names[i].With(v))
		}
		return tree.List(values...)
	}
	most := 6
	if in.generates && p == skipping {
		most = 1
	}
	switch choice := g.IntN(10); {
	case choice < 3:
		in.rows, in.selects = tree.Format("({}) {}", tree.List(names...), g.feed(row, most)), true
	case choice < 4:
		var assignments []tree.Node
		for i, c := range in.columns {
			assignments = append(assignments, tree.Suffixed(names[i], tree.Format(" = {}", g.storable(c))))
		}
		in.rows = tree.Format("SET {}", tree.List(assignments...))
	default:
		rows := several(min(pick(g, 1, 1, 2, 4), most), func() tree.Node { return tree.Format("({})", row(g.storableOrDefault)) })
		in.rows = tree.Format("({}) VALUES {}", tree.List(names...), tree.List(tree.Optionals(rows...)...))
	}
	return in
}

// unused returns values outside the domain of a key's column. Digits do for a string too.
func (g *generator) unused(c *schema.Column) tree.Node {
	return g.varying(func() tree.Constant {
		return constant(c.Domain.Kind, schema.Value{Text: strconv.Itoa(g.between(1000, 9999)), Valid: true})
	})
}

func (g *generator) storableOrDefault(c *schema.Column) tree.Node {
	if !c.Required() && !c.Serial() && g.chance(5) {
		return tree.Text("DEFAULT")
	}
	return g.storable(c)
}

// feed returns a query for a few rows. Their order decides ids and clashes, so it is total.
func (g *generator) feed(row func(func(*schema.Column) tree.Node) tree.Node, most int) tree.Node {
	f := g.joined(pick(g, 1, 1, 2), nil, g.table)
	list := row(func(c *schema.Column) tree.Node {
		alike := only(f.scope.columns, func(e expr) bool { return e.domain == c.Domain })
		switch {
		case len(alike) == 0:
			return g.storable(c)
		case c.Nullable():
			return pick(g, alike...)
		}
		return tree.Format("COALESCE({}, {})", pick(g, alike...), g.storable(c))
	})
	where := conjunction(" WHERE ", append(f.where, g.conditions(f.scope, 0, 1)...))
	return tree.Format("SELECT {} FROM {}{}{} LIMIT {}", list, f.tables, where, g.totalOrder(f.scope.columns, f.key), g.count(1, most))
}

func (in insertion) statement(verb tree.Text, tail tree.Node) *tree.Statement {
	s := &tree.Statement{Root: tree.Format("{} INTO {} {}{}", verb, tree.Text(in.table.Name), in.rows, tail), Writes: true}
	if in.generates {
		s.Before = closeGaps(in.table.Name)
	}
	return s
}

// closeGaps returns the statement that makes a table's next id follow its greatest.
// Servers are free to differ in how many ids a failed or ignored row uses up.
func closeGaps(table string) string { return "ALTER TABLE " + table + " AUTO_INCREMENT = 1" }
