package access

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// Check fails unless the session has what a statement needs, apart from what its queries
// and writes do. A kind of statement that is not named here needs SUPER.
func (a *Accounts) Check(ctx *sql.Context, tree sqlparser.Statement, text string) error {
	d := deriver{ctx: ctx, accounts: a, text: text}
	if d.statement(tree); d.needs == nil {
		return nil
	}
	return a.Of(ctx).Require(d.needs...)
}

// A deriver lists the needs of a statement.
type deriver struct {
	ctx      *sql.Context
	accounts *Accounts
	text     string
	needs    []Need
}

func (d *deriver) onServer(privilege sql.PrivilegeType) {
	d.needs = append(d.needs, Need{Privilege: privilege})
}

// on adds nothing if there is no database, since the statement then fails for that.
func (d *deriver) on(database, table string, privileges ...sql.PrivilegeType) {
	for _, p := range privileges {
		if database = cmp.Or(database, d.ctx.GetCurrentDatabase()); database != "" {
			d.needs = append(d.needs, Need{Privilege: p, Database: database, Name: table})
		}
	}
}

func (d *deriver) onName(table sqlparser.TableName, privileges ...sql.PrivilegeType) {
	d.on(table.DbQualifier.String(), table.Name.String(), privileges...)
}

// onTable is onName for a table that exists. A temporary one is its session's to do anything with.
func (d *deriver) onTable(table sqlparser.TableName, privileges ...sql.PrivilegeType) {
	if !backend.IsTemporary(d.ctx, table.DbQualifier.String(), table.Name.String()) {
		d.onName(table, privileges...)
	}
}

// unless adds a need on the server, unless the session meets another.
func (d *deriver) unless(other Need, privilege sql.PrivilegeType) {
	if !d.accounts.Of(d.ctx).Has(other) {
		d.onServer(privilege)
	}
}

func (d *deriver) statement(tree sqlparser.Statement) {
	switch tree := tree.(type) {
	case sqlparser.SelectStatement, *sqlparser.Insert, *sqlparser.Update, *sqlparser.Delete, *sqlparser.Load, *sqlparser.Explain:
		// The planner asks.
	case *sqlparser.GrantPrivilege, *sqlparser.GrantRole, *sqlparser.GrantProxy, *sqlparser.RevokePrivilege, *sqlparser.RevokeRole, *sqlparser.RevokeProxy:
		// The handler does.
	case *sqlparser.Set, *sqlparser.Kill:
		// CheckNode does.
	case *sqlparser.ShowPrivileges:
	case *sqlparser.Use:
		d.on(tree.DBName.String(), "", backend.AnyPrivilege)
	case *sqlparser.Show:
		d.show(tree)
	case *sqlparser.ShowGrants:
		if tree.For != nil && !d.isOwn(*tree.For) {
			d.on("mysql", "", sql.PrivilegeType_Select)
		}
	case *sqlparser.DBDDL:
		privileges := map[string]sql.PrivilegeType{sqlparser.CreateStr: sql.PrivilegeType_Create, sqlparser.AlterStr: sql.PrivilegeType_Alter}
		privilege, known := privileges[strings.ToLower(tree.Action)]
		if !known {
			privilege = sql.PrivilegeType_Drop
		}
		d.on(tree.DBName, "", privilege)
	case *sqlparser.DDL:
		d.definition(tree)
	case *sqlparser.AlterTable:
		for _, clause := range tree.Statements {
			d.alteration(tree.Table, clause)
		}
		if len(tree.Statements) == 0 {
			d.onTable(tree.Table, sql.PrivilegeType_Alter)
		}
	case *sqlparser.LockTables:
		for _, locked := range tree.Tables {
			if aliased, ok := locked.Table.(*sqlparser.AliasedTableExpr); ok {
				table, _ := aliased.Expr.(sqlparser.TableName)
				d.on(table.DbQualifier.String(), "", sql.PrivilegeType_LockTables)
				d.onTable(table, sql.PrivilegeType_Select)
			}
		}
	case *sqlparser.Analyze:
		for _, table := range tree.Tables {
			d.onTable(table, sql.PrivilegeType_Select, sql.PrivilegeType_Insert)
		}
	case *sqlparser.Flush:
		d.onServer(sql.PrivilegeType_Reload)
	case *sqlparser.CreateUser, *sqlparser.DropUser, *sqlparser.RenameUser:
		d.onServer(sql.PrivilegeType_CreateUser)
	case *sqlparser.CreateRole:
		d.unless(Need{Privilege: sql.PrivilegeType_CreateRole}, sql.PrivilegeType_CreateUser)
	case *sqlparser.DropRole:
		d.unless(Need{Privilege: sql.PrivilegeType_DropRole}, sql.PrivilegeType_CreateUser)
	default:
		d.onServer(sql.PrivilegeType_Super)
	}
}

