package exec

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/budget"
)

// A JSONTable gives the rows that JSON_TABLE makes of a document.
type JSONTable struct {
	Leaf
	Name string
	// Data is evaluated by Rows, on the row with which the node is opened.
	Data sql.Expression
	Rows func(*sql.Context, sql.Row, *budget.Lease) ([]sql.Row, error)
}

// Expressions implements Node.
func (n *JSONTable) Expressions() []sql.Expression { return []sql.Expression{n.Data} }

func (n *JSONTable) String() string { return "Scan(" + n.Name + ")" }

// Open implements Node.
func (n *JSONTable) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	lease := new(budget.Lease)
	rows, err := n.Rows(ctx, row, lease)
	return Leased(Listed(rows...), lease), err
}
