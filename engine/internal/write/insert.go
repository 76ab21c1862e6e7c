package write

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	kinds "gopkg.in/src-d/go-errors.v1"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// An Insert is INSERT, REPLACE or LOAD DATA.
type Insert struct {
	*Target
	Report
	// Columns are those that each row gives, in order.
	Columns []int
	// The rows are listed in Values, whose expressions read the row being made and are nil
	// for DEFAULT. Or they come from Input, with these Types.
	Values [][]sql.Expression
	Input  exec.Node
	Types  []sql.Type
	// Set is assigned after them.
	Set []Assignment
	// Defaults and Computed are for the columns that may be left out. The first are literals,
	// and the second may read the row.
	Defaults, Computed []Assignment

	Replace bool
	// OnDuplicate reads the stored row, then the new one, and then the row of Input.
	OnDuplicate []Assignment
	// KeepsZero is NO_AUTO_VALUE_ON_ZERO.
	KeepsZero bool
}

// Absent is a value of Input that stands for DEFAULT.
type Absent struct{}

func isAbsent(v any) bool {
	_, absent := v.(Absent)
	return absent
}

// Targets implements Statement.
func (n *Insert) Targets() []*Target { return []*Target{n.Target} }

// Inputs implements exec.Node.
func (n *Insert) Inputs() []*exec.Node {
	if n.Input == nil {
		return nil
	}
	return []*exec.Node{&n.Input}
}

// Expressions implements exec.Node.
func (n *Insert) Expressions() []sql.Expression {
	list := slices.Concat(n.expressions(), values(n.Set, n.Defaults, n.Computed, n.OnDuplicate), n.Returning)
	return slices.DeleteFunc(append(list, slices.Concat(n.Values...)...), func(e sql.Expression) bool { return e == nil })
}

func (n *Insert) String() string {
	if n.Replace {
		return "Replace(" + n.Table.Name() + ")"
	}
	return "Insert(" + n.Table.Name() + ")"
}

// An insertion is one run of an Insert.
type insertion struct {
	*Insert
	*outcome
	change change
	// counter is the AUTO_INCREMENT column, or -1.
	counter int
	// spare is a number that was drawn for a row which was not inserted.
	spare uint64
	// first is the first number that an inserted row drew, and last the id of the last row,
	// whatever became of it.
	first, last uint64
	stored      bool
	given       []bool
}

// Open implements exec.Node.
func (n *Insert) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	in := &insertion{Insert: n, outcome: n.start(), change: change{Target: n.Target, ctx: ctx}, given: make([]bool, len(n.columns()))}
	in.counter = slices.IndexFunc(n.columns(), func(c storage.Column) bool { return c.AutoIncrement })
	err := in.all(ctx)
	if in.first != 0 && err == nil {
		ctx.GetLastQueryInfo().LastInsertId.Store(int64(in.first))
	}
	in.InsertID = in.insertID()
	return in.finish(ctx, err)
}

// insertID is what the client is told. MySQL falls back on the last row's id, but has
// lost that by then if the row came from a query and met a trigger or an upsert.
func (in *insertion) insertID() uint64 {
	_, loads := in.Input.(*File)
	switch {
	case loads:
		return 0
	case !in.stored || in.Input != nil && (in.Triggers != nil || in.OnDuplicate != nil):
		return cmp.Or(in.first, *in.Insert.NamedID)
	}
	return cmp.Or(in.first, *in.Insert.NamedID, in.last)
}

func (in *insertion) all(ctx *sql.Context) error {
	for _, list := range in.Values {
		if err := cmp.Or(in.one(list, nil), ctx.Err()); err != nil {
			return err
		}
	}
	if in.Input == nil {
		return nil
	}
	return in.each(ctx, in.Input, func(row sql.Row) error { return in.one(nil, row) })
}

// compose makes a row from a list of expressions, or from one of Input.
func (in *insertion) compose(list []sql.Expression, source sql.Row) (row sql.Row, omitted []int, err error) {
	c := in.change
	row = make(sql.Row, len(in.given))
	err = c.assign(in.Defaults, row, row)
	clear(in.given)
	for i := 0; i < len(in.Columns) && err == nil; i++ {
		column := in.Columns[i]
		if source != nil && !isAbsent(source[i]) {
			in.given[column] = true
			row[column], err = c.fit(column, source[i], in.Types[i])
		} else if source == nil && list[i] != nil {
			in.given[column] = true
			err = c.assign([]Assignment{{column, list[i]}}, row, row)
		}
	}
	if err == nil {
		err = c.assign(in.Set, row, row)
	}
	for _, a := range in.Set {
		in.given[a.Column] = true
	}
	for i, a := range in.Computed {
		if err == nil && !in.given[a.Column] {
			in.given[a.Column], err = true, c.assign(in.Computed[i:i+1], row, row)
		}
	}
	for i, v := range row {
		if v == nil && !in.given[i] {
			omitted = append(omitted, i)
		}
	}
	return row, omitted, err
}

