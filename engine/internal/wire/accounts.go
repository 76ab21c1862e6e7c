package wire

import (
	"context"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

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
	accounts.SetPersister(persister(func(ctx *sql.Context, data []byte) error {
		return backend.PutSetting(ctx, accountsSetting, data)
	}))
	return nil
}

// bootstrap stores the first account and the first database, together.
func (s *Server) bootstrap() error {
	accounts := s.analyzer.Catalog.MySQLDb
	accounts.AddRootAccount()
	accounts.SetPersister(persister(func(_ *sql.Context, data []byte) error {
		return s.store.Define(context.Background(), func(txn *storage.Txn) error {
			if err := txn.PutSetting(accountsSetting, data); err != nil {
				return err
			}
			return txn.PutDatabase(&storage.Database{Name: DefaultDatabase, Collation: backend.DefaultCollation.Name()})
		})
	}))
	editor := accounts.Editor()
	defer editor.Close()
	return accounts.Persist(sql.NewEmptyContext(), editor)
}

// restoreAccounts undoes a failed statement's changes to the accounts, which
// go-mysql-server makes in memory as it goes.
func (s *Server) restoreAccounts(ctx *sql.Context) {
	accounts := s.analyzer.Catalog.MySQLDb
	editor := accounts.Editor()
	defer editor.Close()
	if err := accounts.OverwriteUsersAndGrantData(ctx, editor, s.store.Catalog().Setting(accountsSetting)); err != nil {
		s.opts.Logger.Error("cannot restore the accounts after a failed statement", "error", err)
	}
}
