package planner

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// A Plan is a statement that is ready to run.
type Plan struct {
	Root exec.Node
	// Columns is types.OkResultSchema if the statement returns no rows.
	Columns sql.Schema
	// Origins has one for each of a query's columns.
	Origins []Origin
	// Declared is set by Query. It has the columns of a table that is made of the result.
	Declared sql.Schema

	frame *exec.Frame
	page  *exec.Limit
	// inner says that it is part of another statement.
	inner bool
	// resources are the expressions that must be released after a run.
	resources []sql.Expression
	sizes     []tableSize
}

// A tableSize is the number of rows that a table had when the plan was made.
type tableSize struct {
	table *backend.Table
	rows  uint64
}

// Outgrown reports whether a table has grown or shrunk so far that another plan may be better.
func (p *Plan) Outgrown(ctx *sql.Context) bool {
	const factor, slack = 2, 100
	return slices.ContainsFunc(p.sizes, func(s tableSize) bool {
		rows, _, _ := s.table.RowCount(ctx)
		return rows > factor*s.rows+slack || s.rows > factor*rows+slack
	})
}

func (b *binder) finish(build func() exec.Node, columns sql.Schema) *Plan {
	b.buildSubplans()
	root := build()
	p := &Plan{Root: root, Columns: columns, frame: b.frame, page: b.page, sizes: b.sizes}
	exec.Walk(p.Root, nil, func(e sql.Expression) {
		switch e.(type) {
		case sql.Disposable, sql.Closer:
			p.resources = append(p.resources, e)
		}
	})
	return p
}

// Repeatable reports whether the plan can run more than once.
func (p *Plan) Repeatable() bool { return p.resources == nil }

// Run gives each row of the result to visit, and sets what ROW_COUNT() and FOUND_ROWS() return.
func (p *Plan) Run(ctx *sql.Context, visit func(sql.Row) error) error {
	var rows int64
	err := exec.Each(ctx, p.Root, nil, func(row sql.Row) error {
		rows++
		return cmp.Or(visit(row), ctx.Err())
	})
	err = cmp.Or(err, p.Release(ctx))
	if _, writes := p.Root.(write.Statement); !writes && !p.inner && !types.IsOkResultSchema(p.Columns) {
		if p.page != nil {
			rows = p.page.Read
		}
		ctx.GetLastQueryInfo().RowCount.Store(-1)
		ctx.GetLastQueryInfo().FoundRows.Store(rows)
	}
	return err
}

// Release lets go of what a run of the root has left.
func (p *Plan) Release(ctx *sql.Context) (err error) {
	p.frame.Forget()
	for _, e := range p.resources {
		if closer, ok := e.(sql.Closer); ok {
			err = cmp.Or(err, closer.Close(ctx))
		} else {
			e.(sql.Disposable).Dispose(ctx)
		}
	}
	return err
}
