package pushdown

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/storage"
)

// A scale gives each row a score by its first sort keys, and each cell one that none of its rows
// beats. A row with a lower score sorts earlier. Where one of the two rounds, so does the other.
type scale struct {
	*order
	// flag, if set, is a sort key before key. Rows that have its usual value are scored by
	// key, and all others come before or after those.
	flag, key *bound.Expr
	// partitioned says that the order is a window's.
	partitioned bool
}

func newScale(o *order, flag, key *bound.Expr) *scale {
	s := &scale{order: o, flag: flag, key: key}
	if _, s.partitioned = o.node.(*exec.Window); flag == nil {
		s.keys = s.keys[:1]
	} else {
		s.keys = s.keys[:2]
	}
	return s
}

func (s *scale) descending() bool { return s.keys[len(s.keys)-1].Descending }

// flagged returns the score of a row, from those of its flag and of its key.
func (s *scale) flagged(flag, key float64) float64 {
	usual := 0.0
	if s.keys[0].Descending {
		usual = -1
	}
	if flag == usual {
		return key
	}
	return math.Copysign(math.Inf(1), flag-usual)
}

// score takes the values of the sort keys.
func (s *scale) score(values []any) float64 {
	first := scoreOf(values[0], s.keys[0].Descending)
	if s.flag == nil {
		return first
	}
	return s.flagged(first, scoreOf(values[1], s.descending()))
}

func (s *scale) scoreRow(ctx *sql.Context, row sql.Row) (_ float64, err error) {
	var values [2]any
	for i := 0; i < len(s.keys) && err == nil; i++ {
		values[i], err = s.keys[i].Expr.Eval(ctx, row)
	}
	return s.score(values[:]), err
}

func scoreOf(value any, descending bool) float64 {
	x, isNumber := storage.Coordinate(value)
	switch {
	case value == nil || math.IsNaN(x):
		x = math.Inf(-1)
	case value == true:
		x = 1
	case !isNumber && value != false:
		return math.Inf(1)
	}
	if descending {
		return -x
	}
	return x
}

// leastScore is scoreOf for the best of some outcomes.
func leastScore(v bound.Values, descending bool) float64 {
	switch {
	case v.Fail || v.Null && !descending:
		return math.Inf(-1)
	case descending:
		return -v.Hi
	}
	return v.Lo
}
