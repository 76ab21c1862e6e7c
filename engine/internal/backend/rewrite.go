package backend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// A Binder binds the expressions that definitions store, with the operators of any query.
type Binder interface {
	// Refill plans what a rewrite computes for each row.
	Refill(ctx *sql.Context, r Rewrite) (Refill, error)
	// KeyType returns the type of the column behind an index on an expression.
	KeyType(ctx *sql.Context, table *Table, expression string) (sql.Type, error)
	// Condition binds a check, which reads a row of the table.
	Condition(ctx *sql.Context, table *Table, expression string) (sql.Expression, error)
}

// A Rewrite describes the rows that enter a table's next form. Their values are in the places of
// its columns.
type Rewrite struct {
	Next *Table
	// Sources has the type of each value, or nil for a column that is added. Retyped lists the
	// columns that have another.
	Sources []sql.Type
	Retyped []int
}

// A Refill computes columns of a row in place. The row's number is for its errors.
type Refill func(ctx *sql.Context, row sql.Row, number int) error

// rewrite replaces the table by def. places has the new position of each column, or -1.
func (t *Table) rewrite(ctx *sql.Context, def *storage.Table, places []int) error {
	s, err := running(ctx)
	if err != nil {
		return err
	}
	t.shape = t.latest(ctx)
	if err := t.typeHiddenColumns(ctx, def); err != nil {
		return err
	}
	c, err := t.newCarrier(ctx, def, places)
	if err != nil {
		return err
	}
	loader, err := s.Statement.Txn.Rewrite(ctx, t.def, def)
	if err != nil {
		return err
	}
	err = t.eachRow(ctx, func(old sql.Row) error {
		row, err := c.carry(ctx, old)
		if err == nil {
			row, err = c.Next.stamps.stored(ctx, def, row, t.stamps.times(old)...)
		}
		if err != nil {
			return err
		}
		return loader.Add(ctx, row)
	})
	if err == nil {
		err = loader.Finish(ctx)
	}
	if err != nil {
		return keyViolation(err)
	}
	if c.Retyped != nil {
		s.Statement.unverified = append(s.Statement.unverified, def.Checks...)
	}
	dropsCounter := autoIncrementColumn(t.def) >= 0 && autoIncrementColumn(def) < 0
	t.shape = newShape(t.db.name, def, true)
	if dropsCounter {
		return editor{table: t}.SetAutoIncrementValue(ctx, 1)
	}
	return nil
}

func autoIncrementColumn(def *storage.Table) int {
	return slices.IndexFunc(def.Columns, func(c storage.Column) bool { return c.AutoIncrement })
}

// inForm returns the table as def, which is not yet in the catalog, describes it.
func (t *Table) inForm(def *storage.Table) *Table {
	return &Table{db: t.db, shape: newShape(t.db.name, def, false)}
}

// typeHiddenColumns replaces the types that go-mysql-server has given them, or that they had
// before the columns that they read were changed.
func (t *Table) typeHiddenColumns(ctx *sql.Context, def *storage.Table) error {
	next := t.inForm(def)
	for i, c := range def.Columns {
		if !c.Hidden {
			continue
		}
		typ, err := sessionOf(ctx).Binder.KeyType(ctx, next, c.Generated)
		if err == nil {
			def.Columns[i].Type, err = storage.StoredType(typ)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A carrier makes the rows of a table's next form from those of its last.
type carrier struct {
	Rewrite
	places []int
	// blank has the values of added columns that have no default.
	blank  sql.Row
	refill Refill
	rows   int
	// counter is the column that has become AUTO_INCREMENT, or -1, and last its greatest value so far.
	counter int
	last    uint64
}

func (t *Table) newCarrier(ctx *sql.Context, def *storage.Table, places []int) (_ *carrier, err error) {
	c := &carrier{places: places, blank: make(sql.Row, len(def.Columns)), counter: autoIncrementColumn(def)}
	c.Next, c.Sources = t.inForm(def), make([]sql.Type, len(def.Columns))
	for position, old := range t.def.Columns {
		if place := places[position]; place >= 0 {
			if c.Sources[place] = old.Type; !sameType(old.Type, def.Columns[place].Type) || old.Unsigned != def.Columns[place].Unsigned {
				c.Retyped = append(c.Retyped, place)
			}
			if old.AutoIncrement && place == c.counter {
				c.counter = -1
			}
		}
	}
	for i, column := range def.Columns {
		switch {
		case c.Sources[i] != nil || column.Nullable || column.AutoIncrement:
		case types.IsEnum(column.Type):
			c.blank[i] = uint16(1)
		default:
			if c.blank[i], _, err = column.Type.Convert(ctx, column.Type.Zero()); err != nil {
				return nil, err
			}
		}
	}
	c.refill, err = sessionOf(ctx).Binder.Refill(ctx, c.Rewrite)
	return c, err
}

func (c *carrier) carry(ctx *sql.Context, old sql.Row) (sql.Row, error) {
	row := slices.Clone(c.blank)
	for position, place := range c.places {
		if place >= 0 {
			row[place] = old[position]
		}
	}
	c.rows++
	// An ENUM's empty value stays, though no strict write could give it.
	var empty []int
	for _, i := range c.Retyped {
		if row[i] == uint16(0) && types.IsEnum(c.Sources[i]) && types.IsEnum(c.Next.def.Columns[i].Type) {
			row[i], empty = nil, append(empty, i)
		}
	}
	err := c.refill(ctx, row, c.rows)
	for _, i := range empty {
		row[i] = uint16(0)
	}
	if err != nil || c.counter < 0 {
		return row, err
	}
	given, _, _ := types.Int64.Convert(ctx, row[c.counter]) // the greatest, if it is too large
	if asksForNext(ctx, given) {
		c.last++
		row[c.counter] = c.last
	} else if n, _ := given.(int64); n > 0 {
		unsigned, _, _ := types.Uint64.Convert(ctx, row[c.counter])
		c.last = max(c.last, unsigned.(uint64))
	}
	return row, nil
}
