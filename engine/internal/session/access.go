package session

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// go-mysql-server checks most privileges as it binds a statement. This file has
// the checks that it lacks or gets wrong.

func (s *Server) holds(ctx *sql.Context, privilege sql.PrivilegeType) bool {
	return s.analyzer.Catalog.MySQLDb.UserHasPrivileges(ctx, sql.NewPrivilegedOperation(sql.PrivilegeCheckSubject{}, privilege))
}

// require fails unless the session holds a global privilege.
func (s *Server) require(ctx *sql.Context, privilege sql.PrivilegeType) error {
	if s.holds(ctx, privilege) {
		return nil
	}
	return code{1227, "42000"}.errorf("Access denied; you need the %s privilege for this operation", privilege)
}

// correctPrivileges changes what the parser says that a statement needs.
func correctPrivileges(ast sqlparser.Statement) {
	switch ast := ast.(type) {
	case *sqlparser.Load:
		// It asks for FILE, even with LOCAL, and not for INSERT.
		ast.Auth = sqlparser.AuthInformation{
			AuthType: sqlparser.AuthType_INSERT, TargetType: sqlparser.AuthTargetType_SingleTableIdentifier,
			TargetNames: []string{ast.Table.DbQualifier.String(), ast.Table.Name.String()},
		}
		if ast.IgnoreOrReplace == sqlparser.ReplaceStr {
			ast.Auth.AuthType = sqlparser.AuthType_REPLACE
		}
	case *sqlparser.Kill:
		ast.Auth = sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE} // see authorize
	}
}

// A gatekeeper sees each plan node that is about to run, and leaves the running to next.
type gatekeeper struct {
	server *Server
	next   sql.NodeExecBuilder
}

// Build implements sql.NodeExecBuilder.
func (g gatekeeper) Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error) {
	confined, err := g.server.confineFiles(ctx, n)
	if confined != nil {
		return g.server.analyzer.ExecBuilder.Build(ctx, confined, row)
	}
	if err == nil {
		err = cmp.Or(g.server.authorize(ctx, n), refuseUnsupported(n))
	}
	if err != nil {
		return nil, err
	}
	if rows, err := show(ctx, n); rows != nil || err != nil {
		return rows, err
	}
	return g.next.Build(ctx, n, row)
}

func (s *Server) authorize(ctx *sql.Context, n sql.Node) error {
	switch n := n.(type) {
	case *plan.Set:
		if slices.ContainsFunc(n.Exprs, setsGlobal) {
			return s.require(ctx, sql.PrivilegeType_Super)
		}
	case *plan.Kill:
		target := s.sessions.find(n.ConnID)
		if target == nil {
			return code{1094, "HY000"}.errorf("Unknown thread id: %d", n.ConnID)
		}
		if target.client.User != ctx.Client().User {
			return s.require(ctx, sql.PrivilegeType_Super)
		}
	case *plan.AlterUser:
		// A user may otherwise alter any account of the same name.
		host, own := n.User.Host, s.account(ctx.Client().User, ctx.Client().Address)
		if own == nil || n.User.Name != own.User || cmp.Or(host, "%") != own.Host {
			return s.require(ctx, sql.PrivilegeType_CreateUser)
		}
	}
	return nil
}

func setsGlobal(e sql.Expression) bool {
	set, ok := e.(*expression.SetField)
	if !ok {
		return false
	}
	variable, ok := set.LeftChild.(*expression.SystemVar)
	return ok && !variable.Scope.IsSessionOnly()
}

// account returns the account that a user from a host logs in to, or nil.
func (s *Server) account(user, host string) *mysql_db.User {
	accounts := s.analyzer.Catalog.MySQLDb
	reader := accounts.Reader()
	defer reader.Close()
	return accounts.GetUser(reader, user, host, false)
}

// isLocal reports whether only this machine can reach, or be at, an address.
func isLocal(addr net.Addr) bool {
	if tcp, ok := addr.(*net.TCPAddr); ok {
		return tcp.IP.IsLoopback()
	}
	return addr.Network() == "unix" || addr.Network() == "pipe"
}

// checkLogin turns away a login that the accounts allow and the server does not.
func (s *Server) checkLogin(account sql.MysqlConnectionUser, from net.Addr, encrypted bool) error {
	// vitess's own check for TLS sends an error and then lets the client in.
	if s.opts.RequireTLS && !encrypted && from.Network() != "unix" {
		return errInsecure
	}
	if user := s.account(account.User, account.Host); user == nil || user.IsRole || user.User == ownerUser && user.AuthString == "" && !isLocal(from) {
		return code{1045, "28000"}.errorf("Access denied for user '%s'", account.User)
	}
	return nil
}

// CheckAddress fails if serving on addr would expose a root with no password.
func (s *Server) CheckAddress(addr net.Addr) error {
	reader := s.analyzer.Catalog.MySQLDb.Reader()
	defer reader.Close()
	open := func(u *mysql_db.User) bool { return u.AuthString == "" && !u.Locked }
	if isLocal(addr) || !slices.ContainsFunc(reader.GetUsersByUsername(ownerUser), open) {
		return nil
	}
	return fmt.Errorf("refusing to listen on %s, because root has no password; "+
		"set one with --root-password-file FILE or PKDB_ROOT_PASSWORD, or listen on 127.0.0.1", addr)
}

// visibleProcesses is the process list as one session may see it.
type visibleProcesses struct {
	*registry
	viewer *Session
}

// Processes implements sql.ProcessList. information_schema shows them to anybody.
func (v visibleProcesses) Processes() []sql.Process {
	all := v.registry.Processes()
	if v.viewer.server.holds(v.viewer.Context(context.Background(), ""), sql.PrivilegeType_Process) {
		return all
	}
	return slices.DeleteFunc(all, func(p sql.Process) bool { return p.User != v.viewer.client.User })
}
