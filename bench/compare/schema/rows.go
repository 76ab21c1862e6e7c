package schema

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Draw returns a value that the column can hold.
func (c *Column) Draw(r *rand.Rand) Value {
	if c.Nullable() && r.IntN(6) == 0 {
		return Value{}
	}
	return c.Domain.Draw(r)
}

// fill gives t that many rows, or fewer if its keys do not allow them. They are
// in no order, and their references dangle unless a foreign key forbids it.
func (db *Database) fill(r *rand.Rand, t *Table, rows int) {
	taken := map[string]bool{}
	for attempts := 20 * rows; attempts > 0 && len(t.Rows) < rows; attempts-- {
		row := Row{}
		for _, c := range t.Columns {
			row[c.Name] = c.Draw(r)
		}
		if t.Primary == nil && len(t.Rows) > 0 && r.IntN(5) == 0 {
			row = t.Rows[r.IntN(len(t.Rows))]
		}
		entries := t.uniqueEntries(row)
		if db.dangles(t, row) || slices.ContainsFunc(entries, func(e string) bool { return taken[e] }) {
			continue
		}
		for _, entry := range entries {
			taken[entry] = true
		}
		t.Rows = append(t.Rows, row)
	}
}

// uniqueEntries returns what row puts in the unique keys, where no other row may put the same.
func (t *Table) uniqueEntries(row Row) (entries []string) {
	for i, key := range t.UniqueKeys() {
		entry, null := fmt.Sprint(i), false
		for _, name := range key {
			entry, null = entry+"|"+Fold(row[name].Text), null || !row[name].Valid
		}
		if !null {
			entries = append(entries, entry)
		}
	}
	return entries
}

func (db *Database) dangles(t *Table, row Row) bool {
	return slices.ContainsFunc(t.ForeignKeys, func(key ForeignKey) bool {
		id := row[key.Column]
		return id.Valid && !slices.ContainsFunc(db.Table(key.Parent).Rows, func(parent Row) bool { return parent["id"] == id })
	})
}
