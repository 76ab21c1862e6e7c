package session

import (
	"cmp"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// The owner is the account that a new store starts with, and the one that the
// embedding program works as.
const (
	ownerUser = "root"
	ownerHost = "localhost"
)

// accountsSetting holds users, roles and grants, as go-mysql-server serializes them.
const accountsSetting = "accounts"

// persister adapts a function to go-mysql-server's way of saving accounts.
type persister func(ctx *sql.Context, data []byte) error

func (p persister) Persist(ctx *sql.Context, data []byte) error { return p(ctx, data) }

func (s *Server) loadAccounts() error {
	accounts := s.analyzer.Catalog.MySQLDb
	if saved := s.store.Catalog().Setting(accountsSetting); saved == nil {
		if err := s.bootstrap(); err != nil {
			return err
		}
	} else if err := accounts.LoadData(sql.NewEmptyContext(), saved); err != nil {
		return fmt.Errorf("%w: the accounts cannot be read: %w", storage.ErrDamaged, err)
	}
	if s.opts.RootPassword != "" {
		if err := s.setRootPassword(s.opts.RootPassword); err != nil {
			return err
		}
	}
	s.ensureOwner()
	accounts.SetPersister(persister(saveInStatement))
	return nil
}

func saveInStatement(ctx *sql.Context, data []byte) error {
	return backend.PutSetting(ctx, accountsSetting, data)
}

// saveAccounts changes and stores the accounts, with whatever else also does,
// before there are any sessions.
func (s *Server) saveAccounts(change func(*mysql_db.Editor), also func(*storage.Txn) error) error {
	accounts := s.analyzer.Catalog.MySQLDb
	accounts.SetPersister(persister(func(ctx *sql.Context, data []byte) error {
		return s.store.Define(ctx, func(txn *storage.Txn) error { return cmp.Or(txn.PutSetting(accountsSetting, data), also(txn)) })
	}))
	editor := accounts.Editor()
	defer editor.Close()
	change(editor)
	return accounts.Persist(sql.NewEmptyContext(), editor)
}

func (s *Server) setRootPassword(password string) error {
	return s.saveAccounts(func(editor *mysql_db.Editor) {
		for _, host := range []string{ownerHost, "%"} {
			editor.RemoveUser(mysql_db.UserPrimaryKey{User: ownerUser, Host: host})
			s.analyzer.Catalog.MySQLDb.AddSuperUser(editor, ownerUser, host, password)
		}
	}, func(*storage.Txn) error { return nil })
}

// ensureOwner keeps the embedding program from being locked out by a DROP USER,
// with an account that is neither stored nor open to logins.
func (s *Server) ensureOwner() {
	if s.account(ownerUser, ownerHost) != nil {
		return
	}
	accounts := s.analyzer.Catalog.MySQLDb
	editor := accounts.Editor()
	defer editor.Close()
	accounts.AddEphemeralSuperUser(editor, ownerUser, ownerHost, "")
	if owner, ok := editor.GetUser(mysql_db.UserPrimaryKey{User: ownerUser, Host: ownerHost}); ok {
		owner.Locked = true
	}
}

// bootstrap stores the first account and the first database, together.
func (s *Server) bootstrap() error {
	return s.saveAccounts(func(editor *mysql_db.Editor) {
		s.analyzer.Catalog.MySQLDb.AddSuperUser(editor, ownerUser, ownerHost, "")
	}, func(txn *storage.Txn) error {
		return txn.PutDatabase(&storage.Database{Name: DefaultDatabase, Collation: backend.DefaultCollation.Name()})
	})
}

// restoreAccounts undoes a failed statement's changes to the accounts, which
// go-mysql-server makes in memory as it goes.
func (s *Server) restoreAccounts(ctx *sql.Context) {
	defer s.ensureOwner()
	accounts := s.analyzer.Catalog.MySQLDb
	editor := accounts.Editor()
	defer editor.Close()
	if err := accounts.OverwriteUsersAndGrantData(ctx, editor, s.store.Catalog().Setting(accountsSetting)); err != nil {
		s.opts.Logger.Error("cannot restore the accounts after a failed statement", "error", err)
	}
}
