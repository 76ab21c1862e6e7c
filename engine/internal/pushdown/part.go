package pushdown

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/storage"
)

// A part is one of an index's three trees, as one run sees it. It is the
// index.Region of the rows that the filter may keep, and the index.Metric of the
// best score that the sort key may have.
type part struct {
	tree              *index.Tree
	ctx               *sql.Context
	cell              bound.Cell
	filter, flag, key bound.Func
	scale             *scale
	// fallible says that the filter may fail on some row of the tree.
	fallible bool
	// floor, if set, stands in for the key, which is then a distance from one point.
	floor geo.Floor
	// clock is set if the index has a TIMESTAMP column.
	clock *clock
}

// bind evaluates the constants and takes the trees. It leaves the run with no
// parts if the trees are no use.
func (r *run) bind(ctx *sql.Context, constants sql.Row) error {
	trees, err := r.reader.Spatial(r.index)
	if err != nil || len(trees.SRIDs) > 1 {
		return err
	}
	env := &bound.Env{Ctx: ctx, Row: constants, Rows: r.reader.View()}
	if env.SRS, err = systemOf(trees); err != nil {
		return err
	}
	r.env, r.srid = env, env.SRS.ID
	r.hasEmpties = trees.SRIDs[r.srid] > trees.Points.Len()+trees.Shapes.Len()

	points := part{tree: trees.Points, ctx: ctx, scale: r.scale}
	if points.clock, err = r.newClock(ctx); err != nil {
		return err
	}
	if r.kind == Count {
		env.Hint.Lo, env.Hint.Hi = trees.Points.Bounds()
	}
	if r.filter != nil {
		points.filter = r.filter.Bind(env)
		r.hint = box{env.Hint.Lo, env.Hint.Hi}
	}
	if r.kind == KNN {
		if r.scale.flag != nil {
			points.flag = r.scale.flag.Bind(env)
		}
		env.Floor = nil
		points.key = r.scale.key.Bind(env)
	}
	r.parts = append(r.room[:0], points)
	if r.kind == KNN && r.scale.key.IsDistance && points.flag == nil && !r.scale.descending() && env.Floor != nil && trees.Points.Len() > 0 {
		lo, hi := trees.Points.Bounds()
		r.parts[0].floor = env.Floor(geo.Box{Min: geo.Point{X: lo[0], Y: lo[1]}, Max: geo.Point{X: hi[0], Y: hi[1]}})
	}
	if trees.Shapes.Len() > 0 {
		shapes := points
		shapes.tree, shapes.cell.Shapes = trees.Shapes, true
		r.parts = append(r.parts, shapes)
	}
	if trees.Unplaced.Len() > 0 {
		unplaced := points
		unplaced.tree, unplaced.cell.Unplaced, unplaced.clock = trees.Unplaced, true, nil
		unplaced.filter, unplaced.flag, unplaced.key = r.overUnplaced(points.filter), r.overUnplaced(points.flag), r.overUnplaced(points.key)
		// Where NULLs sort first, they are likely to set the sorter's cutoff.
		if r.kind == KNN && !math.IsInf(unplaced.Bound(nil, nil), -1) {
			r.parts = append(r.parts, unplaced)
		} else {
			r.parts = slices.Insert(r.parts, 0, unplaced)
		}
	}
	return nil
}

// systemOf returns the reference system of an index that has at most one.
func systemOf(trees *storage.Spatial) (*geoval.SRS, error) {
	for srid := range trees.SRIDs {
		return geoval.LookupSRS(srid)
	}
	return geoval.Cartesian, nil
}

// overUnplaced returns f for all the rows that have no entry. One of the indexed
// columns is NULL in each, unless it holds an empty geometry.
func (r *run) overUnplaced(f bound.Func) bound.Func {
	if f == nil {
		return nil
	}
	all := bound.Nothing
	for dim, column := range r.index.Columns {
		if r.table.Definition().Columns[column].Nullable {
			all = all.Union(f(&bound.Cell{Unplaced: true, Null: dim}))
		}
	}
	if r.hasEmpties {
		all = all.Union(f(&bound.Cell{Unplaced: true, Null: bound.Empty}))
	}
	return func(*bound.Cell) bound.Values { return all }
}

// look makes a box of the tree the cell that the filter and the key are asked about.
func (p *part) look(lo, hi []float64) {
	if p.clock != nil {
		lo, hi = p.clock.walls(lo, hi)
	}
	p.cell.Lo, p.cell.Hi = lo, hi
}

// Relate implements index.Region. A cancelled search finds nothing more.
func (p *part) Relate(lo, hi []float64) index.Relation {
	if p.ctx.Err() != nil {
		return index.Outside
	}
	return p.relate(lo, hi)
}

func (p *part) relate(lo, hi []float64) index.Relation {
	if p.filter == nil {
		return index.Inside
	}
	p.look(lo, hi)
	switch v := p.filter(&p.cell); {
	case v.Never():
		return index.Outside
	case v.Always():
		return index.Inside
	}
	return index.Crossing
}

// Contains implements index.Region.
func (p *part) Contains(_ uint64, point []float64) bool {
	return p.relate(point, point) != index.Outside
}

// Distance implements index.Metric.
func (p *part) Distance(point []float64) float64 { return p.Bound(point, point) }

// nearest returns the entries best first. Rows that may fail come before all
// others, so that they do fail, as they would in a scan.
func (p *part) nearest() *index.Nearest {
	if p.filter != nil && p.tree.Len() > 0 {
		p.look(p.tree.Bounds())
		p.fallible = p.filter(&p.cell).Fail
	}
	var within index.Region
	if p.filter != nil {
		within = p
	}
	if p.floor != nil && !p.fallible {
		return p.tree.Nearest(p.floor, within)
	}
	return p.tree.Nearest(p, within)
}

// Bound implements index.Metric. It is at most the score of any row in the cell,
// which is all that a search relies on. It may exceed a point's Distance by their
// slack, so entries may come slightly out of order.
func (p *part) Bound(lo, hi []float64) float64 {
	p.look(lo, hi)
	v := p.key(&p.cell)
	switch score := leastScore(v, p.scale.descending()); {
	case v.Fail || p.fallible && p.filter(&p.cell).Fail:
		return math.Inf(-1)
	case p.flag != nil:
		return p.scale.flagged(leastScore(p.flag(&p.cell), p.scale.keys[0].Descending), score)
	default:
		return score
	}
}
