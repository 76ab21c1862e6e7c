package storage

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/index"
)

// A Table defines a table. One that is in a [Catalog] must not be modified:
// change a [Table.Clone] and hand it to [Txn.AlterTable] or [Txn.Rewrite].
type Table struct {
	Database    string       `json:"database"`
	Name        string       `json:"name"`
	Collation   string       `json:"collation"`
	Comment     string       `json:"comment,omitempty"`
	Columns     []Column     `json:"columns"`
	Indexes     []*Index     `json:"indexes,omitempty"`
	Checks      []Check      `json:"checks,omitempty"`
	ForeignKeys []ForeignKey `json:"foreign_keys,omitempty"`
	// Defined is when it was created or last altered, to the second. It is zero if that was in format 1.
	Defined time.Time `json:"defined,omitzero"`
	// A Temporary table has one user, so it needs no table locks or snapshots.
	Temporary bool `json:"temporary,omitempty"`

	// id names the space of the rows. A rewrite gives the table a new one.
	id uint32
	// folded is the name as the catalog and the lock table know it.
	folded tableName
	// identity finds a row's id from its values: the primary key, or else a
	// hidden index of row fingerprints.
	identity *Index
	// idColumn is the integer primary key that is the row id, or -1.
	idColumn int
	// hasShapes says that a column can hold geometries other than points.
	hasShapes bool
	// keyed are the indexes with entries in Pebble; trees, those with a Pkd-tree.
	keyed, trees []*Index
}

// A Column defines a column. Expressions are kept as SQL text.
type Column struct {
	Name          string   `json:"name"`
	Type          sql.Type `json:"-"`
	Nullable      bool     `json:"nullable,omitempty"`
	AutoIncrement bool     `json:"auto_increment,omitempty"`
	// Unsigned is set on a DECIMAL or a float that takes no negative value. An integer's type says so.
	Unsigned  bool   `json:"unsigned,omitempty"`
	Default   string `json:"default,omitempty"`
	OnUpdate  string `json:"on_update,omitempty"`
	Generated string `json:"generated,omitempty"`
	// Virtual columns are stored like any other, so that they can be indexed
	// without evaluating SQL.
	Virtual bool `json:"virtual,omitempty"`
	// Hidden marks the column behind an index on an expression.
	Hidden  bool   `json:"hidden,omitempty"`
	Extra   string `json:"extra,omitempty"`
	Comment string `json:"comment,omitempty"`
}

// An Index defines a key, a Pkd-tree, or both.
type Index struct {
	Name string `json:"name"`
	// Columns are positions in [Table.Columns].
	Columns []int `json:"columns"`
	// Prefixes, if not nil, gives for each column the number of leading
	// characters that are indexed, or 0 for all.
	Prefixes []int `json:"prefixes,omitempty"`
	// Descending, if not nil, says of each column whether it was declared DESC. The keys
	// ascend all the same, since they can be scanned either way.
	Descending []bool `json:"descending,omitempty"`
	Primary    bool   `json:"primary,omitempty"`
	Unique     bool   `json:"unique,omitempty"`
	// Tree is set on an index that has a Pkd-tree. Spatial records that it was
	// declared as a SPATIAL INDEX.
	Tree    bool   `json:"tree,omitempty"`
	Spatial bool   `json:"spatial,omitempty"`
	Comment string `json:"comment,omitempty"`

	// id names the index's space and its trees. It is 0 until the index is built.
	id uint32
}

// A Check is a CHECK constraint.
type Check struct {
	Name       string `json:"name"`
	Expression string `json:"expression"`
	Enforced   bool   `json:"enforced"`
}

// A ForeignKey is a reference from the table that declares it to a parent.
type ForeignKey struct {
	Name           string   `json:"name"`
	Columns        []string `json:"columns"`
	ParentDatabase string   `json:"parent_database"`
	ParentTable    string   `json:"parent_table"`
	ParentColumns  []string `json:"parent_columns"`
	OnUpdate       string   `json:"on_update"`
	OnDelete       string   `json:"on_delete"`
	// Resolved is false while the parent has not been checked to exist.
	Resolved bool `json:"resolved"`
}

// Ordered reports whether the index can be scanned in key order.
func (ix *Index) Ordered() bool { return !ix.Tree || ix.Unique }

// fingerprints reports whether ix is the hidden index of a table with no
// primary key.
func (ix *Index) fingerprints() bool { return len(ix.Columns) == 0 }

func (ix *Index) prefix(i int) int {
	if i < len(ix.Prefixes) {
		return ix.Prefixes[i]
	}
	return 0
}

