package session

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// Whose privileges a routine's statements need:
//
//   - A procedure's or function's need its caller's, whatever SQL SECURITY says.
//   - A trigger's need its definer's.
//   - A trigger of format 1 has no definer that was ever checked. It has the privileges
//     of whoever fires it, and may also use the rows of its own database.

func (s *Session) may(ctx *sql.Context, on sql.PrivilegeCheckSubject, privilege sql.PrivilegeType) bool {
	return s.server.analyzer.Catalog.MySQLDb.UserHasPrivileges(ctx, sql.NewPrivilegedOperation(on, privilege))
}

// requireOn fails with denial, or with 1044 if the session cannot see the database at all.
func (s *Session) requireOn(ctx *sql.Context, on sql.PrivilegeCheckSubject, privilege sql.PrivilegeType, denial code, what string) error {
	if s.may(ctx, on, privilege) {
		return nil
	}
	if _, err := s.server.analyzer.Catalog.Database(ctx, on.Database); sql.ErrDatabaseAccessDeniedForUser.Is(err) {
		return err
	}
	own := s.ownAccount()
	user := "'" + own.User + "'@'" + own.Host + "'"
	return sql.ErrPrivilegeCheckFailed.Wrap(denial.errorf("%s command denied to user %s for %s", privilege, user, what), user)
}

func routineSubject(kind routine.Kind, name routine.Name) sql.PrivilegeCheckSubject {
	return sql.PrivilegeCheckSubject{Database: name.Database, Routine: name.Name, IsProcedure: kind == routine.Procedure}
}

func (s *Session) requireOnRoutine(ctx *sql.Context, kind routine.Kind, name routine.Name, privilege sql.PrivilegeType) error {
	return s.requireOn(ctx, routineSubject(kind, name), privilege, code{1370, "42000"}, "routine '"+name.String()+"'")
}

func (s *Session) requireTrigger(ctx *sql.Context, database, table string) error {
	return s.requireOn(ctx, sql.PrivilegeCheckSubject{Database: database, Table: table}, sql.PrivilegeType_Trigger, code{1142, "42000"}, "table '"+table+"'")
}

// maySee reports whether the session may read a routine's definition.
func (s *Session) maySee(ctx *sql.Context, d *routine.Definition) bool {
	if d.Kind == routine.Trigger {
		return s.may(ctx, sql.PrivilegeCheckSubject{Database: d.Database, Table: d.Table}, sql.PrivilegeType_Trigger)
	}
	on := routineSubject(d.Kind, d.Name)
	return s.may(ctx, on, sql.PrivilegeType_Execute) || s.may(ctx, on, sql.PrivilegeType_CreateRoutine) || s.may(ctx, on, sql.PrivilegeType_AlterRoutine) ||
		s.server.analyzer.Catalog.MySQLDb.UserActivePrivilegeSet(ctx).Has(sql.PrivilegeType_Select)
}

// ownAccount returns the account whose privileges the session has.
func (s *Session) ownAccount() storage.Account {
	client := s.Client()
	if user := s.server.account(client.User, client.Address); user != nil {
		return storage.Account{User: user.User, Host: user.Host}
	}
	return storage.Account{User: client.User, Host: client.Address}
}

// hasAccount does not take one account for another, as a login may.
func (s *Server) hasAccount(a storage.Account) bool {
	user := s.account(a.User, a.Host)
	return user != nil && user.User == a.User && strings.EqualFold(user.Host, a.Host)
}

func errNoDefiner(a storage.Account) *mysql.SQLError {
	return code{1449, "HY000"}.errorf("The user specified as a definer ('%s'@'%s') does not exist", a.User, a.Host)
}

// takePrivileges gives the session those of a routine, until restore is called.
func (s *Session) takePrivileges(ctx *sql.Context, d *routine.Definition) (restore func(), _ error) {
	accounts, client, widened := s.server.analyzer.Catalog.MySQLDb, s.Client(), s.routines.widened
	before, version := s.GetPrivilegeSet()
	restore = func() {
		s.SetClient(client)
		s.SetPrivilegeSet(before, version)
		s.routines.widened = widened
	}
	if s.routines.widened = false; widened {
		s.SetPrivilegeSet(nil, 0) // they are read again when next needed
	}
	switch {
	case d.Kind != routine.Trigger:
	case d.Inherited:
		if own := accounts.UserActivePrivilegeSet(ctx); !own.Has(sql.PrivilegeType_Super) {
			wider := own.Copy()
			wider.AddDatabase(d.Database, sql.PrivilegeType_Select, sql.PrivilegeType_Insert, sql.PrivilegeType_Update, sql.PrivilegeType_Delete, sql.PrivilegeType_Execute)
			_, current := s.GetPrivilegeSet()
			s.SetPrivilegeSet(wider, current)
			s.routines.widened = true
		}
	case *d.Definer == s.ownAccount():
	case !s.server.hasAccount(*d.Definer):
		restore()
		return nil, errNoDefiner(*d.Definer)
	default:
		s.SetClient(sql.Client{User: d.Definer.User, Address: d.Definer.Host, Capabilities: client.Capabilities})
		s.SetPrivilegeSet(nil, 0)
	}
	return restore, nil
}
