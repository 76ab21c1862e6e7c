package backend

import (
	"context"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// A Focus says of which databases, and of which tables and views, a reader of
// information_schema may want rows. Lists of tables and views leave the others out, so
// that nothing is spent on describing them. The zero Focus leaves out nothing.
type Focus struct{ Database, Table func(name string) bool }

type focusKey struct{}

// WithFocus returns a context in which lists obey f.
func WithFocus(ctx *sql.Context, f Focus) *sql.Context {
	return ctx.WithContext(context.WithValue(ctx.Context, focusKey{}, f))
}

// FocusOf undoes WithFocus.
func FocusOf(ctx *sql.Context) Focus {
	f, _ := ctx.Value(focusKey{}).(Focus)
	return f
}

// TablesOf deletes the names that are out of focus from those of a database's tables.
func (f Focus) TablesOf(database string, names []string) []string {
	return inFocus(f, database, names, func(name string) string { return name })
}

func inFocus[T any](f Focus, database string, all []T, name func(T) string) []T {
	switch {
	case f.Database != nil && !f.Database(database):
		return nil
	case f.Table == nil:
		return all
	}
	return slices.DeleteFunc(all, func(item T) bool { return !f.Table(name(item)) })
}
