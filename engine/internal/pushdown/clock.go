package pushdown

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// A clock translates the cells of an index with TIMESTAMP columns. The tree has
// instants there, and the query speaks of the session's wall times.
type clock struct {
	zone   zone.Zone
	dims   []int
	lo, hi []float64
}

// newClock returns nil if the index needs none.
func (s *search) newClock(ctx *sql.Context) (*clock, error) {
	var dims []int
	for dim, column := range s.index.Columns {
		if types.IsTimestampType(s.table.Definition().Columns[column].Type) {
			dims = append(dims, dim)
		}
	}
	if dims == nil {
		return nil, nil
	}
	z, err := zone.Of(ctx)
	return &clock{zone: z, dims: dims}, err
}

// walls returns a box that is valid until the next call.
func (c *clock) walls(lo, hi []float64) (_, _ []float64) {
	c.lo, c.hi = append(c.lo[:0], lo...), append(c.hi[:0], hi...)
	for _, dim := range c.dims {
		c.lo[dim], c.hi[dim] = c.zone.Span(lo[dim], hi[dim])
	}
	return c.lo, c.hi
}
