package scan

import (
	"math"
	"slices"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// first is the plan for a sort by columns, of which only the first rows are wanted.
type first struct {
	page *exec.Page
	// ruler is that of the first key.
	ruler      *ruler
	descending bool
	// alone says that there is no other key, so that of two rows which tie the earlier wins.
	alone bool
}

// mostFirst is the most rows for which it is worth while.
const mostFirst = 4096

// first returns nil for a sort that it does not know.
func (c *compiler) first(sort *exec.Sort, frame bound.Frame) *first {
	m := c.ruler(bound.Term{Expr: sort.Keys[0].Expr, Frame: frame})
	if m == nil || sort.Page == nil || slices.ContainsFunc(sort.Keys, func(key scalar.Key) bool {
		_, stored := bound.Term{Expr: key.Expr, Frame: frame}.Column()
		return !stored
	}) {
		return nil
	}
	return &first{sort.Page, m, sort.Keys[0].Descending, len(sort.Keys) == 1 && m.slack == 0}
}

// The rank of a row is lower if it sorts earlier. A row with no rank is kept in any case.
const (
	unranked = math.MinInt64
	nullRank = math.MaxInt64 - 1
	noCutoff = math.MaxInt64
)

func (f *first) rank(r *row) int64 {
	n := int64(-nullRank)
	if r.cells[f.ruler.column] != nil {
		var ok bool
		if n, ok = f.ruler.mark(r); !ok {
			return unranked
		}
	}
	if f.descending {
		return -n
	}
	return n
}

// admits reports whether a row may come before the last of some earlier ones, whose rank is cutoff.
func (f *first) admits(rank, cutoff int64) bool {
	return rank < cutoff || !f.alone && uint64(rank-cutoff) <= uint64(2*f.ruler.slack)
}

// cut drops the rows of a block that sort after so many others, and lowers its cutoff.
func (f *first) cut(b *block, wanted int) {
	ranks := make([]int64, 0, len(b.rows))
	for _, r := range b.rows {
		if r.rank != unranked {
			ranks = append(ranks, r.rank)
		}
	}
	if len(ranks) >= wanted {
		slices.Sort(ranks)
		b.cutoff = min(b.cutoff, ranks[wanted-1])
		b.rows = slices.DeleteFunc(b.rows, func(r kept) bool { return r.rank != b.cutoff && !f.admits(r.rank, b.cutoff) })
	}
}
