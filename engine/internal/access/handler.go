package access

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// A handler takes the place of go-mysql-server's checks, which go by what the grammar guesses
// that a statement needs. Two kinds are left: its own, of who may grant what, and those of a table
// that it reads for a statement of its own, as in SHOW TABLES WHERE (SELECT ...).
type handler struct {
	sql.AuthorizationHandler
	accounts *Accounts
}

func (h handler) HandleAuth(ctx *sql.Context, _ sql.AuthorizationQueryState, need sqlparser.AuthInformation) error {
	switch need.AuthType {
	case sqlparser.AuthType_GRANT_PRIVILEGE, sqlparser.AuthType_GRANT_PROXY, sqlparser.AuthType_GRANT_ROLE,
		sqlparser.AuthType_REVOKE_ALL, sqlparser.AuthType_REVOKE_PRIVILEGE, sqlparser.AuthType_REVOKE_PROXY, sqlparser.AuthType_REVOKE_ROLE:
		return h.AuthorizationHandler.HandleAuth(ctx, nil, need)
	case sqlparser.AuthType_SELECT:
		if need.TargetType == sqlparser.AuthTargetType_SingleTableIdentifier {
			table := sqlparser.TableName{DbQualifier: sqlparser.NewTableIdent(need.TargetNames[0]), Name: sqlparser.NewTableIdent(need.TargetNames[1])}
			d := deriver{ctx: ctx}
			d.onTable(table, sql.PrivilegeType_Select)
			return h.accounts.Of(ctx).Require(d.needs...)
		}
	}
	return nil
}

// stateless spares each statement a search for its account.
type stateless struct{}

func (stateless) Error() error                 { return nil }
func (stateless) AuthorizationQueryStateImpl() {}

func (handler) NewQueryState(*sql.Context) sql.AuthorizationQueryState { return stateless{} }

func (h handler) HandleAuthNode(ctx *sql.Context, _ sql.AuthorizationQueryState, n sql.AuthorizationCheckerNode) error {
	return h.AuthorizationHandler.HandleAuthNode(ctx, nil, n)
}

func (handler) CheckDatabase(*sql.Context, sql.AuthorizationQueryState, string) error { return nil }

func (handler) CheckSchema(*sql.Context, sql.AuthorizationQueryState, string, string) error {
	return nil
}

func (handler) CheckTable(*sql.Context, sql.AuthorizationQueryState, string, string, string) error {
	return nil
}