// Clone returns a copy that may be modified.
func (t *Table) Clone() *Table {
	c := *t
	c.Columns = slices.Clone(t.Columns)
	c.Checks = slices.Clone(t.Checks)
	c.ForeignKeys = slices.Clone(t.ForeignKeys)
	c.Indexes = make([]*Index, len(t.Indexes))
	for i, ix := range t.Indexes {
		copied := *ix
		copied.Columns, copied.Prefixes, copied.Descending = slices.Clone(ix.Columns), slices.Clone(ix.Prefixes), slices.Clone(ix.Descending)
		c.Indexes[i] = &copied
	}
	return &c
}

// PrimaryKey returns the primary key, or nil.
func (t *Table) PrimaryKey() *Index {
	for _, ix := range t.Indexes {
		if ix.Primary {
			return ix
		}
	}
	return nil
}

// Index returns the named index, or nil.
func (t *Table) Index(name string) *Index {
	for _, ix := range t.Indexes {
		if strings.EqualFold(ix.Name, name) {
			return ix
		}
	}
	return nil
}

// Column returns the position of the named column, or -1.
func (t *Table) Column(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
}

// IDColumn returns the position of the integer primary key, whose order is
// that of the row ids, or -1 if ids come from a hidden counter.
func (t *Table) IDColumn() int { return t.idColumn }

func (t *Table) name() tableName { return t.folded }

func (t *Table) String() string { return t.Database + "." + t.Name }

func (t *Table) hasIndex(id uint32) bool {
	return slices.ContainsFunc(t.Indexes, func(ix *Index) bool { return ix.id == id })
}

// compile validates the definition and derives the unexported fields.
// fingerprints is the space to use if the table has no primary key.
func (t *Table) compile(fingerprints uint32) error {
	for _, c := range t.Columns {
		if _, err := describeType(c.Type); err != nil {
			return fmt.Errorf("column %s: %w", c.Name, err)
		}
	}
	t.folded, t.hasShapes = nameOf(t.Database, t.Name), slices.ContainsFunc(t.Columns, holdsShapes)
	t.idColumn, t.identity, t.keyed, t.trees = -1, nil, nil, nil
	for _, ix := range t.Indexes {
		if err := t.validateIndex(ix); err != nil {
			return fmt.Errorf("index %s: %w", ix.Name, err)
		}
		if ix.Primary {
			t.identity = ix
			if len(ix.Columns) == 1 && types.IsInteger(t.Columns[ix.Columns[0]].Type) {
				t.idColumn = ix.Columns[0]
				continue
			}
		}
		if ix.Ordered() {
			t.keyed = append(t.keyed, ix)
		}
		if ix.Tree {
			t.trees = append(t.trees, ix)
		}
	}
	if t.identity == nil {
		t.identity = &Index{Name: "(row fingerprints)", id: fingerprints}
		t.keyed = append(t.keyed, t.identity)
	}
	// A duplicate primary key is reported ahead of any other duplicate.
	if i := slices.Index(t.keyed, t.identity); i > 0 {
		t.keyed = slices.Insert(slices.Delete(t.keyed, i, i+1), 0, t.identity)
	}
	return nil
}

func (t *Table) validateIndex(ix *Index) error {
	switch n := len(ix.Columns); {
	case n == 0 || n > index.MaxDims:
		return fmt.Errorf("it has %d columns, and an index takes 1 to %d", n, index.MaxDims)
	case ix.Descending != nil && len(ix.Descending) != n:
		return fmt.Errorf("it has %d columns, and %d directions", n, len(ix.Descending))
	case ix.Primary && (ix.Tree || !ix.Unique):
		return fmt.Errorf("a primary key must be unique and cannot be a Pkd-tree; add a second index on its columns")
	}
	for _, position := range ix.Columns {
		if position < 0 || position >= len(t.Columns) {
			return fmt.Errorf("the table has no column %d", position)
		}
		c := t.Columns[position]
		switch geometry := isGeometry(c.Type); {
		case ix.Tree && geometry && len(ix.Columns) > 1:
			return fmt.Errorf("a Pkd-tree on the geometry column %s cannot have other columns", c.Name)
		case ix.Tree && !geometry && !isCoordinate(c.Type):
			return fmt.Errorf("column %s is %s, and a Pkd-tree takes numeric or date-time columns, or one geometry column", c.Name, c.Type)
		case ix.Ordered() && types.IsJSON(c.Type):
			return fmt.Errorf("the JSON column %s cannot be a key; index a generated column instead", c.Name)
		}
	}
	return nil
}
