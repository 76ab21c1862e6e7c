package routine

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

// A Host is the session in which routines run.
type Host interface {
	// Enter gives the session the routine's database, sql_mode and privileges, until
	// leave is called. The session's warnings are then the routine's alone.
	Enter(ctx *sql.Context, d *Definition) (leave func(), err error)
	// Compile is called once for each leaf, when its routine has been entered.
	Compile(Source) Statement
	// Classify returns an error as the client would see it, and whether a handler may take it.
	Classify(error) (coded *mysql.SQLError, catchable bool)
}

// A Statement is a leaf that a host has compiled. If it fails, it has had no effect.
type Statement interface {
	// Exec sends any rows to the client.
	Exec(ctx *sql.Context) error
	// Query returns the rows. If single is set, a second one is an error.
	Query(ctx *sql.Context, single bool) (Result, error)
}

// A Routine is a definition that is ready to run in one session.
type Routine struct {
	*Definition
	host Host
	// table is a trigger's.
	table *storage.Table
	body  statement
	// variables and cursors count those of all blocks. The parameters come first.
	variables, cursors int

	// running is the innermost of depth frames.
	running *frame
	depth   int
}

// Compile parses a definition's body. table is nil unless that is a trigger's.
func Compile(host Host, d *Definition, table *storage.Table) (*Routine, error) {
	p := newParser(d.Body, sql.NewSqlModeFromString(d.SQLMode).ParserOptions())
	defer p.stop()
	p.collation = d.Collation
	r := &Routine{Definition: d, host: host, table: table}
	if p.body(r); !p.atEnd() {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return r, nil
}

// A frame is the state of one run.
type frame struct {
	routine *Routine
	ctx     *sql.Context

	values, old, new sql.Row
	// cursors has the rows that each has left, or nil if it is closed.
	cursors []*Result
	// result has no type until RETURN.
	result Value

	area diagnostics
	// raised has the warnings of the running statement.
	raised   []*condition
	handling *activation
}

// newFrame gives the parameters their arguments, of which there must be one for each.
func (r *Routine) newFrame(ctx *sql.Context, args []Value) (*frame, error) {
	f := &frame{routine: r, ctx: ctx, values: make(sql.Row, r.variables), cursors: make([]*Result, r.cursors)}
	for i, param := range r.Params {
		if param.Mode != Out {
			value, err := args[i].as(ctx, param.Type, param.Name)
			if err != nil {
				return nil, err
			}
			f.values[i] = value.Datum
		}
	}
	return f, nil
}

func (r *Routine) run(f *frame) error {
	leave, err := r.host.Enter(f.ctx, r.Definition)
	if err != nil {
		return err
	}
	outer := r.running
	r.running, r.depth = f, r.depth+1
	defer func() {
		r.running, r.depth = outer, r.depth-1
		leave()
	}()
	if e := r.body.run(f); e != nil {
		return e.err
	}
	return nil
}

// runWithin is run for a function or a trigger, whose statements leave no trace in
// LAST_INSERT_ID(), ROW_COUNT() or FOUND_ROWS().
func (r *Routine) runWithin(f *frame) error {
	if r.depth > 0 {
		return errRecursiveFunction.with()
	}
	id := &f.ctx.GetLastQueryInfo().LastInsertId
	defer id.Store(id.Load())
	defer KeepCounts(f.ctx)()
	return r.run(f)
}

// CheckArguments fails unless there is one for each parameter.
func (r *Routine) CheckArguments(n int) error {
	if n != len(r.Params) {
		return sql.ErrCallIncorrectParameterCount.New(r.Name, len(r.Params), n)
	}
	return nil
}

// Call runs a procedure, with a value and a target for each argument. Targets are
// needed only by OUT and INOUT parameters, and are assigned only on success.
func (r *Routine) Call(ctx *sql.Context, args []Value, targets []Target) error {
	for i, param := range r.Params {
		if param.Mode != In && targets[i] == nil {
			return errNotVariable.with(i+1, r.Name)
		}
	}
	if err := r.checkRecursion(ctx); err != nil {
		return err
	}
	f, err := r.newFrame(ctx, args)
	if err == nil {
		err = r.run(f)
	}
	if err != nil {
		return err
	}
	f.publishWarnings()
	for i, param := range r.Params {
		if param.Mode != In {
			if err := targets[i].Assign(ctx, Value{f.values[i], param.Type}); err != nil {
				return err
			}
		}
	}
	return nil
}

// inheritedRecursion is how deep procedures could nest in format 1, whatever the setting.
const inheritedRecursion = 255

func (r *Routine) checkRecursion(ctx *sql.Context) error {
	if r.depth == 0 || r.Inherited && r.depth < inheritedRecursion {
		return nil
	}
	setting, err := ctx.GetSessionVariable(ctx, "max_sp_recursion_depth")
	if err == nil {
		setting, _, err = types.Int64.Convert(ctx, setting)
	}
	if limit, _ := setting.(int64); err == nil && int64(r.depth) > limit {
		return errRecursionLimit.with(limit, r.Name.Name)
	}
	return err
}

// publishWarnings leaves the caller the warnings of a run that has succeeded.
func (f *frame) publishWarnings() {
	f.area.conditions = slices.DeleteFunc(f.area.conditions, func(c *condition) bool { return c.level == levelError })
	f.publish()
}
