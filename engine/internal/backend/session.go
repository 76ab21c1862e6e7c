package backend

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// A Session is one client's state as the tables see it.
type Session struct {
	*sql.BaseSession
	store *storage.Store

	// Statement describes the running statement. It is zero between statements.
	Statement Statement
	// Numbering is that of AUTO_INCREMENT.
	Numbering Numbering
	Guard     Guard
	// Binder serves the changes of definition that compute or test rows.
	Binder Binder

	// shapes caches what is derived from the definitions in shapesOf.
	shapes   map[*storage.Table]*shape
	shapesOf *storage.Catalog

	hasTemporaryTables bool
	// lastingOnly keeps temporary tables from hiding others, while a view is bound.
	lastingOnly bool
}

// A Statement tells the tables how the running statement uses them.
type Statement struct {
	// Txn is the transaction, with a statement begun.
	Txn *storage.Txn
	// Durable is set if the transaction outlasts the statement, and so must keep
	// the definitions of the tables it reads from changing.
	Durable bool
	// Defining is set if the statement holds the catalog lock, and Altering if
	// it must also have each table that it reads to itself.
	Defining, Altering bool
	// Temporary is set if it changes the definitions of temporary tables only.
	Temporary bool
	// Serializable is set if it must hold the contents of each table that it reads.
	Serializable bool
	// Locks has the tables of a locking read by lower-case name. The empty name
	// stands for all.
	Locks map[string]Locking
	// Keys are those that it declares, and that have not been made yet.
	Keys []DeclaredKey
	// Unsigned says of each column that it declares, by lower-case name, whether that is UNSIGNED.
	Unsigned map[string]bool
	// Definer is that of the view that it makes, or nil if that is to have its user's rights.
	Definer      *storage.Account
	DeclaresView bool
	// unverified are the checks that the rows of its table have yet to pass.
	unverified []storage.Check
	// loading is set while an import fills a table in bulk.
	loading *Intake
	// upserting is set within InsertUnlessPresent.
	upserting bool
}

// NewSession returns a session on store.
func NewSession(store *storage.Store, base *sql.BaseSession) *Session {
	return &Session{BaseSession: base, store: store, Numbering: Numbering{1, 1}}
}

// sessionHolder is a sql.Session that is, or embeds, a *Session.
type sessionHolder interface{ backendSession() *Session }

func (s *Session) backendSession() *Session { return s }

var errNoStatement = errors.New("a table was used outside of a statement")

// running returns the session of a context that is inside a statement.
func running(ctx *sql.Context) (*Session, error) {
	if s := sessionOf(ctx); s != nil && s.Statement.Txn != nil {
		return s, nil
	}
	return nil, errNoStatement
}

// sessionOf returns nil for the contexts that go-mysql-server makes up.
func sessionOf(ctx *sql.Context) *Session {
	if ctx != nil {
		if holder, ok := ctx.Session.(sessionHolder); ok {
			return holder.backendSession()
		}
	}
	return nil
}

// Catalog returns the definitions that the session sees now.
func (s *Session) Catalog() *storage.Catalog {
	if s.Statement.Txn != nil {
		return s.Statement.Txn.Catalog()
	}
	return s.store.Catalog()
}

// CatalogOf returns the Catalog of a context's session.
func CatalogOf(ctx *sql.Context) *storage.Catalog { return sessionOf(ctx).Catalog() }

// TxnOf returns the transaction of a context's statement.
func TxnOf(ctx *sql.Context) *storage.Txn { return sessionOf(ctx).Statement.Txn }

// define applies a change to the catalog: as part of the statement if that is
// its purpose, and otherwise at once.
func define(ctx *sql.Context, change func(*storage.Txn) error) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	if s.Statement.Defining {
		return change(s.Statement.Txn)
	}
	if s.Statement.Temporary {
		return s.Statement.Txn.AsideTemporary(ctx, change)
	}
	return s.Statement.Txn.Aside(ctx, change)
}

// PutSetting stores a value that belongs to no database.
func PutSetting(ctx *sql.Context, name string, value []byte) error {
	return define(ctx, func(txn *storage.Txn) error { return txn.PutSetting(name, value) })
}
