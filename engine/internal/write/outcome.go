package write

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/internal/budget"
)

// A Statement is the root of a plan that changes rows.
type Statement interface {
	exec.Node
	// Targets returns the tables that it changes.
	Targets() []*Target
}

// A Report says what a statement is to tell its client.
type Report struct {
	// Returning, if set, are the columns of a result with a row for each that is written.
	Returning []sql.Expression
	// NamedID is where LAST_INSERT_ID(value) leaves its value.
	NamedID *uint64
}

// An outcome is what a run has to tell so far.
type outcome struct {
	Report
	types.OkResult
	returned []sql.Row
	// lease is for those, and for the rows that are waiting to be changed.
	lease budget.Lease
}

func (r Report) start() *outcome {
	*r.NamedID = 0
	return &outcome{Report: r}
}

func (o *outcome) wrote(ctx *sql.Context, row sql.Row) error {
	if o.Returning == nil {
		return nil
	}
	values, err := exec.Evaluate(ctx, o.Returning, row)
	o.returned = append(o.returned, values)
	return cmp.Or(err, o.lease.Keep(ctx, values, 0))
}

func (o *outcome) finish(ctx *sql.Context, err error) (sql.RowIter, error) {
	if err != nil {
		o.lease.Release()
		return nil, err
	}
	if ctx.GetLastQueryInfo().RowCount.Store(int64(o.RowsAffected)); o.Returning != nil {
		return exec.Leased(exec.Listed(o.returned...), &o.lease), nil
	}
	o.lease.Release()
	return exec.Listed(sql.Row{o.OkResult}), nil
}

// countsMatches reports whether the client wants a row that is left as it was to count as affected.
func countsMatches(ctx *sql.Context) bool {
	return ctx.Client().Capabilities&mysql.CapabilityClientFoundRows != 0
}
