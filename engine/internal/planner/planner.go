package planner

import (
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/write"
	"github.com/pkdb/pkdb/storage"
)

const optimizer = "pkd_optimizer"

// Variable defines the session variable without which tables are scanned, and joined in
// loops as they are written.
func Variable() sql.SystemVariable {
	return &sql.MysqlSystemVariable{
		Name: optimizer, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type: types.NewSystemBoolType(optimizer), Default: int8(1),
	}
}

// A Planner has what planning needs of a session.
type Planner struct {
	Analyzer *analyzer.Analyzer
	// SystemTable returns nil for any that is not one of pkdb's making.
	SystemTable func(ctx *sql.Context, database, table string) (node sql.Node, public bool)
	// Triggers returns those of a table, or nil.
	Triggers func(*sql.Context, *storage.Table) (*routine.Triggers, error)
	// OpenFile opens the file of a LOAD DATA.
	OpenFile func(ctx *sql.Context, name string, local bool) (io.ReadCloser, error)
}

// A Statement is what is to be planned.
type Statement struct {
	Tree sqlparser.Statement
	Text string
	// Params has the value of each placeholder. Without it, they are only described.
	Params map[string]sqlparser.Expr
	// Explained says that the plan will be shown.
	Explained bool
	// Keyed is set if it must find its rows by a key, and so cannot do without the optimizer.
	Keyed bool
}

// Plan returns nil for a statement that is go-mysql-server's to plan: one that is neither
// a query nor a write to a stored table.
func (p *Planner) Plan(ctx *sql.Context, stmt Statement) (plan *Plan, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, stmt)
	build, columns := b.statement(stmt.Tree)
	if build == nil {
		return nil, nil
	}
	plan = b.finish(build, columns)
	plan.Origins = b.origins
	return plan, nil
}

// Query plans a query that is part of another statement.
func (p *Planner) Query(ctx *sql.Context, stmt Statement) (plan *Plan, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, stmt)
	q := b.query(&scope{sees: -1}, stmt.Tree.(sqlparser.SelectStatement))
	plan = b.finish(func() exec.Node { return q.build(use{}) }, q.schema(ctx))
	plan.inner, plan.Declared = true, declaredAs(ctx, q.columns)
	return plan, nil
}

// Filling plans an INSERT of the rows of a node, whose columns are named after the table's.
func (p *Planner) Filling(ctx *sql.Context, table sqlparser.TableName, needs []sql.PrivilegeType, rows exec.Node, columns []string) (_ *write.Insert, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, Statement{})
	n, s := b.destination(&scope{sees: -1}, table, needs, false, write.Manner{})
	if n == nil {
		return nil, backend.Unsupported("filling anything but a stored table")
	}
	n.Input, n.Columns, n.Lenient = rows, b.listColumns(s, columns), false
	for i, column := range n.Columns {
		b.refuseGenerated(n, i)
		n.Types = append(n.Types, n.Table.Definition().Columns[column].Type)
	}
	b.addDefaults(n, s, func(int) bool { return true })
	n.Report, _ = b.report(s, nil)
	return n, nil
}

// View checks the query of a view in a database. It returns the view's columns, and whether
// rows can be changed through it.
func (p *Planner) View(ctx *sql.Context, database string, view *sqlparser.ViewSpec) (_ sql.Schema, updatable bool, err error) {
	defer recoverFailure(&err)
	b, s := p.newBinder(ctx, Statement{}), &scope{block: &block{writes: true}, sees: -1}
	defer b.enter(database)()
	updatable = b.mergeable(s, &definition{tree: view.ViewExpr}, false) != nil
	return declaredAs(ctx, b.rename(b.query(s, view.ViewExpr).columns, view.Columns)), updatable, nil
}

// Describe checks a statement, and returns the columns of its result. It reports false
// where Plan returns nil.
func (p *Planner) Describe(ctx *sql.Context, stmt Statement) (_ sql.Schema, _ []Origin, ours bool, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, stmt)
	build, columns := b.statement(stmt.Tree)
	return columns, b.origins, build != nil, nil
}

// A binder binds one statement.
type binder struct {
	*Planner
	ctx    *sql.Context
	params map[string]sqlparser.Expr
	// builtin is go-mysql-server's binder.
	builtin *planbuilder.Builder
	frame   *exec.Frame
	// plain is set while pkd_optimizer is off.
	plain     bool
	explained bool
	// clause is the one being bound, as errors name it.
	clause string

	sizes []tableSize
	// views are those being bound.
	views []string
	// subplans are in the order in which their binding ended, so the inner come first.
	subplans []subplan
	// afterBinding is done between the two passes.
	afterBinding []func()
	numbered     int
	// levels has a bit for the depth of each block whose columns have been named.
	levels uint64
	// ignore is set by IGNORE.
	ignore bool
	// aggregating is set within the arguments of an aggregate.
	aggregating bool
	// assigned has the types of the variables that the statement sets, if it may set any.
	assigned map[string]sql.Type
	// insertID receives the argument of LAST_INSERT_ID.
	insertID *uint64
	// drawn says whether a run has drawn a UUID for a key.
	drawn *exec.Memo[bool]
	// page is the LIMIT of the statement's own result.
	page *exec.Limit
	// origins are those of the statement's own result.
	origins []Origin
	// countsAll is set by SQL_CALC_FOUND_ROWS.
	countsAll bool
}

type subplan struct {
	*exec.Subplan
	query *query
}

func (p *Planner) newBinder(ctx *sql.Context, stmt Statement) *binder {
	on, _ := ctx.GetSessionVariable(ctx, optimizer)
	b := &binder{
		Planner: p, ctx: ctx, params: stmt.Params, frame: new(exec.Frame), plain: on == int8(0) && !stmt.Keyed,
		builtin:   planbuilder.New(ctx, p.Analyzer.Catalog, nil),
		explained: stmt.Explained, clause: fieldList,
		insertID: new(uint64),
	}
	if strings.Contains(stmt.Text, ":=") {
		b.assigned = map[string]sql.Type{}
	}
	return b
}

// statement returns the second pass for a statement, and the columns of its result.
func (b *binder) statement(tree sqlparser.Statement) (func() exec.Node, sql.Schema) {
	switch tree := tree.(type) {
	case sqlparser.SelectStatement:
		return b.result(tree)
	case *sqlparser.Insert:
		return b.insert(tree)
	case *sqlparser.Load:
		return b.load(tree)
	case *sqlparser.Update:
		return b.update(tree)
	case *sqlparser.Delete:
		return b.delete(tree)
	}
	return nil, nil
}

func (b *binder) buildSubplans() {
	for ; len(b.afterBinding) > 0; b.afterBinding = b.afterBinding[1:] {
		b.afterBinding[0]() // which may add more
	}
	for _, p := range b.subplans {
		p.Root = p.query.build(use{repeats: len(p.Args) > 0})
		p.Volatile = exec.Volatile(p.Root)
	}
}

// A failure carries an error out of the binder, whose every step may meet one.
type failure struct{ error }

func recoverFailure(err *error) {
	switch p := recover().(type) {
	case nil:
	case failure:
		*err = p.error
	default:
		panic(p)
	}
}

func (*binder) check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// refuse fails with one of MySQL's errors.
func (b *binder) refuse(number int, state, format string, args ...any) {
	b.check(mysql.NewSQLError(number, state, format, args...))
}
