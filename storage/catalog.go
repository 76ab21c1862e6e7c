package storage

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2"
)

// A Catalog is an immutable set of definitions. Names are matched without
// regard to case.
type Catalog struct {
	databases map[string]*Database
	tables    map[tableName]*Table
	settings  map[string][]byte
	// generation counts the changes to lasting definitions since the store was opened.
	generation uint64
}

type tableName struct{ database, table string }

func nameOf(database, table string) tableName {
	return tableName{strings.ToLower(database), strings.ToLower(table)}
}

// A Database is a namespace for tables and for objects kept as SQL text.
type Database struct {
	Name       string   `json:"name"`
	Collation  string   `json:"collation"`
	Views      []Object `json:"views,omitempty"`
	Triggers   []Object `json:"triggers,omitempty"`
	Procedures []Object `json:"procedures,omitempty"`
	Functions  []Object `json:"functions,omitempty"`
}

// An Object is a view, trigger, procedure or function.
type Object struct {
	Name string `json:"name"`
	// Statement is the CREATE statement, to be parsed under SQLMode. A trigger has
	// one only if it was stored in format 1, and then none of its parts.
	Statement string `json:"statement"`
	SQLMode   string `json:"sql_mode,omitempty"`
	// Query is a view's SELECT.
	Query   string    `json:"query,omitempty"`
	Created time.Time `json:"created,omitzero"`
	Altered time.Time `json:"altered,omitzero"`

	// These are the parts of a trigger, which follows its table through a RENAME.
	Table  string `json:"table,omitempty"`
	Timing string `json:"timing,omitempty"`
	Event  string `json:"event,omitempty"`
	Body   string `json:"body,omitempty"`

	// Definer is nil for a routine that was created in format 1, and for a view that has the
	// rights of its user.
	Definer *Account `json:"definer,omitempty"`
}

// An Account names a user.
type Account struct {
	User string `json:"user"`
	Host string `json:"host"`
}

// Database returns the named database, or nil.
func (c *Catalog) Database(name string) *Database { return c.databases[strings.ToLower(name)] }

// Databases returns every database, in order of name.
func (c *Catalog) Databases() []*Database {
	return slices.SortedFunc(maps.Values(c.databases), func(a, b *Database) int {
		return strings.Compare(a.Name, b.Name)
	})
}

// Table returns the named table, or nil.
func (c *Catalog) Table(database, name string) *Table { return c.tables[nameOf(database, name)] }

// Tables returns the tables of a database, in order of name.
func (c *Catalog) Tables(database string) []*Table {
	database = strings.ToLower(database)
	var tables []*Table
	for name, t := range c.tables {
		if name.database == database {
			tables = append(tables, t)
		}
	}
	slices.SortFunc(tables, func(a, b *Table) int { return strings.Compare(a.Name, b.Name) })
	return tables
}

// AllTables yields the tables of every database, in no particular order.
func (c *Catalog) AllTables() iter.Seq[*Table] { return maps.Values(c.tables) }

// Setting returns the bytes last stored under name, or nil.
func (c *Catalog) Setting(name string) []byte { return c.settings[name] }

func (c *Catalog) clone() *Catalog {
	return &Catalog{maps.Clone(c.databases), maps.Clone(c.tables), maps.Clone(c.settings), c.generation}
}

// with returns a copy of c that has a draft's changes too.
func (c *Catalog) with(d *draft) *Catalog {
	next := c.clone()
	carryOver(next.databases, d.base.databases, d.catalog.databases)
	carryOver(next.tables, d.base.tables, d.catalog.tables)
	if !d.temporary {
		next.settings = d.catalog.settings
	}
	return next
}

// carryOver changes a map as before was changed into after.
func carryOver[K comparable, V any](into, before, after map[K]*V) {
	maps.DeleteFunc(into, func(key K, _ *V) bool { return before[key] != nil && after[key] == nil })
	for key, value := range after {
		if value != before[key] {
			into[key] = value
		}
	}
}

// spaces returns the set of key spaces that the catalog's tables occupy.
func (c *Catalog) spaces() map[uint32]bool {
	used := make(map[uint32]bool)
	for _, t := range c.tables {
		used[t.id] = true
		for _, ix := range t.keyed {
			used[ix.id] = true
		}
	}
	return used
}

// writeChanges adds to b what turns the stored records of old into c's.
func (c *Catalog) writeChanges(b *pebble.Batch, old *Catalog) error {
	err := writeRecords(b, old.databases, c.databases,
		func(name string, _ *Database) []byte { return namedKey(recordDatabase, name) })
	if err != nil {
		return err
	}
	err = writeRecords(b, old.tables, c.tables, func(_ tableName, t *Table) []byte { return tableKey(t.id) })
	if err != nil {
		return err
	}
	for name, value := range c.settings {
		if !slices.Equal(old.settings[name], value) {
			if err := b.Set(namedKey(recordSetting, name), value, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// writeRecords stores the difference between two maps of immutable records.
// Deletions go first, because a renamed table keeps its key.
func writeRecords[K comparable, V *Database | *Table](b *pebble.Batch, old, now map[K]V, key func(K, V) []byte) error {
	for name, v := range old {
		if now[name] != v {
			if err := b.Delete(key(name, v), nil); err != nil {
				return err
			}
		}
	}
	for name, v := range now {
		if old[name] == v {
			continue
		}
		text, err := json.Marshal(v)
		if err != nil {
			return fmt.Errorf("storing the definition of %v: %w", name, err)
		}
		if err := b.Set(key(name, v), text, nil); err != nil {
			return err
		}
	}
	return nil
}

func readCatalog(r pebble.Reader) (*Catalog, error) {
	c := &Catalog{databases: map[string]*Database{}, tables: map[tableName]*Table{}, settings: map[string][]byte{}}
	return c, scanRange(r, []byte{prefixCatalog}, []byte{prefixCatalog + 1}, func(key, value []byte) error {
		if err := c.addRecord(key, value); err != nil {
			return damaged("catalog record %q: %v", key, err)
		}
		return nil
	})
}

func (c *Catalog) addRecord(key, value []byte) error {
	switch {
	case len(key) > 1 && key[1] == recordDatabase:
		db := new(Database)
		c.databases[string(key[2:])] = db
		return json.Unmarshal(value, db)
	case len(key) > 1 && key[1] == recordTable:
		t := new(Table)
		if err := json.Unmarshal(value, t); err != nil {
			return err
		}
		c.tables[t.name()] = t
		return nil
	case len(key) > 1 && key[1] == recordSetting:
		c.settings[string(key[2:])] = slices.Clone(value)
		return nil
	}
	return fmt.Errorf("unknown kind of record")
}
