package pushdown

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/index"
)

// counted is the source of PkdCount. Its first row may stand for many.
type counted struct {
	listed
	weight int64
}

func (c *counted) Next(ctx *sql.Context) (uint64, sql.Row, error) {
	c.exchange.weight, c.weight = max(c.weight, 1), 0
	return c.listed.Next(ctx)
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
	return &counted{listed{run: r, entries: append(t.sample, sortedByID(t.doubtful)...)}, int64(certain)}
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
