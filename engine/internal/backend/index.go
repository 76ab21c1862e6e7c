package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/storage"
)

// A tableIndex describes an index to go-mysql-server.
type tableIndex struct {
	database, table string
	def             *storage.Index
	columns         []sql.ColumnExpressionType
}

var _ sql.OrderedIndex = (*tableIndex)(nil)

func newIndex(database string, table *storage.Table, def *storage.Index) *tableIndex {
	ix := &tableIndex{database: database, table: table.Name, def: def}
	for _, position := range def.Columns {
		c := table.Columns[position]
		ix.columns = append(ix.columns, sql.ColumnExpressionType{Expression: table.Name + "." + c.Name, Type: c.Type})
	}
	return ix
}

// finest returns the type of typ's family that rounds least.
func finest(typ sql.Type) sql.Type {
	switch typ.Type() {
	case sqltypes.Decimal:
		return types.InternalDecimalType
	case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		return types.DatetimeMaxPrecision
	case sqltypes.Float32:
		return types.Float64
	}
	return typ
}

func (ix *tableIndex) ID() string                            { return ix.def.Name }
func (ix *tableIndex) Database() string                      { return ix.database }
func (ix *tableIndex) Table() string                         { return ix.table }
func (ix *tableIndex) Comment() string                       { return ix.def.Comment }
func (ix *tableIndex) IsUnique() bool                        { return ix.def.Unique }
func (ix *tableIndex) IsSpatial() bool                       { return ix.def.Spatial }
func (ix *tableIndex) IsFullText() bool                      { return false }
func (ix *tableIndex) IsVector() bool                        { return false }
func (ix *tableIndex) IsGenerated() bool                     { return false }
func (ix *tableIndex) CanSupportOrderBy(sql.Expression) bool { return false }

func (ix *tableIndex) CanSupport(*sql.Context, ...sql.Range) bool { return true }

func (ix *tableIndex) IndexType() string {
	if ix.def.Spatial {
		return "SPATIAL"
	}
	return "BTREE"
}

func (ix *tableIndex) Expressions() []string {
	names := make([]string, len(ix.columns))
	for i, c := range ix.columns {
		names[i] = c.Expression
	}
	return names
}

func (ix *tableIndex) ColumnExpressionTypes(*sql.Context) []sql.ColumnExpressionType {
	return slices.Clone(ix.columns)
}

// CoversColumns is true only of the primary key: other entries lead to the row.
func (ix *tableIndex) CoversColumns([]string) bool { return ix.def.Primary }

func (ix *tableIndex) PrefixLengths() []uint16 {
	var lengths []uint16
	for _, n := range ix.def.Prefixes {
		lengths = append(lengths, uint16(n))
	}
	return lengths
}

func (ix *tableIndex) Order(*sql.Context) sql.IndexOrder {
	if ix.def.Ordered() && ix.def.Prefixes == nil {
		return sql.IndexOrderAsc
	}
	return sql.IndexOrderNone
}

func (ix *tableIndex) Reversible(ctx *sql.Context) bool { return ix.Order(ctx) == sql.IndexOrderAsc }

// GetIndexes implements sql.IndexAddressable.
func (t *Table) GetIndexes(ctx *sql.Context) ([]sql.Index, error) {
	return slices.Clone(t.latest(ctx).indexes), nil
}

// CreateIndex implements sql.IndexAlterableTable.
func (t *Table) CreateIndex(ctx *sql.Context, declared sql.IndexDef) error {
	switch {
	case declared.IsFullText():
		return Unsupported("full-text indexes")
	case declared.IsVector():
		return Unsupported("vector indexes; for up to 16 dimensions, index numeric columns with COMMENT 'pkd'")
	}
	return t.alter(ctx, func(def *storage.Table) error {
		if err := addIndex(def, declared); err != nil {
			return err
		}
		added := def.Indexes[len(def.Indexes)-1]
		if complete(ctx, def, added); added.Spatial && added.Descending != nil {
			return mysql.NewSQLError(mysql.ERWrongUsage, mysql.SSUnknownSQLState, "Incorrect usage of spatial/fulltext/hash index and explicit index order")
		}
		return nil
	})
}

func addIndex(def *storage.Table, declared sql.IndexDef) error {
	if def.Index(declared.Name) != nil || strings.EqualFold(declared.Name, "PRIMARY") {
		return sql.ErrDuplicateKey.New(declared.Name)
	}
	ix := &storage.Index{
		Name: declared.Name, Unique: declared.IsUnique(), Spatial: declared.IsSpatial(),
		Tree: declared.IsSpatial() || asksForTree(declared.Comment), Comment: declared.Comment,
		Prefixes: prefixLengths(declared.Columns),
	}
	for _, c := range declared.Columns {
		position := def.Column(c.Name)
		if position < 0 {
			return sql.ErrKeyColumnDoesNotExist.New(c.Name)
		}
		ix.Columns = append(ix.Columns, position)
	}
	def.Indexes = append(def.Indexes, ix)
	return nil
}

// DropIndex implements sql.IndexAlterableTable.
func (t *Table) DropIndex(ctx *sql.Context, name string) error {
	if primary := t.latest(ctx).def.PrimaryKey(); primary != nil && strings.EqualFold(name, primary.Name) {
		return t.DropPrimaryKey(ctx)
	}
	return t.alter(ctx, func(def *storage.Table) error {
		i := slices.Index(def.Indexes, def.Index(name))
		if i < 0 {
			return sql.ErrIndexNotFound.New(name)
		}
		def.Indexes = slices.Delete(def.Indexes, i, i+1)
		return nil
	})
}

// RenameIndex implements sql.IndexAlterableTable.
func (t *Table) RenameIndex(ctx *sql.Context, from, to string) error {
	return t.alter(ctx, func(def *storage.Table) error {
		ix := def.Index(from)
		if ix == nil || ix.Primary {
			return sql.ErrIndexNotFound.New(from)
		}
		if other := def.Index(to); other != nil && other != ix || strings.EqualFold(to, "PRIMARY") {
			return sql.ErrDuplicateKey.New(to)
		}
		ix.Name = to
		return nil
	})
}

// ShouldBuildIndex implements sql.IndexBuildingTable. CreateIndex has built it.
func (*Table) ShouldBuildIndex(*sql.Context, sql.IndexDef) (bool, error) { return false, nil }

// BuildIndex implements sql.IndexBuildingTable. go-mysql-server insists on
// feeding it the rows for a unique index, and would otherwise rewrite the table.
func (*Table) BuildIndex(*sql.Context, sql.IndexDef) (sql.RowInserter, error) { return discard{}, nil }

type discard struct{ unbracketed }

func (discard) Insert(*sql.Context, sql.Row) error { return nil }
