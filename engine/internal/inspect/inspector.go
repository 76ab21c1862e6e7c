package inspect

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/storage"
)

// An Inspector describes one store.
type Inspector struct {
	store    *storage.Store
	accounts *access.Accounts
	started  time.Time
}

// New returns one, which counts the uptime from now.
func New(store *storage.Store, accounts *access.Accounts) *Inspector {
	return &Inspector{store, accounts, time.Now()}
}

// Uptime returns the seconds that have begun since then. Monitors divide by it.
func (in *Inspector) Uptime() uint64 { return uint64(time.Since(in.started)/time.Second) + 1 }

// A Result is the whole answer to a statement.
type Result struct {
	Columns sql.Schema
	Rows    []sql.Row
}
