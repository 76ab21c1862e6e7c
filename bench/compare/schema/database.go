// Package schema describes the databases that statements run on: a marketplace, whose
// sizes, indexes, foreign keys and triggers are drawn anew for each round.
package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Database is the definitions and rows of one round.
type Database struct {
	// Tables has parents before their children.
	Tables   []*Table
	Views    []*View
	Triggers []Trigger
}

// A Table is a definition with its rows.
type Table struct {
	Name    string
	Columns []*Column
	// Primary is empty in a keyless table.
	Primary     []string
	Indexes     []Index
	ForeignKeys []ForeignKey
	Rows        []Row
}

// A Row has a value for each column's name.
type Row map[string]Value

// A Column is a column of a table or a view.
type Column struct {
	Name string
	// Type is all of the definition that follows the name.
	Type   string
	Domain *Domain
}

// Nullable reports whether the column takes NULL.
func (c *Column) Nullable() bool { return !strings.Contains(c.Type, "NOT NULL") }

// Serial reports whether the column is AUTO_INCREMENT.
func (c *Column) Serial() bool { return strings.Contains(c.Type, "AUTO_INCREMENT") }

// Required reports whether an INSERT must give the column a value.
func (c *Column) Required() bool {
	return !c.Nullable() && !c.Serial() && !strings.Contains(c.Type, "DEFAULT")
}

// An Index is a secondary index. A part is a column's name, perhaps with a length or DESC.
type Index struct {
	Parts  []string
	Unique bool
}

// A ForeignKey refers to the id of its parent.
type ForeignKey struct {
	Column, Parent, Actions string
}

// A View is a stored query.
type View struct {
	Name, Query string
	Columns     []*Column
	// Like is the table that has about as many rows.
	Like string
}

// A Trigger runs Body for each row of Table at Event, such as "AFTER INSERT".
type Trigger struct {
	Table, Event, Body string
}

// Table returns the table of that name, or nil.
func (db *Database) Table(name string) *Table {
	if i := slices.IndexFunc(db.Tables, func(t *Table) bool { return t.Name == name }); i >= 0 {
		return db.Tables[i]
	}
	return nil
}

// Column returns the column of that name, or nil.
func (t *Table) Column(name string) *Column {
	if i := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// UniqueKeys returns the columns of the primary key and of each unique index.
func (t *Table) UniqueKeys() (keys [][]string) {
	if t.Primary != nil {
		keys = append(keys, t.Primary)
	}
	for _, index := range t.Indexes {
		if index.Unique {
			keys = append(keys, index.Parts)
		}
	}
	return keys
}

// Clone returns a copy in which any slice can be replaced without changing db.
func (db *Database) Clone() *Database {
	clone := &Database{Views: db.Views, Triggers: db.Triggers}
	for _, t := range db.Tables {
		table := *t
		clone.Tables = append(clone.Tables, &table)
	}
	return clone
}

var word = regexp.MustCompile(`\w+`)

// Reach returns the tables that sql names, and those that a change to them can spread to.
func (db *Database) Reach(sql string) (tables []*Table) {
	words := word.FindAllString(sql, -1)
	for _, t := range db.Tables {
		cascades := slices.ContainsFunc(t.ForeignKeys, func(k ForeignKey) bool { return slices.Contains(tables, db.Table(k.Parent)) })
		if !cascades && !slices.Contains(words, t.Name) {
			continue
		}
		tables = append(tables, t)
		for _, trigger := range db.Triggers {
			if trigger.Table == t.Name {
				words = append(words, word.FindAllString(trigger.Body, -1)...)
			}
		}
	}
	return tables
}

// Script returns the statements that make the database.
func (db *Database) Script() (script []string) {
	for _, t := range db.Tables {
		if script = append(script, t.create()); len(t.Rows) > 0 {
			script = append(script, t.insert())
		}
	}
	for _, v := range db.Views {
		script = append(script, "CREATE VIEW "+v.Name+" AS "+v.Query)
	}
	for i, t := range db.Triggers {
		script = append(script, fmt.Sprintf("CREATE TRIGGER trigger%d %s ON %s FOR EACH ROW %s", i+1, t.Event, t.Table, t.Body))
	}
	return script
}

func (t *Table) create() string {
	var parts []string
	for _, c := range t.Columns {
		parts = append(parts, c.Name+" "+c.Type)
	}
	if t.Primary != nil {
		parts = append(parts, "PRIMARY KEY ("+strings.Join(t.Primary, ", ")+")")
	}
	for _, index := range t.Indexes {
		key := "KEY (" + strings.Join(index.Parts, ", ") + ")"
		if index.Unique {
			key = "UNIQUE " + key
		}
		parts = append(parts, key)
	}
	for _, key := range t.ForeignKeys {
		parts = append(parts, fmt.Sprintf("FOREIGN KEY (%s) REFERENCES %s (id) %s", key.Column, key.Parent, key.Actions))
	}
	return "CREATE TABLE " + t.Name + " (" + strings.Join(parts, ", ") + ")"
}

func (t *Table) insert() string {
	rows, values := make([]string, len(t.Rows)), make([]string, len(t.Columns))
	for i, row := range t.Rows {
		for j, c := range t.Columns {
			values[j] = c.Domain.Kind.Literal(row[c.Name])
		}
		rows[i] = "(" + strings.Join(values, ", ") + ")"
	}
	return "INSERT INTO " + t.Name + " VALUES " + strings.Join(rows, ", ")
}
