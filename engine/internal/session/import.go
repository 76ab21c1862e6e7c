package session

import (
	"cmp"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/rowstream"
	"github.com/pkdb/pkdb/storage"
)

// An import is a LOAD DATA LOCAL whose file is a stream of typed rows: see package
// rowstream. It is one statement, so it takes effect whole or not at all. It:
//
//  1. runs the stream's CREATE TABLE, if it has one;
//  2. plans an INSERT of one row, which checks privileges and brings in defaults,
//     generated columns, checks, foreign keys and triggers;
//  3. feeds that plan the stream, or goes round it if it has none of those;
//  4. in bulk, lets a loader take the rows in place of the transaction.

// importOf returns nil for a statement that is not an import.
func importOf(stmt *Statement) *sqlparser.Load {
	if load, ok := stmt.ast.(*sqlparser.Load); ok && strings.EqualFold(load.Charset, rowstream.Charset) {
		return load
	}
	return nil
}

func (s *Session) runImport(ctx *sql.Context, load *sqlparser.Load, out Sink) error {
	if !load.Local || s.routines.depth > 0 || load.IgnoreOrReplace != "" || len(load.Columns) == 0 ||
		load.Fields != nil || load.Lines != nil || load.IgnoreNum != nil || load.SetExprs != nil || load.Partition != nil {
		return backend.Unsupported("this form of LOAD DATA with the character set " + rowstream.Charset)
	}
	file, err := s.upload.once(ctx, load.Infile)
	if err != nil {
		return err
	}
	job := &importJob{session: s, table: load.Table}
	if job.stream, err = rowstream.NewReader(file, s.server.opts.MaxPacketBytes); err != nil {
		return err
	}
	for _, c := range load.Columns {
		job.columns = append(job.columns, c.String())
	}
	bracket := &Statement{ast: load, text: ctx.Query(), class: classWrite, database: s.GetCurrentDatabase()}
	if job.stream.Bulk || job.stream.Create != "" {
		bracket.class = classDefine
	}
	return s.transact(ctx, bracket, out, func() error {
		if job.row != nil {
			return storage.ErrDefinitionChanged // the rows have gone by, and only the client can repeat them
		}
		ctx.ClearWarnings()
		if err := job.run(ctx); err != nil {
			return err
		}
		out.Start(ctx, Head{Columns: types.OkResultSchema})
		return out.Row(ctx, sql.Row{types.NewOkResult(job.read - len(job.skipped))})
	})
}

// An importJob is a running import, and the source of its plan's rows.
type importJob struct {
	session *Session
	table   sqlparser.TableName
	columns []string
	stream  *rowstream.Reader
	intake  *backend.Intake
	// triggered is set if inserting a row fires triggers.
	triggered bool

	// row is the last one read, and number is what the client calls it.
	row    sql.Row
	number uint64
	read   int
	// ended is what ended the stream: io.EOF if it was complete.
	ended error
	// before precedes the row, if triggers may have to be undone to skip it.
	before  storage.Savepoint
	skipped []*sql.Warning
}

func (j *importJob) run(ctx *sql.Context) error {
	if err := j.create(ctx); err != nil {
		return err
	}
	insertRest, err := j.plan(ctx)
	if err == nil && j.stream.Bulk {
		err = j.load(ctx)
	}
	if err != nil {
		return err
	}
	j.row = make(sql.Row, len(j.columns))
	for {
		err := unwrapRowError(insertRest())
		if err == nil {
			break
		}
		if err := j.skip(ctx, err); err != nil {
			return err
		}
	}
	if !errors.Is(j.ended, io.EOF) {
		return cmp.Or(j.ended, rowstream.ErrAbandoned)
	}
	// The client takes the warnings for the list of what was skipped.
	ctx.ClearWarnings()
	for _, w := range j.skipped {
		j.session.Warn(w)
	}
	return j.intake.Finish(ctx)
}

func (j *importJob) create(ctx *sql.Context) error {
	if j.stream.Create == "" {
		return nil
	}
	stmt, _, err := j.session.parse(ctx, j.stream.Create, false)
	if err != nil {
		return err
	}
	if ddl, ok := stmt.ast.(*sqlparser.DDL); !ok || ddl.Action != sqlparser.CreateStr || ddl.TableSpec == nil ||
		ddl.Temporary || ddl.IfNotExists || ddl.OptSelect != nil || ddl.Table != j.table {
		return backend.Unsupported("an import that starts with anything but a plain CREATE TABLE of its table")
	}
	return j.session.perform(ctx, stmt, nil, discard{})
}

