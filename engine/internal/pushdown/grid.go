package pushdown

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/index"
)

const mostStairs = 6

// A square has a step of each staircase, and so its rows are all in one group.
type square [mostStairs]uint64

// A heap is the rows of a square that the filter certainly keeps. The one with the least id will stand for them all.
type heap struct {
	square
	rows    int64
	leastID uint64
}

// A grid is the index.Visitor that counts the points of each square.
type grid struct {
	*part
	run    *run
	stairs []stair
	// levels has what is known of each cell from the root down, after an entry for the whole space.
	levels []level

	heaps  map[square]*heap
	recent [64]*heap
	// doubtful has the entries that must be looked at singly.
	doubtful []entry
	// room is how many more heaps and doubts it takes to make a scan the better way.
	room int64
}

type level struct {
	inside bool
	// square has the steps of the staircases that have a bit in settled.
	settled uint8
	square
	// heap is set once the cell's rows have been counted.
	heap *heap
}

// grid returns the source of PkdGrid.
func (r *run) grid(ctx *sql.Context) (source, error) {
	g := &grid{run: r, levels: make([]level, 1), heaps: map[square]*heap{}, room: min(r.fewRows(), 1<<20)}
	for i := range r.parts {
		if g.part = &r.parts[i]; !g.cell.Shapes && !g.cell.Unplaced {
			for _, staircase := range r.stairs {
				g.stairs = append(g.stairs, newStair(g.part, staircase(r.env)))
			}
			g.tree.Walk(g)
			continue
		}
		for scanner := g.tree.Scan(g.part); g.room >= 0 && scanner.Next(); {
			g.doubt(scanner.ID(), scanner.Point())
		}
	}
	if g.room < 0 {
		return r.inRange(ctx)
	}
	rows := &counted{weights: make(map[uint64]int64, len(g.heaps))}
	for _, h := range g.heaps {
		g.doubtful, rows.weights[h.leastID] = append(g.doubtful, entry{id: h.leastID, at: mustRead}), h.rows
	}
	rows.listed = listed{run: r, entries: sortedByID(g.doubtful)}
	return rows, nil
}

func (g *grid) Enter(depth int, lo, hi []float64, size int, leastID uint64) bool {
	g.levels = append(g.levels[:depth+1], g.levels[depth])
	l := &g.levels[depth+1]
	if l.heap == nil && (g.room < 0 || g.ctx.Err() != nil || g.settle(l, lo, hi) == index.Outside) {
		return false
	} else if l.heap != nil && g.levels[depth].heap == nil {
		l.heap.rows += int64(size)
	}
	return l.heap == nil || leastID < l.heap.leastID
}

func (g *grid) Entry(depth int, id uint64, point []float64) {
	h := g.levels[depth].heap
	if h == nil {
		l := g.levels[depth]
		switch g.settle(&l, point, point) {
		case index.Outside:
			return
		case index.Crossing:
			g.doubt(id, point)
			return
		}
		h = l.heap
		h.rows++
	}
	h.leastID = min(h.leastID, id)
}

func (g *grid) doubt(id uint64, point []float64) {
	g.doubtful, g.room = append(g.doubtful, g.run.entry(g.part, id, point)), g.room-1
}

// settle adds what a box shows to what is known of one round it. Inside means that it has a heap.
func (g *grid) settle(l *level, lo, hi []float64) index.Relation {
	if !l.inside {
		relation := g.relate(lo, hi)
		if l.inside = relation == index.Inside; relation == index.Outside {
			return relation
		}
	}
	for i := range g.stairs {
		if l.settled&(1<<i) == 0 {
			if step, ok := g.stairs[i].stepOf(lo, hi); ok {
				l.square[i], l.settled = step, l.settled|1<<i
			}
		}
	}
	if !l.inside || l.settled != 1<<len(g.stairs)-1 {
		return index.Crossing
	}
	l.heap = g.heapOf(&l.square)
	return index.Inside
}

func (g *grid) heapOf(s *square) *heap {
	var hash uint64
	for _, step := range s[:len(g.stairs)] {
		hash = (hash ^ step ^ step>>32) * 0x9e3779b97f4a7c15
	}
	recent := &g.recent[hash>>58]
	if *recent != nil && (*recent).square == *s {
		return *recent
	}
	if *recent = g.heaps[*s]; *recent == nil {
		*recent = &heap{square: *s, leastID: math.MaxUint64}
		g.heaps[*s], g.room = *recent, g.room-1
	}
	return *recent
}
