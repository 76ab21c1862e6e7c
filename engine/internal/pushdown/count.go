package pushdown

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/index"
)

// counted is the source of PkdCount and PkdGrid. Some of its rows stand for many.
type counted struct {
	listed
	weights map[uint64]int64
}

func (c *counted) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	id, row, err := c.listed.Next(ctx)
	c.exchange.weight = max(c.weights[id], 1)
	return id, row, err
}

func (r *run) count() source {
	t := tally{run: r}
	var certain int
	for i := range r.parts {
		t.part = &r.parts[i]
		var region index.Region = sure{&t}
		inner, n, isBox := t.countBox(r.hint)
		if isBox {
			region = inner
		} else {
			n = t.tree.CountRegion(&t)
		}
		if certain += n; n > 0 && t.sample == nil {
			if scanner := t.tree.Scan(region); scanner.Next() {
				t.sample = []entry{r.entry(t.part, scanner.ID(), scanner.Point())}
			}
		}
	}
	rows := &counted{listed: listed{run: r, entries: append(t.sample, sortedByID(t.doubtful)...)}}
	if t.sample != nil {
		rows.weights = map[uint64]int64{t.sample[0].id: int64(certain)}
	}
	return rows
}

// A tally is the region of the rows that the filter certainly keeps. It notes
// those that it only may keep. Unplaced rows are never certain, since the
// argument of a COUNT may be NULL in them.
type tally struct {
	*part
	run      *run
	doubtful []entry
	// sample has at most one entry: a certain row, which will stand for them all.
	sample []entry
}

func (t *tally) Relate(lo, hi []float64) index.Relation { return t.doubt(t.part.Relate(lo, hi)) }

func (t *tally) doubt(r index.Relation) index.Relation {
	if t.cell.Unplaced {
		return min(r, index.Crossing)
	}
	return r
}

func (t *tally) Contains(id uint64, point []float64) bool {
	relation := t.doubt(t.relate(point, point))
	if relation == index.Crossing {
		t.doubtful = append(t.doubtful, t.run.entry(t.part, id, point))
	} else if relation == index.Inside && t.sample == nil {
		t.sample = []entry{t.run.entry(t.part, id, point)}
	}
	return relation == index.Inside
}

// sure is a tally that takes no notes.
type sure struct{ *tally }

func (s sure) Contains(_ uint64, point []float64) bool { return s.relate(point, point) == index.Inside }
