package write

import (
	"bytes"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// An Editor stores rows, with what their foreign keys require.
type Editor interface {
	Insert(ctx *sql.Context, row sql.Row) error
	Update(ctx *sql.Context, old, row sql.Row) error
	Delete(ctx *sql.Context, row sql.Row) error
}

// Whole returns an editor whose refused change leaves nothing of its cascade behind. Only a
// statement that goes on after an error needs that.
func Whole(e Editor) Editor { return whole{e} }

type whole struct{ Editor }

func (w whole) Update(ctx *sql.Context, old, row sql.Row) error {
	return backend.Atomically(ctx, func() error { return w.Editor.Update(ctx, old, row) })
}

func (w whole) Delete(ctx *sql.Context, row sql.Row) error {
	return backend.Atomically(ctx, func() error { return w.Editor.Delete(ctx, row) })
}

// A Target is a table that a statement changes. Its expressions read a row of the table alone.
type Target struct {
	Table    *backend.Table
	Editor   Editor
	Triggers *routine.Triggers
	// Generated and OnUpdate are in the order of the columns.
	Generated, OnUpdate []Assignment
	Checks              []Check
	Manner
}

// A Manner says what a statement does about a row that breaks a rule.
type Manner struct {
	// Ignore passes over a row that a key or a check refuses, with a warning.
	Ignore bool
	// Lenient stores the nearest value that fits, with a warning.
	Lenient bool
	// RefusesNull makes an exception of a NULL that is given, as an INSERT of one row does.
	RefusesNull bool
}

// An Assignment gives a column a value.
type Assignment struct {
	Column int
	Value  sql.Expression
}

// A Check is a constraint that is enforced.
type Check struct {
	Name      string
	Condition sql.Expression
}

func (t *Target) columns() []storage.Column { return t.Table.Definition().Columns }

func values(lists ...[]Assignment) (all []sql.Expression) {
	for _, a := range slices.Concat(lists...) {
		if a.Value != nil {
			all = append(all, a.Value)
		}
	}
	return all
}

func (t *Target) expressions() []sql.Expression {
	list := values(t.Generated, t.OnUpdate)
	for _, c := range t.Checks {
		list = append(list, c.Condition)
	}
	return list
}

// A change is the work on one row. Its number in the statement is for messages.
type change struct {
	*Target
	ctx    *sql.Context
	number int
}

// assign evaluates each value in source, and stores it in row, which may be part of source.
func (c change) assign(list []Assignment, row, source sql.Row) error {
	for _, a := range list {
		value, watch := scalar.Storing(c.ctx, a.Value, c.columns()[a.Column].Type), c.watch(c.ctx)
		v, err := value.Eval(c.ctx, source)
		if err == nil {
			err = watch.objection()
		}
		if err == nil {
			row[a.Column], err = c.fit(a.Column, v, value.Type(c.ctx))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Generate fills in a row's generated columns. Its number is for messages.
func (t *Target) Generate(ctx *sql.Context, row sql.Row, number int) error {
	return change{t, ctx, number}.assign(t.Generated, row, row)
}

// before runs the BEFORE triggers, if there are any, on a row that they see whole.
func (c change) before(event routine.Event, old, row sql.Row) error {
	if !c.Triggers.Has(routine.Before, event) {
		return nil
	}
	if err := c.assign(c.Generated, row, row); err != nil {
		return err
	}
	return c.Triggers.Fire(c.ctx, routine.Before, event, old, row)
}

// complete makes a row ready to be stored. omitted has the columns that were given no
// value, and have no default.
func (c change) complete(row sql.Row, omitted []int) error {
	for i, column := range c.columns() {
		if row[i] == nil && !column.Nullable && column.Generated == "" {
			if err := c.fill(row, i, slices.Contains(omitted, i)); err != nil {
				return err
			}
		}
	}
	for i, a := range c.Generated {
		err := c.assign(c.Generated[i:i+1], row, row)
		if err == nil && row[a.Column] == nil && !c.columns()[a.Column].Nullable {
			err = c.fill(row, a.Column, false)
		}
		if err != nil {
			return err
		}
	}
	for _, check := range c.Checks {
		holds, err := sql.EvaluateCondition(c.ctx, check.Condition, row)
		if err != nil {
			return err
		}
		if sql.IsFalse(holds) {
			return sql.ErrCheckConstraintViolated.New(check.Name)
		}
	}
	return nil
}

// update replaces old by row, in which the given columns have been assigned. It reports
// whether that changed anything.
func (c change) update(old, row sql.Row, assigned []Assignment) (changed bool, err error) {
	if err = c.before(routine.Update, old, row); err != nil {
		return false, err
	}
	if changed = !c.same(old, row); changed {
		for i, a := range c.OnUpdate {
			isSet := func(other Assignment) bool { return other.Column == a.Column }
			if err == nil && !slices.ContainsFunc(assigned, isSet) && c.sameAt(a.Column, old, row) {
				err = c.assign(c.OnUpdate[i:i+1], row, row)
			}
		}
		if err == nil {
			err = c.complete(row, nil)
		}
		if changed = err == nil && !c.same(old, row); changed {
			err = c.Editor.Update(c.ctx, old, row)
		}
	}
	if err != nil {
		return false, c.excuse(err)
	}
	return changed, c.Triggers.Fire(c.ctx, routine.After, routine.Update, old, row)
}

// delete reports false for a row that IGNORE has spared.
func (c change) delete(row sql.Row) (deleted bool, err error) {
	if err := c.Triggers.Fire(c.ctx, routine.Before, routine.Delete, row, nil); err != nil {
		return false, err
	}
	if err := c.Editor.Delete(c.ctx, row); err != nil {
		return false, c.excuse(err)
	}
	return true, c.Triggers.Fire(c.ctx, routine.After, routine.Delete, row, nil)
}

// same reports whether two rows would be stored alike, which 'bob' and 'Bob' are not.
func (c change) same(a, b sql.Row) bool {
	for i := range c.columns() {
		if !c.sameAt(i, a, b) {
			return false
		}
	}
	return true
}

func (c change) sameAt(column int, a, b sql.Row) bool {
	switch x := a[column].(type) {
	case nil, string:
		return x == b[column]
	case []byte:
		y, ok := b[column].([]byte)
		return ok && bytes.Equal(x, y)
	}
	order, err := c.columns()[column].Type.Compare(c.ctx, a[column], b[column])
	return order == 0 && err == nil
}

// excuse turns an error into a warning, if it is a row's breach of a rule under IGNORE.
func (c change) excuse(err error) error {
	var number int
	switch {
	case !c.Ignore:
		return err
	case duplicateIn(err) != nil:
		number, err = 1062, duplicateIn(err)
	case sql.ErrForeignKeyParentViolation.Is(err):
		number = 1451
	case sql.ErrForeignKeyChildViolation.Is(err):
		number = 1452
	case sql.ErrCheckConstraintViolated.Is(err):
		number = 3819
	default:
		return err
	}
	c.ctx.Warn(number, "%s", err.Error())
	return nil
}
