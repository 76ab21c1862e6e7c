package backend

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// A temporary table is an ordinary table in a hidden database, its home, whose
// name is made of the connection's id and the database it appears to be in. No
// user's database can have such a name, as it starts with a NUL.
const temporaryMark = "\x00"

var (
	_ sql.TemporaryTableCreator  = (*database)(nil)
	_ sql.TemporaryTableDatabase = (*database)(nil)
	_ sql.TemporaryTable         = (*Table)(nil)
)

func isTemporaryHome(database string) bool { return strings.HasPrefix(database, temporaryMark) }

func (s *Session) temporaryHome(database string) string {
	return fmt.Sprintf("%s%d/%s", temporaryMark, s.ID(), database)
}

// IsTemporary implements sql.TemporaryTable.
func (t *Table) IsTemporary() bool { return t.def.Temporary }

func (d *database) CreateTemporaryTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID) error {
	def := &storage.Table{Database: d.name, Name: name, Collation: collation.Name(), Temporary: true}
	if err := setSchema(ctx, def, schema, sql.IndexDef{}); err != nil {
		return err
	}
	return createTemporary(ctx, def)
}

// createTemporary moves def from the database that it appears to be in to its home, and creates it.
func createTemporary(ctx *sql.Context, def *storage.Table) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	def.Database = s.temporaryHome(def.Database)
	s.hasTemporaryTables = true
	return define(ctx, func(txn *storage.Txn) error {
		if err := txn.PutDatabase(&storage.Database{Name: def.Database, Collation: def.Collation}); err != nil {
			return err
		}
		return createTable(ctx, txn, def)
	})
}

func (d *database) GetAllTemporaryTables(ctx *sql.Context) ([]sql.Table, error) {
	s := sessionOf(ctx)
	if s == nil {
		return nil, nil
	}
	var tables []sql.Table
	for _, def := range s.Catalog().Tables(s.temporaryHome(d.name)) {
		tables = append(tables, d.open(ctx, def))
	}
	return tables, nil
}

// DropTemporaryTables drops the session's temporary tables.
func (s *Session) DropTemporaryTables() error {
	if !s.hasTemporaryTables {
		return nil
	}
	return dropHomes(s.store, s.temporaryHome(""))
}

// DropAllTemporaryTables drops those that sessions left behind in a crash.
func DropAllTemporaryTables(store *storage.Store) error { return dropHomes(store, temporaryMark) }

func dropHomes(store *storage.Store, prefix string) error {
	ctx := context.Background()
	for _, db := range store.Catalog().Databases() {
		if !strings.HasPrefix(db.Name, prefix) {
			continue
		}
		if err := store.DefineTemporary(ctx, func(txn *storage.Txn) error { return txn.DropDatabase(ctx, db.Name) }); err != nil {
			return err
		}
	}
	return nil
}

// HideTemporaryTables has names mean lasting tables only, as they do in a view.
func HideTemporaryTables(ctx *sql.Context) (restore func()) {
	s := sessionOf(ctx)
	before := s.lastingOnly
	s.lastingOnly = true
	return func() { s.lastingOnly = before }
}

// IsTemporary reports whether a name means a temporary table. An empty database is the default one.
func IsTemporary(ctx *sql.Context, database, name string) bool {
	s := sessionOf(ctx)
	if s == nil || !s.hasTemporaryTables || s.lastingOnly {
		return false
	}
	db := s.Catalog().Database(cmp.Or(database, s.GetCurrentDatabase()))
	return db != nil && s.Catalog().Table(s.temporaryHome(db.Name), name) != nil
}
