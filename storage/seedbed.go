package storage

import (
	"cmp"
	"sync"

	"github.com/pkdb/pkdb/index"
)

// A seedbed gathers the rows of one Pkd index from many threads, until its trees are built.
type seedbed struct {
	points, shapes, unplaced *index.Builder

	mu    sync.Mutex
	srids map[uint32]int
}

func newSeedbed(dims int, opts []index.Option) (*seedbed, error) {
	points, err1 := index.NewBuilder(dims, opts...)
	shapes, err2 := index.NewBuilder(4, opts...)
	unplaced, err3 := index.NewBuilder(1, opts...)
	return &seedbed{points: points, shapes: shapes, unplaced: unplaced}, cmp.Or(err1, err2, err3)
}

// take moves the rows of a placement here.
func (s *seedbed) take(p *placement) error {
	s.mu.Lock()
	s.srids = recount(s.srids, nil, p.srids.all())
	s.mu.Unlock()
	p.srids = sridCounts{}
	return cmp.Or(p.points.moveTo(s.points), p.shapes.moveTo(s.shapes), p.unplaced.moveTo(s.unplaced))
}

func (e *entries) moveTo(b *index.Builder) error {
	err := b.Add(e.coords, e.ids)
	e.coords, e.ids = e.coords[:0], e.ids[:0]
	return err
}

func (s *seedbed) build() *Spatial {
	return &Spatial{s.points.Build(), s.shapes.Build(), s.unplaced.Build(), s.srids}
}