// plan returns a function that inserts rows until the stream ends or one fails.
func (j *importJob) plan(ctx *sql.Context) (insertRest func() error, _ error) {
	s := j.session
	insert, err := s.planner.Filling(ctx, j.table, []sql.PrivilegeType{sql.PrivilegeType_Insert}, importSource{job: j}, j.columns)
	if err != nil {
		return nil, err
	}
	j.triggered = insert.Triggers.Has(routine.Before, routine.Insert) || insert.Triggers.Has(routine.After, routine.Insert)
	if j.intake, err = insert.Table.NewIntake(ctx, j.columns); err != nil {
		return nil, err
	}
	if j.intake.Plain() && !j.triggered {
		return func() error { return j.insertPlainly(ctx) }, nil
	}
	return func() error { return exec.Each(ctx, insert, nil, func(sql.Row) error { return nil }) }, nil
}

// load turns to the bulk path. Like ALTER TABLE, that rebuilds the table, keeps
// others waiting and knows no size limit, so it takes the same privilege.
func (j *importJob) load(ctx *sql.Context) error {
	s := j.session
	permit := backend.PermitOn(ctx, cmp.Or(j.table.DbQualifier.String(), s.GetCurrentDatabase()), j.table.Name.String())
	switch {
	case j.triggered:
		// They could neither see the rows so far nor write more than a transaction holds.
		return backend.Unsupported("a bulk import into a table with INSERT triggers")
	case j.stream.Create == "" && permit(sql.PrivilegeType_Alter) != nil:
		return code{1142, "42000"}.errorf("A bulk import into '%s' needs the ALTER privilege", j.table.Name.String())
	}
	return j.intake.Load(ctx)
}

// Next implements sql.RowIter.
func (j *importJob) Next(ctx *sql.Context) (sql.Row, error) {
	if j.number, j.ended = j.stream.Next(j.row); j.ended != nil {
		return nil, j.ended
	}
	if j.read++; j.read%1024 == 0 && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if j.triggered && j.stream.Skip {
		j.before = j.session.Statement.Txn.Savepoint()
	}
	return j.row, j.intake.Convert(ctx, j.row)
}

// Close implements sql.RowIter. The stream outlives a plan that fails on a row.
func (*importJob) Close(*sql.Context) error { return nil }

func (j *importJob) insertPlainly(ctx *sql.Context) error {
	for {
		row, err := j.Next(ctx)
		if err == nil {
			err = j.intake.Insert(ctx, row)
		}
		if err != nil {
			return unlessEOF(err)
		}
	}
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// maxSkipped is as many warnings as the protocol can count.
const maxSkipped = math.MaxUint16

// skip notes that the last row was refused, or returns the error that ends the import.
func (j *importJob) skip(ctx *sql.Context, cause error) error {
	// A failure that comes before any new row is not a row's.
	fatal := j.ended != nil || j.number == 0 || ctx.Err() != nil || j.intake.Broken() || errors.Is(cause, storage.ErrStale)
	for _, c := range storageCodes {
		fatal = fatal || errors.Is(cause, c.err)
	}
	if fatal {
		return cause
	}
	coded := j.session.Word(cause)
	if coded.Num == budget.ErrNumber {
		return cause
	}
	refusal := code{coded.Num, coded.State}.errorf("%s", rowstream.Refusal(j.number, coded.Message))
	switch {
	case !j.stream.Skip:
		return refusal
	case len(j.skipped) == maxSkipped:
		return code{coded.Num, coded.State}.errorf("The table refuses more than %d rows, which is too many to skip. %s", maxSkipped, refusal.Message)
	case j.triggered:
		j.session.Statement.Txn.RollbackTo(j.before)
	}
	j.number, j.skipped = 0, append(j.skipped, &sql.Warning{Level: "Warning", Code: coded.Num, Message: refusal.Message})
	return nil
}

// An importSource yields the rows of an import's stream.
type importSource struct {
	exec.Leaf
	job *importJob
}

func (importSource) String() string                                    { return "Import" }
func (n importSource) Open(*sql.Context, sql.Row) (sql.RowIter, error) { return n.job, nil }
