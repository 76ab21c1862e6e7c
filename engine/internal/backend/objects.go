package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

// Views, triggers and procedures are kept as the text that created them.

var (
	_ sql.ViewDatabase            = (*database)(nil)
	_ sql.TriggerDatabase         = (*database)(nil)
	_ sql.StoredProcedureDatabase = (*database)(nil)
)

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

func asView(o storage.Object) sql.ViewDefinition {
	return sql.ViewDefinition{Name: o.Name, TextDefinition: o.Query, CreateViewStatement: o.Statement, SqlMode: o.SQLMode}
}

func (d *database) CreateView(ctx *sql.Context, name, query, statement string) error {
	view := storage.Object{Name: name, Query: query, Statement: statement, SQLMode: sql.LoadSqlMode(ctx).String()}
	return d.revise(ctx, func(def *storage.Database) error {
		return addObject(&def.Views, view, sql.ErrExistingView.New(d.name, name))
	})
}

func (d *database) DropView(ctx *sql.Context, name string) error {
	return d.revise(ctx, func(def *storage.Database) error {
		return dropObject(&def.Views, name, sql.ErrViewDoesNotExist.New(d.name, name))
	})
}

func (d *database) GetViewDefinition(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	views := d.def(ctx).Views
	if i := objectIndex(views, name); i >= 0 {
		return asView(views[i]), true, nil
	}
	return sql.ViewDefinition{}, false, nil
}

func (d *database) AllViews(ctx *sql.Context) ([]sql.ViewDefinition, error) {
	return convertAll(d.def(ctx).Views, asView), nil
}

func (d *database) GetTriggers(ctx *sql.Context) ([]sql.TriggerDefinition, error) {
	return convertAll(d.def(ctx).Triggers, func(o storage.Object) sql.TriggerDefinition {
		return sql.TriggerDefinition{Name: o.Name, CreateStatement: o.Statement, CreatedAt: o.Created, SqlMode: o.SQLMode}
	}), nil
}

func (d *database) CreateTrigger(ctx *sql.Context, t sql.TriggerDefinition) error {
	trigger := storage.Object{Name: t.Name, Statement: t.CreateStatement, SQLMode: t.SqlMode, Created: t.CreatedAt}
	return d.revise(ctx, func(def *storage.Database) error {
		return addObject(&def.Triggers, trigger, errTriggerExists(t.Name))
	})
}

func (d *database) DropTrigger(ctx *sql.Context, name string) error {
	return d.revise(ctx, func(def *storage.Database) error {
		return dropObject(&def.Triggers, name, sql.ErrTriggerDoesNotExist.New(name))
	})
}

func asProcedure(o storage.Object) sql.StoredProcedureDetails {
	return sql.StoredProcedureDetails{
		Name: o.Name, CreateStatement: o.Statement, CreatedAt: o.Created, ModifiedAt: o.Created, SqlMode: o.SQLMode,
	}
}

func (d *database) GetStoredProcedure(ctx *sql.Context, name string) (sql.StoredProcedureDetails, bool, error) {
	procedures := d.def(ctx).Procedures
	if i := objectIndex(procedures, name); i >= 0 {
		return asProcedure(procedures[i]), true, nil
	}
	return sql.StoredProcedureDetails{}, false, nil
}

func (d *database) GetStoredProcedures(ctx *sql.Context) ([]sql.StoredProcedureDetails, error) {
	return convertAll(d.def(ctx).Procedures, asProcedure), nil
}

func (d *database) SaveStoredProcedure(ctx *sql.Context, p sql.StoredProcedureDetails) error {
	procedure := storage.Object{Name: p.Name, Statement: p.CreateStatement, SQLMode: p.SqlMode, Created: p.CreatedAt}
	return d.revise(ctx, func(def *storage.Database) error {
		return addObject(&def.Procedures, procedure, sql.ErrStoredProcedureAlreadyExists.New(p.Name))
	})
}

func (d *database) DropStoredProcedure(ctx *sql.Context, name string) error {
	return d.revise(ctx, func(def *storage.Database) error {
		return dropObject(&def.Procedures, name, sql.ErrStoredProcedureDoesNotExist.New(name))
	})
}

func errTriggerExists(name string) error {
	const code = 1359
	return mysql.NewSQLError(code, mysql.SSUnknownSQLState, "Trigger '%s' already exists", name)
}
