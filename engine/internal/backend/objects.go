package backend

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/storage"
)

// Views and routines are kept as text, in their database's definition.

var _ sql.ViewDatabase = (*database)(nil)

func objectIndex(objects []storage.Object, name string) int {
	return slices.IndexFunc(objects, func(o storage.Object) bool { return strings.EqualFold(o.Name, name) })
}

// addObject and dropObject replace the list, whose array other catalogs share.
func addObject(objects *[]storage.Object, o storage.Object, ifPresent error) error {
	if objectIndex(*objects, o.Name) >= 0 {
		return ifPresent
	}
	*objects = append(slices.Clip(*objects), o)
	return nil
}

func dropObject(objects *[]storage.Object, name string, ifAbsent error) error {
	i := objectIndex(*objects, name)
	if i < 0 {
		return ifAbsent
	}
	*objects = slices.Delete(slices.Clone(*objects), i, i+1)
	return nil
}

func convertAll[T any](objects []storage.Object, convert func(storage.Object) T) []T {
	out := make([]T, len(objects))
	for i, o := range objects {
		out[i] = convert(o)
	}
	return out
}

// asView starts the statement with a comment that names the database. go-mysql-server
// gives its parser only that text.
func (d *database) asView(o storage.Object) sql.ViewDefinition {
	statement := "/* " + hex.EncodeToString([]byte(d.name)) + " */" + o.Statement
	return sql.ViewDefinition{Name: o.Name, TextDefinition: o.Query, CreateViewStatement: statement, SqlMode: o.SQLMode}
}

// ViewHome takes apart the CreateViewStatement of a stored view.
func ViewHome(marked string) (database, statement string, ok bool) {
	mark, statement, ok := strings.Cut(marked, " */")
	name, err := hex.DecodeString(strings.TrimPrefix(mark, "/* "))
	return string(name), statement, ok && err == nil
}

func (d *database) CreateView(ctx *sql.Context, name, query, statement string) error {
	view := storage.Object{Name: name, Query: query, Statement: statement, SQLMode: sql.LoadSqlMode(ctx).String()}
	view.Definer, view.Created = sessionOf(ctx).Statement.Definer, ctx.QueryTime().UTC()
	return d.revise(ctx, func(def *storage.Database) error {
		return addObject(&def.Views, view, sql.ErrExistingView.New(d.name, name))
	})
}

// ListedViews returns those of a database that a list is to have.
func ListedViews(ctx *sql.Context, db *storage.Database) []storage.Object {
	return listed(ctx, db.Name, slices.Clone(db.Views), func(o storage.Object) string { return o.Name })
}

// FindView returns a view's definition, or nil. An empty database is the default one.
func FindView(ctx *sql.Context, database, name string) *storage.Object {
	if db := CatalogOf(ctx).Database(cmp.Or(database, ctx.GetCurrentDatabase())); db != nil {
		if i := objectIndex(db.Views, name); i >= 0 {
			return &db.Views[i]
		}
	}
	return nil
}

func (d *database) DropView(ctx *sql.Context, name string) error {
	// go-mysql-server renames a view by dropping it and making it again.
	if s, old := &sessionOf(ctx).Statement, FindView(ctx, d.name, name); old != nil && !s.DeclaresView {
		s.Definer = old.Definer
	}
	return d.revise(ctx, func(def *storage.Database) error {
		return dropObject(&def.Views, name, sql.ErrViewDoesNotExist.New(d.name, name))
	})
}

func (d *database) GetViewDefinition(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	views := d.def(ctx).Views
	if i := objectIndex(views, name); i >= 0 {
		return d.asView(views[i]), true, nil
	}
	return sql.ViewDefinition{}, false, nil
}

func (d *database) AllViews(ctx *sql.Context) ([]sql.ViewDefinition, error) {
	views := convertAll(d.def(ctx).Views, d.asView)
	return listed(ctx, d.name, views, func(v sql.ViewDefinition) string { return v.Name }), nil
}

// ReviseDatabase changes a copy of a database's definition. Its lists share their
// arrays with other catalogs, and so must be replaced and not changed.
func ReviseDatabase(ctx *sql.Context, name string, change func(*storage.Database) error) error {
	return define(ctx, func(txn *storage.Txn) error { return reviseDatabase(txn, name, change) })
}

func reviseDatabase(txn *storage.Txn, name string, change func(*storage.Database) error) error {
	old := txn.Catalog().Database(name)
	if old == nil {
		return sql.ErrDatabaseNotFound.New(name)
	}
	def := *old
	if err := change(&def); err != nil {
		return err
	}
	return txn.PutDatabase(&def)
}

// moveTriggers gives a table's triggers to its new name, or drops them if that is empty.
func moveTriggers(txn *storage.Txn, table *storage.Table, name string) error {
	isOwn := func(o storage.Object) bool { return strings.EqualFold(o.Table, table.Name) }
	if db := txn.Catalog().Database(table.Database); db == nil || !slices.ContainsFunc(db.Triggers, isOwn) {
		return nil
	}
	return reviseDatabase(txn, table.Database, func(def *storage.Database) error {
		var kept []storage.Object
		for _, o := range def.Triggers {
			if isOwn(o) {
				if o.Table = name; name == "" {
					continue
				}
			}
			kept = append(kept, o)
		}
		def.Triggers = kept
		return nil
	})
}

// go-mysql-server drops a table only from a database that it can ask for triggers. It is
// told of none, since it neither defines nor fires them.

var _ sql.TriggerDatabase = (*database)(nil)

func (*database) GetTriggers(*sql.Context) ([]sql.TriggerDefinition, error) { return nil, nil }
func (*database) CreateTrigger(*sql.Context, sql.TriggerDefinition) error   { return errOtherTrigger }
func (*database) DropTrigger(*sql.Context, string) error                    { return errOtherTrigger }

var errOtherTrigger = Unsupported("this way of defining a trigger")
