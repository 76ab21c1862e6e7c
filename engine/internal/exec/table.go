package exec

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// A Table yields the rows of a stored table, in the order of the index that it reads.
type Table struct {
	Leaf
	Table *backend.Table
	Alias string
	// Ranges, if set, narrows the rows to some of an index.
	Ranges *Ranges
	// WithID ends each row with its id, which tells equal rows of a keyless table apart.
	WithID bool
	// Wanted has the columns that are read above.
	Wanted storage.Columns
	// Generated has the expression of each generated geometry column that has a tree, over the table's own row.
	Generated map[int]sql.Expression
	// Advice, if set, is a statement that adds an index which would spare this reading.
	Advice string
}

// Expressions implements Node.
func (n *Table) Expressions() []sql.Expression { return n.Ranges.expressions() }

// Name is the table's name, with its alias.
func (n *Table) Name() string {
	if n.Alias == n.Table.Name() {
		return n.Alias
	}
	return n.Table.Name() + " " + n.Alias
}

func (n *Table) String() string {
	text := fmt.Sprintf("Scan(%s)", n.Name())
	if n.Ranges != nil {
		text = fmt.Sprintf("Seek(%s, %v)", n.Name(), n.Ranges)
	}
	if n.Advice != "" {
		text += " for want of " + n.Advice
	}
	return text
}

// Reader returns the table's for the running statement.
func (n *Table) Reader(ctx *sql.Context) (backend.Reader, error) {
	reader, err := n.Table.Reader(ctx)
	return reader.Only(n.Wanted), err
}

// Open implements Node.
func (n *Table) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	reader, err := n.Reader(ctx)
	if err != nil {
		return nil, err
	}
	cursor, err := reader.Scan(ctx, n.Lookup(ctx, row))
	if err != nil {
		return nil, err
	}
	if !n.WithID {
		return cursor.RowIter, nil
	}
	return stage{cursor.RowIter, func(ctx *sql.Context) (sql.Row, error) {
		id, row, err := cursor.Next(ctx)
		return append(row[:len(row):len(row)], id), err
	}}, nil
}

// A Lock locks the row of a table in each row that passes. It stands above the table's
// filter, to spare the rows that are turned down.
type Lock struct {
	Unary
	Table  *backend.Table
	Offset int
}

func (*Lock) String() string { return "Lock" }

// Open implements Node.
func (n *Lock) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	rows, err := n.Input.Open(ctx, row)
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		row, err := rows.Next(ctx)
		if err != nil {
			return nil, err
		}
		return row, n.Table.Lock(ctx, row[n.Offset:][:len(n.Table.Definition().Columns)])
	}}, err
}

// A Size stands for a grouping that only counts all the rows of a table.
type Size struct {
	Leaf
	Table *Table
	// Its one row has Width values, with the count at each of Places.
	Width  int
	Places []int
}

func (n *Size) String() string { return fmt.Sprintf("Size(%s)", n.Table.Name()) }

// Open implements Node.
func (n *Size) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	reader, err := n.Table.Table.Reader(ctx)
	if err != nil {
		return nil, err
	}
	row := make(sql.Row, n.Width)
	for _, place := range n.Places {
		row[place] = reader.Len()
	}
	return Listed(row), nil
}

// Values yields a row for each list of expressions.
type Values struct {
	Leaf
	Rows [][]sql.Expression
}

// Expressions implements Node.
func (n *Values) Expressions() (all []sql.Expression) {
	for _, row := range n.Rows {
		all = append(all, row...)
	}
	return all
}

func (n *Values) String() string { return fmt.Sprintf("Values(%d)", len(n.Rows)) }

// Open implements Node.
func (n *Values) Open(ctx *sql.Context, _ sql.Row) (_ sql.RowIter, err error) {
	rows := make([]sql.Row, len(n.Rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		rows[i], err = Evaluate(ctx, n.Rows[i], nil)
	}
	return Listed(rows...), err
}
