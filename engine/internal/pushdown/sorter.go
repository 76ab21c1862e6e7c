package pushdown

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
)

// A sorter takes the place of a sort that works with a search.
type sorter struct {
	*exec.Sort
	link *link
}

func (n *sorter) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	_, limit, err := n.Page.Bounds(ctx)
	if err != nil {
		return nil, err
	}
	n.link.exchange = exchange{weight: 1, limit: limit, cutoff: math.Inf(1)}
	rows, err := n.Input.Open(ctx, row)
	if err != nil {
		return nil, err
	}
	return n.link.rank(ctx, rows, n.Keys, limit), nil
}
