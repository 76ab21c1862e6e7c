package session

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// A Statement is parsed SQL, and what it needs of a transaction.
type Statement struct {
	// ast is nil for a command.
	ast     sqlparser.Statement
	command routine.Command
	text    string
	class   class
	// database was the session's default when the statement was parsed, and is where it runs.
	database string
	// locks has the tables that the statement reads FOR UPDATE or FOR SHARE.
	locks map[string]backend.Locking
	// impatient is set by NOWAIT and SKIP LOCKED.
	impatient bool
	hints     hints
	// prepared is the text as it was given to Prepare.
	prepared string
	// call has the values of a statement from recognize or Bind.
	call *call
	// arguments is the query that evaluates those of a CALL, if it has any.
	arguments *Statement
	// options are those of a CREATE USER or an ALTER USER.
	options access.Options
	// using has the variables of the EXECUTE that is running the statement.
	using []string
}

// A class says how a statement uses the store.
type class uint8

const (
	classQuery       class = iota // SELECT
	classOther                    // reads at most: SHOW, SET, USE and the like
	classWrite                    // changes rows
	classDefine                   // changes definitions, and commits first
	classAlter                    // the same, for an existing table
	classAccounts                 // the same, for users and grants
	classCall                     // runs statements of its own
	classTransaction              // BEGIN, COMMIT, LOCK TABLES and the like
	classPrepared                 // PREPARE, EXECUTE and DEALLOCATE
	classEmpty                    // only comments
)

func (c class) defines() bool { return c == classDefine || c == classAlter || c == classAccounts }

// current reports whether the statement must read the newest version.
func (stmt *Statement) current() bool {
	return stmt.class == classWrite || stmt.class.defines() || stmt.locks != nil
}

// isTemporary reports whether it makes or drops a temporary table, and says so.
func (stmt *Statement) isTemporary() bool {
	ddl, ok := stmt.ast.(*sqlparser.DDL)
	return ok && ddl.Temporary
}

// parse parses one statement. If several is set, text may go on with more,
// which are returned as the rest.
func (s *Session) parse(ctx context.Context, text string, several bool) (stmt *Statement, rest string, err error) {
	var r reading
	if mode := s.settings.mode.ParserOptions(); len(text) < budget.Large {
		r, err = read(text, several, mode)
	} else {
		r, err = s.readLong(ctx, text, several, mode)
	}
	switch {
	case err != nil:
		return nil, "", err
	case r.command != nil:
		return s.classifyCommand(r.command, r.Text), r.Rest, nil
	case r.Tree == nil:
		return &Statement{class: classEmpty, database: s.GetCurrentDatabase()}, r.Rest, nil
	}
	stmt = s.classify(r.Tree, r.Text, r.LockMode)
	stmt.options = r.options
	return stmt, r.Rest, nil
}

// A reading is what one of the three parsers makes of a text.
type reading struct {
	dialect.Parsed
	command routine.Command
	options access.Options
}

func read(text string, several bool, mode sqlparser.ParserOptions) (r reading, err error) {
	if c, err := routine.ParseCommand(text, several, mode); err != nil || c.Command != nil {
		return reading{Parsed: dialect.Parsed{Text: c.Text, Rest: c.Rest}, command: c.Command}, err
	}
	if text, r.options, err = access.CutOptions(text); err == nil {
		r.Parsed, err = dialect.Parse(text, several, mode)
	}
	return r, err
}

