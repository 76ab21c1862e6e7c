package access

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// A Need is a privilege on the server, or else on a database or on something in it.
type Need struct {
	Privilege sql.PrivilegeType
	Database  string
	// Name is that of a table or a view, or of a routine if Kind is set.
	Name string
	Kind routine.Kind
}

// Rights are what an account may do, with its roles, at one moment.
type Rights struct {
	client sql.Client
	held   mysql_db.PrivilegeSet
}

// Of returns those that a session has now.
func (a *Accounts) Of(ctx *sql.Context) Rights {
	return Rights{ctx.Client(), a.db.UserActivePrivilegeSet(ctx)}
}

var tablePrivileges = []sql.PrivilegeType{
	sql.PrivilegeType_Select, sql.PrivilegeType_Insert, sql.PrivilegeType_Update, sql.PrivilegeType_Delete,
	sql.PrivilegeType_Create, sql.PrivilegeType_Drop, sql.PrivilegeType_References, sql.PrivilegeType_Index,
	sql.PrivilegeType_Alter, sql.PrivilegeType_CreateView, sql.PrivilegeType_ShowView, sql.PrivilegeType_Trigger,
}

// Has reports whether they meet a need.
func (r Rights) Has(n Need) bool {
	switch {
	case n.Privilege == backend.AnyPrivilege && n.Name == "":
		return r.held.Count() > 0 || r.held.Database(n.Database).HasPrivileges() || isPublic(n.Database) || len(grantedByPattern(r.held, n.Database)) > 0
	case n.Privilege == backend.AnyPrivilege:
		return slices.ContainsFunc(tablePrivileges, func(p sql.PrivilegeType) bool { return r.Has(Need{p, n.Database, n.Name, n.Kind}) })
	case isPublic(n.Database):
		return n.Privilege == sql.PrivilegeType_Select
	case r.held.Has(n.Privilege):
		return true
	case n.Database == "":
		return false
	}
	switch in := r.held.Database(n.Database); {
	case in.Has(n.Privilege),
		n.Kind != "" && in.Routine(n.Name, n.Kind == routine.Procedure).Has(n.Privilege),
		n.Kind == "" && n.Name != "" && in.Table(n.Name).Has(n.Privilege):
		return true
	}
	return slices.Contains(grantedByPattern(r.held, n.Database), n.Privilege)
}

func isPublic(database string) bool {
	return strings.EqualFold(database, sql.InformationSchemaDatabaseName)
}

// Require fails for the first need that they do not meet, as MySQL does.
func (r Rights) Require(needs ...Need) error {
	at := slices.IndexFunc(needs, func(n Need) bool { return !r.Has(n) })
	if at < 0 {
		return nil
	}
	n, user, command := needs[at], "'"+r.client.User+"'@'"+r.client.Address+"'", "SELECT"
	if n.Privilege != backend.AnyPrivilege {
		command = n.Privilege.String()
	}
	switch {
	case n.Database == "":
		return mysql.NewSQLError(1227, "42000", "Access denied; you need (at least one of) the %s privilege(s) for this operation", command)
	case n.Name == "" || isPublic(n.Database):
		return mysql.NewSQLError(1044, "42000", "Access denied for user %s to database '%s'", user, n.Database)
	case n.Kind != "":
		return mysql.NewSQLError(1370, "42000", "%s command denied to user %s for routine '%s.%s'", strings.ToLower(command), user, n.Database, n.Name)
	}
	return mysql.NewSQLError(1142, "42000", "%s command denied to user %s for table '%s'", command, user, n.Name)
}

// ToSee returns what it takes to read a routine's definition: any one of some needs.
func ToSee(d *routine.Definition) []Need {
	if d.Kind == routine.Trigger {
		return []Need{{Privilege: sql.PrivilegeType_Trigger, Database: d.Database, Name: d.Table}}
	}
	on := func(p sql.PrivilegeType) Need { return Need{p, d.Database, d.Name.Name, d.Kind} }
	return []Need{on(sql.PrivilegeType_Execute), on(sql.PrivilegeType_CreateRoutine), on(sql.PrivilegeType_AlterRoutine), {Privilege: sql.PrivilegeType_Select}}
}

// Sees reports whether they may know of a routine.
func (r Rights) Sees(d *routine.Definition) bool {
	return d.Kind != routine.Trigger && r.own(d) || slices.ContainsFunc(ToSee(d), r.Has)
}

// Reads reports whether they may also read its body, which runs with another's rights.
func (r Rights) Reads(d *routine.Definition) bool {
	return r.own(d) || r.Has(Need{Privilege: sql.PrivilegeType_Select}) || (d.Kind == routine.Trigger || d.Inherited) && r.Sees(d)
}

func (r Rights) own(d *routine.Definition) bool {
	return !d.Inherited && *d.Definer == storage.Account{User: r.client.User, Host: r.client.Address}
}
