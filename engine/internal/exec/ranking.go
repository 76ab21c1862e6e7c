package exec

import (
	"github.com/dolthub/go-mysql-server/sql"
)

// A position is a row of a partition, as a window function sees it.
type position struct {
	*partition
	call *WindowCall
	at   int
	// distinct counts the different keys up to here.
	distinct uint64
}

// windowFunctions are those that are not aggregates.
var windowFunctions = map[string]func(*sql.Context, position) (any, error){
	"row_number": func(_ *sql.Context, p position) (any, error) { return int64(p.at + 1), nil },
	"rank":       func(_ *sql.Context, p position) (any, error) { return uint64(p.peers(false) + 1), nil },
	"dense_rank": func(_ *sql.Context, p position) (any, error) { return p.distinct, nil },
	"percent_rank": func(_ *sql.Context, p position) (any, error) {
		return float64(p.peers(false)) / float64(max(len(p.rows)-1, 1)), nil
	},
	"cume_dist": func(_ *sql.Context, p position) (any, error) {
		return float64(p.peers(true)) / float64(len(p.rows)), nil
	},
	"ntile":       ntile,
	"lag":         func(ctx *sql.Context, p position) (any, error) { return p.shifted(ctx, -1) },
	"lead":        func(ctx *sql.Context, p position) (any, error) { return p.shifted(ctx, 1) },
	"first_value": func(ctx *sql.Context, p position) (any, error) { return p.nth(ctx, 1) },
	"last_value":  func(ctx *sql.Context, p position) (any, error) { return p.nth(ctx, 0) },
	"nth_value": func(ctx *sql.Context, p position) (any, error) {
		n, err := p.positive(ctx, 1)
		if err != nil {
			return nil, err
		}
		return p.nth(ctx, n)
	},
}

// peers returns where the rows with this one's key start, or end.
func (p position) peers(end bool) int { return p.find(p.rows[p.at].key, end) }

// positive evaluates an argument that counts rows. It is cut to just over their number.
func (p position) positive(ctx *sql.Context, arg int) (int, error) {
	n, err := wholeNumber(ctx, p.call.Args[arg], p.rows[p.at].row, p.call.Name)
	if n == 0 || err != nil {
		return 0, sql.ErrInvalidArgument.New(p.call.Name)
	}
	return int(min(n, int64(len(p.rows)+1))), nil
}

// ntile gives the first buckets one row more, where they cannot all be equal.
func ntile(ctx *sql.Context, p position) (any, error) {
	buckets, err := p.positive(ctx, 0)
	if err != nil {
		return nil, err
	}
	size, larger := len(p.rows)/buckets, len(p.rows)%buckets
	if p.at < larger*(size+1) {
		return uint64(p.at/(size+1) + 1), nil
	}
	return uint64((p.at-larger)/size + 1), nil
}

// shifted is LAG or LEAD, whose arguments are the value, the distance and the default.
func (p position) shifted(ctx *sql.Context, direction int) (any, error) {
	row := p.rows[p.at].row
	distance, err := wholeNumber(ctx, p.call.Args[1], row, p.call.Name)
	if err != nil {
		return nil, err
	}
	if at := p.at + direction*int(min(distance, int64(len(p.rows)))); at >= 0 && at < len(p.rows) {
		return p.call.Args[0].Eval(ctx, p.rows[at].row)
	}
	return p.call.Args[2].Eval(ctx, row)
}

// nth returns the value in a row of the frame, counted from 1. The last is 0.
func (p position) nth(ctx *sql.Context, n int) (any, error) {
	from, to, err := p.frame(ctx, p.call.Extent, p.at)
	if n == 0 {
		n = to - from
	}
	if err != nil || n == 0 || n > to-from {
		return nil, err
	}
	return p.call.Args[0].Eval(ctx, p.rows[from+n-1].row)
}
