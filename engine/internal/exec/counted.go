package exec

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
)

// Count makes each node of a plan count its runs and its rows, which Print then shows.
func Count(root *Node) {
	places := []*Node{root}
	Walk(*root, func(n Node) {
		places = append(places, n.Inputs()...)
		for _, p := range Subplans(n) {
			places = append(places, &p.Root)
		}
	}, nil)
	for _, at := range places {
		if _, done := (*at).(*counted); !done && (*at).String() != "" {
			*at = &counted{Unary: Unary{*at}}
		}
	}
}

type counted struct {
	Unary
	rows, runs int
}

func (n *counted) String() string { return fmt.Sprintf(" (actual rows=%d loops=%d)", n.rows, n.runs) }

func (n *counted) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	n.runs++
	rows, err := n.Input.Open(ctx, row)
	return stage{rows, func(ctx *sql.Context) (sql.Row, error) {
		row, err := rows.Next(ctx)
		if err == nil {
			n.rows++
		}
		return row, err
	}}, err
}
