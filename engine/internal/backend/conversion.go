package backend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/storage"
)

// ModifyStoredCollation implements sql.CollationAlterableTable: CONVERT TO.
func (t *Table) ModifyStoredCollation(ctx *sql.Context, collation sql.CollationID) (err error) {
	before := t.latest(ctx).def
	def := before.Clone()
	def.Collation = collation.Name()
	for i, c := range def.Columns {
		if def.Columns[i].Type, err = inCollation(c.Type, collation); err != nil {
			return err
		}
	}
	if err := checkReferences(ctx, before, def); err != nil {
		return err
	}
	return t.copyInto(ctx, def)
}

// inCollation returns a type that holds as many characters, which for a TEXT may be a larger one.
func inCollation(typ sql.Type, collation sql.CollationID) (sql.Type, error) {
	collated, ok := typ.(sql.TypeWithCollation)
	if !ok || collated.Collation() == sql.Collation_binary {
		return typ, nil
	}
	if text, ok := typ.(sql.StringType); ok && typ.Type() == sqltypes.Text {
		size := text.MaxByteLength() / text.CharacterSet().MaxLength() * collation.CharacterSet().MaxLength()
		for _, most := range [...]int64{types.TinyTextBlobMax, types.TextBlobMax, types.MediumTextBlobMax, types.LongTextBlobMax} {
			if size <= most || most == types.LongTextBlobMax {
				return types.CreateString(sqltypes.Text, most, collation)
			}
		}
	}
	return collated.WithNewCollation(collation)
}

// checkReferences refuses to change one side of a foreign key, unless foreign_key_checks is off.
func checkReferences(ctx *sql.Context, before, after *storage.Table) error {
	if enabled, err := ctx.GetSessionVariable(ctx, "foreign_key_checks"); err != nil || enabled == int8(0) {
		return err
	}
	changes := func(name string) bool {
		i := before.Column(name)
		return i >= 0 && !sameType(before.Columns[i].Type, after.Columns[i].Type)
	}
	catalog := sessionOf(ctx).Catalog()
	for child := range catalog.AllTables() {
		for _, key := range child.ForeignKeys {
			switch isChild, isParent := child == before, catalog.Table(key.ParentDatabase, key.ParentTable) == before; {
			case isChild && !isParent && slices.ContainsFunc(key.Columns, changes), isParent && !isChild && slices.ContainsFunc(key.ParentColumns, changes):
				const erIncompatibleColumns = 3780
				return mysql.NewSQLError(erIncompatibleColumns, mysql.SSUnknownSQLState,
					"The columns of foreign key constraint '%s' would be incompatible; convert both tables with foreign_key_checks = 0", key.Name)
			}
		}
	}
	return nil
}
