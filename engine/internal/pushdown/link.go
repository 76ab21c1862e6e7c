package pushdown

import (
	"context"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
)

// A link pairs a search with the sorter or the COUNT that consumes its rows.
// It is the key under which each run's context holds what they exchange.
type link struct {
	// search is the one that made the link. It does not lead back here.
	search *search
}

// An exchange is what a search and its consumer tell each other during one run.
type exchange struct {
	// The search describes the row that it last yielded: which row it is, and how
	// many rows it stands for. Between its runs, id and row are zero.
	id     uint64
	row    sql.Row
	weight int64

	// The sorter says how many rows it keeps, and the score of its last once it
	// has that many. beaten says that it has just turned a row away, and would do
	// the same to any with that row's first key and a greater id.
	limit  int64
	cutoff float64
	beaten bool
}

// open returns the context in which the consumer must run its child.
func (l *link) open(ctx *sql.Context) (*sql.Context, *exchange) {
	x := &exchange{weight: 1, cutoff: math.Inf(1)}
	if l == nil {
		return ctx, x
	}
	return ctx.WithContext(context.WithValue(ctx.Context, l, x)), x
}

// exchange returns what open made, or a spare one if l is nil.
func (l *link) exchange(ctx *sql.Context) *exchange {
	if l == nil {
		return &exchange{}
	}
	return ctx.Value(l).(*exchange)
}