func (in *insertion) one(list []sql.Expression, source sql.Row) error {
	in.change.number++
	c := in.change
	row, omitted, err := in.compose(list, source)
	if err != nil {
		return err
	}
	wantsNumber := in.counter >= 0 && row[in.counter] == nil
	if wantsNumber {
		row[in.counter] = c.columns()[in.counter].Type.Zero() // as a BEFORE trigger sees it
	}
	if err := c.before(routine.Insert, nil, row); err != nil {
		return err
	}
	if in.counter >= 0 {
		isZero := row[in.counter] == c.columns()[in.counter].Type.Zero()
		if wantsNumber = row[in.counter] == nil || isZero && (wantsNumber || !in.KeepsZero); wantsNumber {
			err = in.number(row)
		}
	}
	if err == nil {
		err = c.complete(row, omitted)
	}
	var existing sql.Row
	if err == nil {
		in.last = in.idOf(row)
		existing, err = in.store(row)
	}
	if existing != nil {
		return in.upsert(existing, row, source)
	}
	if err != nil {
		return c.excuse(err)
	}
	if in.RowsAffected, in.stored = in.RowsAffected+1, true; wantsNumber {
		in.first, in.spare = cmp.Or(in.first, in.spare), 0
	} else if in.last >= in.spare {
		in.spare = 0
	}
	return cmp.Or(c.Triggers.Fire(c.ctx, routine.After, routine.Insert, nil, row), in.wrote(c.ctx, row))
}

func (in *insertion) number(row sql.Row) (err error) {
	if in.spare == 0 {
		if in.spare, err = in.Table.GetNextAutoIncrementValue(in.change.ctx, nil); err != nil {
			return err
		}
	}
	row[in.counter], err = in.change.fit(in.counter, in.spare, types.Uint64)
	return err
}

func (in *insertion) idOf(row sql.Row) uint64 {
	if in.counter < 0 {
		return 0
	}
	if id, ok := row[in.counter].(uint64); ok {
		return id
	}
	id, _, _ := types.Int64.Convert(in.change.ctx, row[in.counter])
	return uint64(id.(int64))
}

// store inserts a row. A REPLACE first deletes each that is in its way, and an upsert returns that.
func (in *insertion) store(row sql.Row) (existing sql.Row, err error) {
	c := in.change
	if in.OnDuplicate != nil {
		if existing, err = backend.InsertUnlessPresent(c.ctx, c.Editor.Insert, row); sql.ErrForeignKeyChildViolation.Is(err) {
			if duplicate := duplicateIn(in.probe(row)); duplicate != nil {
				return duplicate.Existing, nil
			}
		}
		return existing, err
	}
	for {
		err := c.Editor.Insert(c.ctx, row)
		duplicate := duplicateIn(err)
		if duplicate == nil || !in.Replace {
			return nil, err
		}
		if c.same(duplicate.Existing, row) && in.replacesInPlace() {
			return nil, nil
		}
		if _, err := c.delete(duplicate.Existing); err != nil {
			return nil, err
		}
		in.RowsAffected++
	}
}

// probe returns the error of a row's being a duplicate, which for an upsert comes before
// that of its having no parent.
func (in *insertion) probe(row sql.Row) error {
	ctx := in.change.ctx
	unchecked := in.Table.Replacer(ctx)
	if err := unchecked.Insert(ctx, row); err != nil {
		return err
	}
	return unchecked.Delete(ctx, row)
}

// replacesInPlace reports whether MySQL would overwrite a duplicate and not delete it, and
// so count nothing for one that is the same.
func (in *insertion) replacesInPlace() bool {
	keys := 0
	for _, index := range in.Table.Definition().Indexes {
		if index.Unique {
			keys++
		}
	}
	referrers, err := in.Table.GetReferencedForeignKeys(in.change.ctx)
	return keys == 1 && referrers == nil && err == nil &&
		!in.Triggers.Has(routine.Before, routine.Delete) && !in.Triggers.Has(routine.After, routine.Delete)
}

func (in *insertion) upsert(old, refused, source sql.Row) error {
	c := in.change
	all := slices.Concat(old, refused, source)
	row := all[:len(old):len(old)]
	if err := c.assign(in.OnDuplicate, row, all); err != nil {
		return err
	}
	changed, err := c.update(old, row, in.OnDuplicate)
	switch {
	case err != nil:
		return err
	case changed:
		in.RowsAffected, in.stored = in.RowsAffected+2, true
	case countsMatches(c.ctx):
		in.RowsAffected++
	}
	in.last = in.idOf(row)
	return in.wrote(c.ctx, row)
}

// duplicateIn returns the row that an error says is in the way, or nil.
func duplicateIn(err error) *sql.UniqueKeyError {
	var kinded *kinds.Error
	if err == nil || !errors.As(err, &kinded) {
		return nil
	}
	if duplicate := (sql.UniqueKeyError{}); errors.As(kinded.Cause(), &duplicate) {
		return &duplicate
	}
	return nil
}
