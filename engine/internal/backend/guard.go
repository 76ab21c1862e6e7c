package backend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// AnyPrivilege is held on a table by whoever holds some privilege on it.
const AnyPrivilege sql.PrivilegeType = -1

// A Guard knows whose rights a session has.
type Guard interface {
	// Permit returns the test of the present rights on a table or a view.
	Permit(ctx *sql.Context, database, table string) Permit
	// Assume takes a definer's rights, until restore is called. With nil they stay as they are.
	Assume(ctx *sql.Context, definer *storage.Account) (restore func(), _ error)
	// Reveal lets every table be found, until restore is called.
	Reveal(ctx *sql.Context) (restore func())
}

// A Permit fails for a privilege that is not held.
type Permit func(sql.PrivilegeType) error

// PermitOn returns the session's on a table or a view. It needs none on its temporary tables.
func PermitOn(ctx *sql.Context, database, table string) Permit {
	s := sessionOf(ctx)
	if s == nil || IsTemporary(ctx, database, table) {
		return func(sql.PrivilegeType) error { return nil }
	}
	return s.Guard.Permit(ctx, database, table)
}

// GuardOf returns the session's.
func GuardOf(ctx *sql.Context) Guard { return sessionOf(ctx).Guard }

// listed leaves out of a database's tables or views those that are out of focus, or none of the session's business.
func listed[T any](ctx *sql.Context, database string, all []T, name func(T) string) []T {
	return slices.DeleteFunc(inFocus(FocusOf(ctx), database, all, name), func(item T) bool {
		s := sessionOf(ctx)
		return s != nil && s.Guard.Permit(ctx, database, name(item))(AnyPrivilege) != nil
	})
}
