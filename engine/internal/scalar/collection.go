package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/geoval"
)

// A Collection is ST_Collect.
type Collection struct {
	// Distinct is for a window, which unlike a group leaves repeats to its accumulator.
	Distinct bool

	members []types.GeometryValue
	seen    map[string]bool
}

// Full implements Collector.
func (*Collection) Full() bool { return false }

// Add implements Accumulator.
func (c *Collection) Add(ctx *sql.Context, args sql.Row) error {
	v, err := sql.UnwrapAny(ctx, args[0])
	if v == nil || err != nil {
		return err
	}
	g, err := geoval.FromSQL(v)
	if err == nil && c.members != nil && g.GetSRID() != c.members[0].GetSRID() {
		err = geoval.MixedSRIDs.Errorf("the geometries have different SRIDs, %d and %d", c.members[0].GetSRID(), g.GetSRID())
	}
	if err != nil {
		return inCollect(err)
	}
	if c.Distinct {
		if c.seen == nil {
			c.seen = map[string]bool{}
		}
		key := string(g.Serialize())
		if c.seen[key] {
			return nil
		}
		c.seen[key] = true
	}
	c.members = append(c.members, g)
	return nil
}

// Result implements Accumulator.
func (c *Collection) Result(*sql.Context) (any, error) {
	if c.members == nil {
		return nil, nil
	}
	whole := geoval.Collect(c.members)
	if err := geoval.Validate(whole); err != nil { // it may nest too deeply
		return nil, inCollect(err)
	}
	return whole, nil
}

func inCollect(err error) error {
	cause := sql.CastSQLError(err)
	return mysql.NewSQLError(cause.Num, cause.State, "st_collect: %s", cause.Message)
}
