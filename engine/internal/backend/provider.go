package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

// DefaultCollation is that of new databases, as in MySQL 8.
const DefaultCollation = sql.Collation_utf8mb4_0900_ai_ci

// A Provider gives go-mysql-server the databases of a store, and our functions.
type Provider struct {
	Store *storage.Store
	// Functions and TableFunctions take a lower-case name. What they return
	// takes the place of a built-in of that name.
	Functions      func(ctx *sql.Context, qualifier, name string) (sql.Function, bool)
	TableFunctions func(name string) (sql.TableFunction, bool)
}

var (
	_ sql.CollatedDatabaseProvider = (*Provider)(nil)
	_ sql.FunctionProvider         = (*Provider)(nil)
	_ sql.TableFunctionProvider    = (*Provider)(nil)
)

func (p *Provider) catalog(ctx *sql.Context) *storage.Catalog {
	if s := sessionOf(ctx); s != nil {
		return s.Catalog()
	}
	return p.Store.Catalog()
}

// Database implements sql.DatabaseProvider.
func (p *Provider) Database(ctx *sql.Context, name string) (sql.Database, error) {
	def := p.catalog(ctx).Database(name)
	if def == nil || isTemporaryHome(name) {
		return nil, sql.ErrDatabaseNotFound.New(name)
	}
	return &database{p, def.Name}, nil
}

// HasDatabase implements sql.DatabaseProvider.
func (p *Provider) HasDatabase(ctx *sql.Context, name string) bool {
	return p.catalog(ctx).Database(name) != nil && !isTemporaryHome(name)
}

// AllDatabases implements sql.DatabaseProvider.
func (p *Provider) AllDatabases(ctx *sql.Context) []sql.Database {
	var all []sql.Database
	for _, def := range p.catalog(ctx).Databases() {
		if !isTemporaryHome(def.Name) {
			all = append(all, &database{p, def.Name})
		}
	}
	return all
}

// CreateDatabase implements sql.MutableDatabaseProvider.
func (p *Provider) CreateDatabase(ctx *sql.Context, name string) error {
	return p.CreateCollatedDatabase(ctx, name, DefaultCollation)
}

// CreateCollatedDatabase implements sql.CollatedDatabaseProvider.
func (p *Provider) CreateCollatedDatabase(ctx *sql.Context, name string, collation sql.CollationID) error {
	if name == "" || isTemporaryHome(name) {
		return mysql.NewSQLError(mysql.ERWrongDbName, mysql.SSClientError, "Incorrect database name %q", name)
	}
	return define(ctx, func(txn *storage.Txn) error {
		if txn.Catalog().Database(name) != nil {
			return sql.ErrDatabaseExists.New(name)
		}
		return txn.PutDatabase(&storage.Database{Name: name, Collation: collation.Name()})
	})
}

// DropDatabase implements sql.MutableDatabaseProvider.
func (p *Provider) DropDatabase(ctx *sql.Context, name string) error {
	return define(ctx, func(txn *storage.Txn) error { return txn.DropDatabase(ctx, name) })
}

// Function implements sql.FunctionProvider.
func (p *Provider) Function(ctx *sql.Context, qualifier, name string) (sql.Function, bool) {
	return p.Functions(ctx, qualifier, strings.ToLower(name))
}

// TableFunction implements sql.TableFunctionProvider.
func (p *Provider) TableFunction(_ *sql.Context, name string) (sql.TableFunction, bool) {
	return p.TableFunctions(strings.ToLower(name))
}

// WithTableFunctions implements sql.TableFunctionProvider.
func (p *Provider) WithTableFunctions(added ...sql.TableFunction) (sql.TableFunctionProvider, error) {
	wider := *p
	wider.TableFunctions = func(name string) (sql.TableFunction, bool) {
		if i := slices.IndexFunc(added, func(f sql.TableFunction) bool { return strings.EqualFold(f.Name(), name) }); i >= 0 {
			return added[i], true
		}
		return p.TableFunctions(name)
	}
	return &wider, nil
}

// Unsupported returns MySQL's error for a feature that pkdb leaves out.
func Unsupported(feature string) error {
	return mysql.NewSQLError(mysql.ERNotSupportedYet, mysql.SSClientError, "pkdb does not support %s", feature)
}
