package access

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// An Identity says whose rights a session has. They are its client's, except within:
//
//   - a view, a procedure or a function that is not SQL SECURITY INVOKER, nor of format 1;
//   - a trigger, which has its definer's;
//   - a trigger of format 1, which has no definer that was ever checked. It has the rights of
//     whoever fires it, and may also use the rows of its own database.
type Identity struct {
	*Accounts
	// widened is set while the session has more than any account's rights.
	widened bool
}

var _ backend.Guard = (*Identity)(nil)

// Permit implements backend.Guard.
func (id *Identity) Permit(ctx *sql.Context, database, table string) backend.Permit {
	rights := id.Of(ctx)
	return func(privilege sql.PrivilegeType) error {
		return rights.Require(Need{Privilege: privilege, Database: database, Name: table})
	}
}

// change returns the function that undoes what is about to be changed.
func (id *Identity) change(ctx *sql.Context) (restore func()) {
	session, client, widened := ctx.Session, ctx.Client(), id.widened
	held, version := session.GetPrivilegeSet()
	if id.widened = false; widened {
		session.SetPrivilegeSet(nil, 0) // they are read again when next needed
	}
	return func() {
		session.SetClient(client)
		session.SetPrivilegeSet(held, version)
		id.widened = widened
	}
}

// Assume implements backend.Guard.
func (id *Identity) Assume(ctx *sql.Context, definer *storage.Account) (restore func(), _ error) {
	restore = id.change(ctx)
	switch {
	case definer == nil || *definer == id.Current(ctx):
	case !id.Has(*definer):
		restore()
		return nil, ErrNoDefiner(*definer)
	default:
		ctx.SetClient(sql.Client{User: definer.User, Address: definer.Host, Capabilities: ctx.Client().Capabilities})
		ctx.SetPrivilegeSet(nil, 0)
	}
	return restore, nil
}

// Enter gives the session the rights of a routine, until restore is called.
func (id *Identity) Enter(ctx *sql.Context, d *routine.Definition) (restore func(), _ error) {
	switch {
	case d.Kind == routine.Trigger && d.Inherited:
		return id.widen(ctx, func(held mysql_db.PrivilegeSet) {
			held.AddDatabase(d.Database, sql.PrivilegeType_Select, sql.PrivilegeType_Insert, sql.PrivilegeType_Update, sql.PrivilegeType_Delete, sql.PrivilegeType_Execute)
		}), nil
	case d.Inherited, cmp.Or(d.Security, routine.DefaultSecurity) != routine.DefaultSecurity:
		return id.Assume(ctx, nil)
	}
	return id.Assume(ctx, d.Definer)
}

// Reveal implements backend.Guard.
func (id *Identity) Reveal(ctx *sql.Context) (restore func()) {
	if id.Of(ctx).Has(Need{Privilege: sql.PrivilegeType_References}) {
		return func() {}
	}
	return id.widen(ctx, func(held mysql_db.PrivilegeSet) { held.AddGlobalStatic(sql.PrivilegeType_References) })
}

func (id *Identity) widen(ctx *sql.Context, add func(mysql_db.PrivilegeSet)) (restore func()) {
	restore = id.change(ctx)
	wider := id.Of(ctx).held.Copy()
	add(wider)
	_, version := ctx.GetPrivilegeSet()
	ctx.SetPrivilegeSet(wider, version)
	id.widened = true
	return restore
}

// ErrNoDefiner is for a routine or a view whose definer has no account.
func ErrNoDefiner(a storage.Account) error {
	return mysql.NewSQLError(1449, "HY000", "The user specified as a definer ('%s'@'%s') does not exist", a.User, a.Host)
}
