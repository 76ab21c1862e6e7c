package pushdown

import "github.com/dolthub/go-mysql-server/sql"

// A link pairs a search with the node that consumes its rows.
type link struct {
	search   *search
	inRounds bool
	exchange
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

	// In rounds, the consumer sets the limit. A search that holds rows back says so, and lowers
	// the cutoff to a score that none of those beats.
	withheld bool
	// contest is that of the search's present run, if it is for a window.
	contest *contest
}