// readLong is read for a text that may take seconds and gigabytes. The parser cannot be
// stopped, so it is left to finish by itself.
func (s *Session) readLong(ctx context.Context, text string, several bool, mode sqlparser.ParserOptions) (reading, error) {
	const bytesPerToken = 160 // for its tree, and then for its plan
	size := 4 * int64(len(text))
	for t := range sqltext.Tokens(text) {
		if size += bytesPerToken; several && t.Is(";") && t.Offset < budget.Large {
			return read(text, several, mode) // the first statement is short, or is a routine
		}
	}
	account := s.server.budget.Open()
	if err := account.Expect(size, 0); err != nil {
		account.Close()
		return reading{}, err
	}
	var r reading
	done := make(chan error, 1)
	go func() {
		err := error(errInternal)
		defer func() {
			account.Close()
			if p := recover(); p != nil {
				s.server.opts.Logger.Error("the parser panicked", "panic", fmt.Sprint(p))
			}
			done <- err
		}()
		r, err = read(text, several, mode)
	}()
	select {
	case err := <-done:
		return r, cmp.Or(err, s.account.Expect(size/2, 0))
	case <-ctx.Done():
		return reading{}, context.Cause(ctx)
	}
}

// classify describes a statement, whose FOR UPDATE clauses stand for mode.
func (s *Session) classify(ast sqlparser.Statement, text string, mode storage.LockMode) *Statement {
	stmt := &Statement{ast: ast, text: text, class: classOf(ast), database: s.GetCurrentDatabase()}
	stmt.hints = readHints(text)
	if s.settings.realIsFloat {
		makeRealsFloats(ast)
	}
	switch ast := ast.(type) {
	case sqlparser.SelectStatement:
		s.findLocks(stmt, ast, mode)
	case *sqlparser.Insert:
		if source, ok := ast.Rows.(sqlparser.SelectStatement); ok {
			s.findLocks(stmt, source, mode)
		}
	case *sqlparser.Update, *sqlparser.Delete, *sqlparser.Set:
		s.findLocks(stmt, ast, mode)
	case *sqlparser.Call:
		if len(ast.Params) > 0 {
			stmt.arguments = s.classify(routine.Selecting(ast.Params...).Tree, text, mode)
		}
	}
	return stmt
}

func (s *Session) classifyCommand(command routine.Command, text string) *Statement {
	stmt := &Statement{command: command, text: text, class: classDefine, database: s.GetCurrentDatabase()}
	switch command.(type) {
	case *routine.ShowCreate, *routine.List:
		stmt.class = classOther
	}
	return stmt
}

func classOf(ast sqlparser.Statement) class {
	switch ast := ast.(type) {
	case sqlparser.SelectStatement:
		return classQuery
	case *sqlparser.Insert, *sqlparser.Update, *sqlparser.Delete, *sqlparser.Load:
		return classWrite
	case *sqlparser.Explain:
		if ast.Analyze && classOf(ast.Statement) == classWrite {
			return classWrite
		}
	case *sqlparser.DDL:
		if ast.Temporary {
			return classWrite
		}
		if !ast.User.IsEmpty() {
			return classAccounts
		}
		if ast.Action == sqlparser.AlterStr {
			return classAlter
		}
		return classDefine
	case *sqlparser.AlterTable:
		return classAlter
	case *sqlparser.DBDDL:
		return classDefine
	case *sqlparser.CreateUser, *sqlparser.RenameUser, *sqlparser.DropUser, *sqlparser.CreateRole, *sqlparser.DropRole,
		*sqlparser.GrantPrivilege, *sqlparser.GrantRole, *sqlparser.GrantProxy,
		*sqlparser.RevokePrivilege, *sqlparser.RevokeRole, *sqlparser.RevokeProxy:
		return classAccounts
	case *sqlparser.Flush:
		if name := strings.ToLower(ast.Option.Name); name == "table" || name == "tables" {
			return classTransaction
		}
		return classAccounts
	case *sqlparser.Call:
		return classCall
	case *sqlparser.Begin, *sqlparser.Commit, *sqlparser.Rollback, *sqlparser.LockTables, *sqlparser.UnlockTables,
		*sqlparser.Savepoint, *sqlparser.RollbackSavepoint, *sqlparser.ReleaseSavepoint:
		return classTransaction
	case *sqlparser.Set:
		if setsNextTransaction(ast) {
			return classTransaction
		}
	case *sqlparser.Prepare, *sqlparser.Execute, *sqlparser.Deallocate:
		return classPrepared
	}
	return classOther
}

