package pushdown

import (
	"errors"
	"io"
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
)

// rounds takes the place of a sort whose rows may each come from several of the table's, as under
// GROUP BY, or of which it is not known how many are wanted, as under DISTINCT.
//
// In a round, each search yields only its best few rows, in their ordinary order. The sort's rows
// that beat all those withheld are then what they would have been, and go up. If more are asked
// for, there is another round, with more rows.
type rounds struct {
	*exec.Sort
	link *link
}

func (n *rounds) Open(ctx *sql.Context, row sql.Row) (sql.RowIter, error) {
	_, wanted, err := n.link.search.scale.page.Bounds(ctx)
	return &round{rounds: n, known: row, size: min(wanted, math.MaxInt32) + 2, rows: exec.Listed(), over: true}, err
}

type round struct {
	*rounds
	known sql.Row
	// size is that of the next round. This one is over when none of its rows is sure.
	size int64
	rows sql.RowIter
	over bool
	// read counts the rows of this round, and yielded those of all.
	read, yielded int
}

func (r *round) Next(ctx *sql.Context) (sql.Row, error) {
	for x := &r.link.exchange; ; {
		if r.over {
			if err := r.begin(ctx); err != nil {
				return nil, err
			}
		}
		row, err := r.rows.Next(ctx)
		if r.over = x.withheld && errors.Is(err, io.EOF); err == nil && x.withheld {
			var score float64
			score, err = r.link.search.scale.scoreRow(ctx, row)
			r.over = score >= x.cutoff && err == nil
		}
		if r.read++; !r.over && (err != nil || r.read > r.yielded) {
			r.yielded++
			return row, err
		}
	}
}

func (r *round) begin(ctx *sql.Context) error {
	const growth = 4
	if err := r.Close(ctx); err != nil {
		return err
	}
	r.link.exchange = exchange{limit: r.size, cutoff: math.Inf(1)}
	rows, err := r.Sort.Open(ctx, r.known)
	if err == nil {
		r.rows, r.over, r.read, r.size = rows, false, 0, r.size*growth
	}
	return err
}

func (r *round) Close(ctx *sql.Context) (err error) {
	err, r.rows = r.rows.Close(ctx), exec.Listed()
	return err
}

// vicinity returns a search's rows for one round.
func (r *run) vicinity(ctx *sql.Context) (source, error) {
	x := r.exchange
	if giveWay, err := r.cheaperThan(ctx, x.limit, true); err != nil {
		return nil, err
	} else if giveWay {
		return r.inRange(ctx)
	}
	var found []entry
	for i := range r.parts {
		p := &r.parts[i]
		entries := p.nearest()
		for taken := int64(0); entries.Next(); taken++ {
			if taken == x.limit {
				x.withheld, x.cutoff = true, min(x.cutoff, entries.Distance())
				break
			}
			found = append(found, r.entry(p, entries.ID(), entries.Point()))
		}
		entries.Release()
	}
	return r.inOrder(ctx, sortedByID(found))
}