func (d *deriver) isOwn(name sqlparser.AccountName) bool {
	return d.accounts.Current(d.ctx) == storage.Account{User: name.Name, Host: cmp.Or(name.Host, "%")}
}

func (d *deriver) show(tree *sqlparser.Show) {
	table := tree.Table
	if tree.ShowTablesOpt != nil && tree.ShowTablesOpt.DbName != "" {
		table.DbQualifier = sqlparser.NewTableIdent(tree.ShowTablesOpt.DbName)
	} else if tree.Database != "" {
		table.DbQualifier = sqlparser.NewTableIdent(tree.Database)
	}
	switch strings.ToLower(tree.Type) {
	case "processlist", "variables", "status", "warnings", "errors", "collation", "charset", "engines", "plugins", "databases", "schemas":
	case "tables", sqlparser.TableStatusStr, "create database", "create schema", "events":
		d.on(table.DbQualifier.String(), "", backend.AnyPrivilege)
	case sqlparser.CreateTableStr, sqlparser.CreateViewStr:
		if d.onTable(table, backend.AnyPrivilege); backend.FindView(d.ctx, table.DbQualifier.String(), table.Name.String()) != nil {
			d.onTable(table, sql.PrivilegeType_Select, sql.PrivilegeType_ShowView)
		}
	case "columns", "fields", "index":
		d.onTable(table, backend.AnyPrivilege)
	case "binary log status", "binary logs", "replica status", "slave status":
		d.unless(Need{Privilege: sql.PrivilegeType_Super}, sql.PrivilegeType_ReplicationClient)
	default:
		d.onServer(sql.PrivilegeType_Super)
	}
}

func (d *deriver) definition(tree *sqlparser.DDL) {
	switch action := strings.ToLower(tree.Action); {
	case !tree.User.IsEmpty():
		if !d.isOwn(tree.User) {
			d.unless(Need{Privilege: sql.PrivilegeType_Update, Database: "mysql"}, sql.PrivilegeType_CreateUser)
		}
	case tree.ViewSpec != nil:
		if d.onName(tree.ViewSpec.ViewName, sql.PrivilegeType_CreateView); tree.OrReplace {
			d.onName(tree.ViewSpec.ViewName, sql.PrivilegeType_Drop)
		}
	case tree.EventSpec != nil:
		d.on(tree.EventSpec.EventName.Qualifier.String(), "", sql.PrivilegeType_Event)
	case action == sqlparser.CreateStr && tree.TriggerSpec == nil && tree.ProcedureSpec == nil:
		d.creation(tree)
	case action == sqlparser.DropStr && (tree.FromTables != nil || tree.FromViews != nil):
		for _, table := range tree.FromTables {
			if !tree.Temporary {
				d.onTable(table, sql.PrivilegeType_Drop)
			}
		}
		for _, view := range tree.FromViews {
			d.onName(view, sql.PrivilegeType_Drop)
		}
	case action == sqlparser.TruncateStr:
		d.onTable(tree.Table, sql.PrivilegeType_Drop)
	case action == sqlparser.RenameStr:
		d.renaming(tree)
	case action == sqlparser.AlterStr && !tree.Table.IsEmpty():
		d.alteration(tree.Table, tree)
	default:
		d.onServer(sql.PrivilegeType_Super)
	}
}

