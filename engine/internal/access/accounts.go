package access

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// Owner is the account that a new store starts with, and the one that the embedding
// program works as.
var Owner = storage.Account{User: "root", Host: "localhost"}

// DefaultDatabase is the database that a new store starts with.
const DefaultDatabase = "main"

// accountsSetting holds users, roles and grants, as go-mysql-server serializes them.
const accountsSetting = "accounts"

// Accounts are those of a store.
type Accounts struct {
	db    *mysql_db.MySQLDb
	store *storage.Store
}

// Open reads a store's accounts into a catalog. A store that has never had any gets its first
// account and its first database. A rootPassword becomes root's, from any host.
func Open(catalog *analyzer.Catalog, store *storage.Store, rootPassword string) (*Accounts, error) {
	a := &Accounts{catalog.MySQLDb, store}
	catalog.AuthHandler = handler{catalog.AuthHandler, a}
	if saved := store.Catalog().Setting(accountsSetting); saved == nil {
		if err := a.bootstrap(); err != nil {
			return nil, err
		}
	} else if err := a.db.LoadData(sql.NewEmptyContext(), saved); err != nil {
		return nil, fmt.Errorf("%w: the accounts cannot be read: %w", storage.ErrDamaged, err)
	}
	if rootPassword != "" {
		if err := a.setRootPassword(rootPassword); err != nil {
			return nil, err
		}
	}
	a.EnsureOwner()
	a.SaveInStatements()
	return a, nil
}

// persister adapts a function to go-mysql-server's way of saving accounts.
type persister func(ctx *sql.Context, data []byte) error

func (p persister) Persist(ctx *sql.Context, data []byte) error { return p(ctx, data) }

// SaveInStatements makes each change to the accounts part of the statement that makes it.
func (a *Accounts) SaveInStatements() {
	a.db.SetPersister(persister(func(ctx *sql.Context, data []byte) error { return backend.PutSetting(ctx, accountsSetting, data) }))
}

// save changes and stores the accounts, with whatever else also does, before there are any sessions.
func (a *Accounts) save(change func(*mysql_db.Editor), also func(*storage.Txn) error) error {
	a.db.SetPersister(persister(func(ctx *sql.Context, data []byte) error {
		return a.store.Define(ctx, func(txn *storage.Txn) error { return cmp.Or(txn.PutSetting(accountsSetting, data), also(txn)) })
	}))
	editor := a.db.Editor()
	defer editor.Close()
	change(editor)
	return a.db.Persist(sql.NewEmptyContext(), editor)
}

func (a *Accounts) setRootPassword(password string) error {
	return a.save(func(editor *mysql_db.Editor) {
		for _, host := range []string{Owner.Host, "%"} {
			editor.RemoveUser(mysql_db.UserPrimaryKey{User: Owner.User, Host: host})
			a.db.AddSuperUser(editor, Owner.User, host, password)
		}
	}, func(*storage.Txn) error { return nil })
}

// EnsureOwner keeps the embedding program from being locked out by a DROP USER,
// with an account that is neither stored nor open to logins.
func (a *Accounts) EnsureOwner() {
	if a.user(Owner) != nil {
		return
	}
	editor := a.db.Editor()
	defer editor.Close()
	a.db.AddEphemeralSuperUser(editor, Owner.User, Owner.Host, "")
	if owner, ok := editor.GetUser(keyOf(Owner)); ok {
		owner.Locked = true
	}
}

// bootstrap stores the first account and the first database, together.
func (a *Accounts) bootstrap() error {
	return a.save(func(editor *mysql_db.Editor) {
		a.db.AddSuperUser(editor, Owner.User, Owner.Host, "")
	}, func(txn *storage.Txn) error {
		return txn.PutDatabase(&storage.Database{Name: DefaultDatabase, Collation: backend.DefaultCollation.Name()})
	})
}

// Restore undoes a failed statement's changes, which go-mysql-server makes in memory as it goes.
func (a *Accounts) Restore(ctx *sql.Context) error {
	defer a.EnsureOwner()
	editor := a.db.Editor()
	defer editor.Close()
	return a.db.OverwriteUsersAndGrantData(ctx, editor, a.store.Catalog().Setting(accountsSetting))
}

func keyOf(account storage.Account) mysql_db.UserPrimaryKey {
	return mysql_db.UserPrimaryKey{User: account.User, Host: account.Host}
}

// user returns the account that a user from a host has, or nil.
func (a *Accounts) user(account storage.Account) *mysql_db.User {
	reader := a.db.Reader()
	defer reader.Close()
	return a.db.GetUser(reader, account.User, account.Host, false)
}

// Has reports whether there is such an account. It does not take one for another, as a login may.
func (a *Accounts) Has(account storage.Account) bool {
	user := a.user(account)
	return user != nil && user.User == account.User && strings.EqualFold(user.Host, account.Host)
}

// Current returns the account whose rights a session has.
func (a *Accounts) Current(ctx *sql.Context) storage.Account {
	client := storage.Account{User: ctx.Client().User, Host: ctx.Client().Address}
	if user := a.user(client); user != nil {
		return storage.Account{User: user.User, Host: user.Host}
	}
	return client
}

// Version changes whenever the session's rights may have.
func (a *Accounts) Version(ctx *sql.Context) uint64 {
	a.db.UserActivePrivilegeSet(ctx) // which brings them up to date
	_, version := ctx.GetPrivilegeSet()
	return version
}