// findLocks notes the tables of every query block that has a locking clause.
// go-mysql-server parses those clauses and then ignores them.
func (s *Session) findLocks(stmt *Statement, root sqlparser.SQLNode, mode storage.LockMode) {
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
		switch node := node.(type) {
		case *sqlparser.Select:
			s.noteLock(stmt, node.Lock, node.From, mode)
		case *sqlparser.SetOp:
			s.noteLock(stmt, node.Lock, node, mode)
		}
		return true, nil
	}, root)
}

func (s *Session) noteLock(stmt *Statement, clause *sqlparser.Lock, from sqlparser.SQLNode, mode storage.LockMode) {
	if clause == nil || clause.Type == "" {
		return
	}
	locking := backend.Locking{Mode: mode, SkipLocked: strings.HasSuffix(clause.Type, " skip locked")}
	if clause.Type == sqlparser.ShareModeStr {
		locking.Mode = storage.Shared
	}
	stmt.impatient = stmt.impatient || locking.SkipLocked || strings.HasSuffix(clause.Type, " nowait")
	if stmt.locks == nil {
		stmt.locks = map[string]backend.Locking{}
	}
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
		switch node := node.(type) {
		case *sqlparser.TableFuncExpr:
			stmt.locks[""] = locking
		case *sqlparser.AliasedTableExpr:
			if table, ok := node.Expr.(sqlparser.TableName); ok && lockCovers(clause, table, node.As) {
				stmt.locks[s.lockName(table)] = locking
			}
		}
		return true, nil
	}, from)
}

// lockCovers reports whether a clause has no OF list, or has the table in it.
func lockCovers(clause *sqlparser.Lock, table sqlparser.TableName, alias sqlparser.TableIdent) bool {
	if alias.IsEmpty() {
		alias = table.Name
	}
	for _, listed := range clause.Tables {
		if strings.EqualFold(listed.Name.String(), alias.String()) {
			return true
		}
	}
	return len(clause.Tables) == 0
}

// lockName returns a table's key in Statement.locks. Any table can be behind
// the name of a view or of a common table expression, so those stand for all.
func (s *Session) lockName(table sqlparser.TableName) string {
	if s.tableNamed(table) == nil {
		return ""
	}
	return strings.ToLower(table.Name.String())
}

func (s *Session) tableNamed(name sqlparser.TableName) *storage.Table {
	return s.Catalog().Table(cmp.Or(name.DbQualifier.String(), s.GetCurrentDatabase()), name.Name.String())
}

// says reports whether the statement's text has the given keywords in a row.
// The parser accepts some clauses without recording them.
func (stmt *Statement) says(keywords ...string) bool {
	matched := 0
	for t := range sqltext.Tokens(stmt.text) {
		switch {
		case t.Kind == sqltext.Comment:
		case t.Is(keywords[matched]):
			if matched++; matched == len(keywords) {
				return true
			}
		default:
			matched = 0
		}
	}
	return false
}

// Placeholders counts the statement's question marks.
func (stmt *Statement) Placeholders() (n int) {
	for t := range sqltext.Tokens(stmt.text) {
		if t.Is("?") {
			n++
		}
	}
	return n
}

// maxLoggedBytes limits the text of a statement in the log.
const maxLoggedBytes = 1024

// loggable returns the start of the text with each string replaced by a
// question mark, as any of them may be a password.
func (stmt *Statement) loggable() string {
	var out strings.Builder
	copied := 0
	for t := range sqltext.Tokens(stmt.text) {
		if out.Len()+t.Offset-copied > maxLoggedBytes {
			return out.String() + stmt.text[copied:t.Offset] + "..."
		}
		if t.Kind == sqltext.String || t.Kind == sqltext.Comment || len(t.Text) > maxLoggedBytes {
			out.WriteString(stmt.text[copied:t.Offset] + "?")
			copied = t.End()
		}
	}
	return out.String() + stmt.text[copied:]
}