func (d *deriver) creation(tree *sqlparser.DDL) {
	switch {
	case tree.Temporary:
		d.on(tree.Table.DbQualifier.String(), "", sql.PrivilegeType_CreateTempTable)
	case tree.OptSelect != nil:
		d.onName(tree.Table, sql.PrivilegeType_Create, sql.PrivilegeType_Insert)
	default:
		d.onName(tree.Table, sql.PrivilegeType_Create)
	}
	if tree.OptLike != nil {
		for _, model := range tree.OptLike.LikeTables {
			d.onTable(model, sql.PrivilegeType_Select)
		}
	}
	d.references(tree.Table, tree.TableSpec)
}

func (d *deriver) references(child sqlparser.TableName, spec *sqlparser.TableSpec) {
	if spec == nil {
		return
	}
	var keys []*sqlparser.ForeignKeyDefinition
	for _, c := range spec.Constraints {
		key, _ := c.Details.(*sqlparser.ForeignKeyDefinition)
		keys = append(keys, key)
	}
	for _, c := range spec.Columns {
		keys = append(keys, c.Type.ForeignKeyDef)
	}
	for _, key := range keys {
		if key != nil {
			parent := key.ReferencedTable
			d.on(cmp.Or(parent.DbQualifier.String(), child.DbQualifier.String()), parent.Name.String(), sql.PrivilegeType_References)
		}
	}
}

func (d *deriver) renaming(tree *sqlparser.DDL) {
	for i, from := range tree.FromTables {
		before := len(d.needs)
		if d.onTable(from, sql.PrivilegeType_Alter, sql.PrivilegeType_Drop); len(d.needs) > before {
			d.onName(tree.ToTables[i], sql.PrivilegeType_Create, sql.PrivilegeType_Insert)
		}
	}
}

func (d *deriver) alteration(table sqlparser.TableName, clause *sqlparser.DDL) {
	if d.isIndexStatement() {
		d.onTable(table, sql.PrivilegeType_Index)
		return
	}
	if d.onTable(table, sql.PrivilegeType_Alter); clause.Action == sqlparser.RenameStr {
		d.renaming(clause)
	}
	d.references(table, clause.TableSpec)
}

// isIndexStatement tells CREATE INDEX and DROP INDEX from the ALTER TABLE that they are parsed as.
func (d *deriver) isIndexStatement() bool {
	for t := range sqltext.Tokens(d.text) {
		if t.Kind != sqltext.Comment {
			return t.Is("CREATE") || t.Is("DROP")
		}
	}
	return false
}

// CheckNode is Check for what is known only once go-mysql-server has bound a statement. victim
// returns the user whom a KILL would stop.
func (a *Accounts) CheckNode(ctx *sql.Context, n sql.Node, victim func() string) error {
	switch n := n.(type) {
	case *plan.Set:
		if !slices.ContainsFunc(n.Exprs, SetsGlobal) {
			return nil
		}
	case *plan.Kill:
		if victim() == ctx.Client().User {
			return nil
		}
	default:
		return nil
	}
	return a.Of(ctx).Require(Need{Privilege: sql.PrivilegeType_Super})
}

// SetsGlobal reports whether a part of a SET is for the whole server.
func SetsGlobal(e sql.Expression) bool {
	set, ok := e.(*expression.SetField)
	if !ok {
		return false
	}
	variable, ok := set.LeftChild.(*expression.SystemVar)
	return ok && !variable.Scope.IsSessionOnly()
}

// ToChange returns what it takes to create a routine, or else to alter or drop it. A trigger's is on its table.
func ToChange(kind routine.Kind, name routine.Name, table string, creates bool) Need {
	switch {
	case kind == routine.Trigger:
		return Need{Privilege: sql.PrivilegeType_Trigger, Database: name.Database, Name: table}
	case creates:
		return Need{Privilege: sql.PrivilegeType_CreateRoutine, Database: name.Database}
	}
	return Need{sql.PrivilegeType_AlterRoutine, name.Database, name.Name, kind}
}
