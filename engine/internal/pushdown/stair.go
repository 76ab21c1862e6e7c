package pushdown

import (
	"slices"

	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
)

// A stair is a staircase during one run. Most go along one axis, and it then remembers where
// their steps are, which spares evaluating one for each point beside the edge of a step.
type stair struct {
	part *part
	of   bound.StepFunc
	// axis is -1 until it is found. trials is how many more times to look for it.
	axis, trials int
	// treads are in order of lo, and at is the one that was last looked at.
	treads []tread
	at     int
	// all is the box of the tree, and slab a copy to be narrowed.
	all, slab box
}

// A tread is a stretch of the axis that has been seen to be on one step, whatever the other coordinates.
type tread struct {
	lo, hi float64
	step   uint64
}

func newStair(p *part, of bound.StepFunc) stair {
	s := stair{part: p, of: of, axis: -1, trials: 8}
	s.all.lo, s.all.hi = p.tree.Bounds()
	s.slab = box{slices.Clone(s.all.lo), slices.Clone(s.all.hi)}
	return s
}

// stepOf is a bound.StepFunc for a box of the tree.
func (s *stair) stepOf(lo, hi []float64) (step uint64, ok bool) {
	if s.axis >= 0 {
		from, to := lo[s.axis], hi[s.axis]
		for s.at > 0 && from < s.treads[s.at].lo {
			s.at--
		}
		for s.at+1 < len(s.treads) && from >= s.treads[s.at+1].lo {
			s.at++
		}
		if t := &s.treads[s.at]; t.lo <= from && to <= t.hi {
			return t.step, true
		} else if next := s.treads[s.at+1:]; len(next) > 0 && next[0].lo <= to && from <= t.hi && next[0].step != t.step {
			return 0, false
		}
	}
	s.part.look(lo, hi)
	if step, ok = s.of(&s.part.cell); ok {
		s.learn(lo, hi, step)
	}
	return step, ok
}

func (s *stair) learn(lo, hi []float64, step uint64) {
	if s.axis < 0 {
		for axis := 0; axis < len(lo) && s.axis < 0 && s.trials > 0; axis++ {
			if t := (tread{lo[axis], hi[axis], step}); s.bearsOut(axis, t) {
				s.axis, s.treads = axis, []tread{t}
			}
		}
		s.trials--
		return
	}
	t := tread{lo[s.axis], hi[s.axis], step}
	for i := s.at; i < min(s.at+2, len(s.treads)); i++ {
		if old := s.treads[i]; old.step == step {
			if longer := (tread{min(old.lo, t.lo), max(old.hi, t.hi), step}); s.bearsOut(s.axis, longer) {
				s.treads[i] = longer
				return
			}
		}
	}
	const mostTreads = 4096
	if at := s.at; len(s.treads) < mostTreads && s.bearsOut(s.axis, t) {
		if t.lo > s.treads[at].lo {
			at++
		}
		s.treads = slices.Insert(s.treads, at, t)
	}
}

func (s *stair) bearsOut(axis int, t tread) bool {
	s.slab.lo[axis], s.slab.hi[axis] = t.lo, t.hi
	s.part.look(s.slab.lo, s.slab.hi)
	step, ok := s.of(&s.part.cell)
	s.slab.lo[axis], s.slab.hi[axis] = s.all.lo[axis], s.all.hi[axis]
	return ok && step == t.step
}
