package scan

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/storage"
)

// A Table takes the place of a scan of a whole table.
type Table struct {
	*exec.Table
	Plan *Plan
}

func (n *Table) String() string { return n.Table.String() + n.Plan.String() }

// InOrder reports whether a table's rows are stored in the order in which a scan yields them.
func InOrder(def *storage.Table) bool { return def.IDColumn() >= 0 || def.PrimaryKey() == nil }

// Whole returns all of a table's rows, and reports whether a plan can go through them.
func Whole(reader backend.Reader) (_ storage.Stretch, ok bool, _ error) {
	if reader.Len() < FewestRows {
		return storage.Stretch{}, false, nil
	}
	return reader.View().Whole()
}

// Open implements exec.Node.
func (n *Table) Open(ctx *sql.Context, known sql.Row) (sql.RowIter, error) {
	reader, err := n.Reader(ctx)
	if err != nil {
		return nil, err
	}
	whole, ok, err := Whole(reader)
	if err != nil {
		return nil, err
	} else if !ok {
		return n.Table.Open(ctx, known)
	}
	return iterator{n.Plan.Open(ctx, known, reader, whole, nil)}, nil
}

type iterator struct{ rows *Rows }

func (it iterator) Next(ctx *sql.Context) (row sql.Row, err error) {
	for row == nil && err == nil {
		_, row, err = it.rows.Next(ctx)
		err = cmp.Or(ctx.Err(), err)
	}
	return row, err
}

func (iterator) Close(*sql.Context) error { return nil }
