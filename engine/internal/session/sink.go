package session

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/planner"
)

// A Head describes a result.
type Head struct {
	// Columns is nil for a statement with no rows, or else its one row holds a types.OkResult.
	Columns sql.Schema
	// Origins, if set, has one for each column.
	Origins []planner.Origin
	// Streams lets the rows go to the client before the statement has ended, unless
	// [Session.MayRunAgain] says otherwise by then.
	Streams bool
}

// HasRows reports whether the result is a table.
func (h Head) HasRows() bool { return len(h.Columns) > 0 && !types.IsOkResultSchema(h.Columns) }

// A Sink receives a statement's result.
type Sink interface {
	// Start begins a result, in place of any that has not been sent.
	Start(ctx *sql.Context, head Head)
	Row(ctx *sql.Context, row sql.Row) error
	// Sent reports whether any of the result has reached the client.
	Sent() bool
}

// A Series is a Sink that can take several results for one statement. Any other
// Sink is left with the last result of a CALL that has rows.
type Series interface {
	Sink
	// BeginPart announces a result that others will follow. outputs marks that of
	// a procedure's parameters.
	BeginPart(outputs bool)
	// EndPart completes it. Unless keep is set, it is dropped if it still can be.
	EndPart(ctx *sql.Context, keep bool) error
}

// A Buffer is a Sink that keeps the result.
type Buffer struct {
	Schema sql.Schema
	Rows   []sql.Row
}

// Start implements Sink.
func (b *Buffer) Start(_ *sql.Context, head Head) { *b = Buffer{Schema: head.Columns} }

// Row implements Sink.
func (b *Buffer) Row(_ *sql.Context, row sql.Row) error {
	b.Rows = append(b.Rows, row)
	return nil
}

// Sent implements Sink.
func (*Buffer) Sent() bool { return false }

// discard is a Sink that keeps nothing.
type discard struct{}

func (discard) Start(*sql.Context, Head)        {}
func (discard) Row(*sql.Context, sql.Row) error { return nil }
func (discard) Sent() bool                      { return false }

// succeed gives out the result of a statement that has no rows.
func succeed(ctx *sql.Context, out Sink, affected int64) error {
	ctx.GetLastQueryInfo().RowCount.Store(affected)
	out.Start(ctx, Head{Columns: types.OkResultSchema})
	return out.Row(ctx, sql.Row{types.NewOkResult(int(affected))})
}

func show(ctx *sql.Context, out Sink, result inspect.Result, err error) error {
	if err == nil {
		out.Start(ctx, Head{Columns: result.Columns})
	}
	for i := 0; i < len(result.Rows) && err == nil; i++ {
		err = out.Row(ctx, result.Rows[i])
	}
	return err
}
