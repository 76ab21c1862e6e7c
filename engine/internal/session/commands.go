package session

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// runCommand is evaluate for a statement about routines.
func (s *Session) runCommand(ctx *sql.Context, stmt *Statement, params Params, out Sink) (err error) {
	s.ClearWarnings()
	switch c := stmt.command.(type) {
	case *routine.ShowCreate:
		return s.showCreate(ctx, c, out)
	case *routine.List:
		query, err := s.listing(ctx, c)
		if err != nil {
			return err
		}
		return s.perform(ctx, query.calling(query.text, stmt.call), params, out)
	case *routine.Create:
		err = s.createRoutine(ctx, *c)
	case *routine.Alter:
		err = s.alterRoutine(ctx, c)
	case *routine.Drop:
		err = s.dropRoutine(ctx, c)
	}
	if err != nil {
		return err
	}
	return succeed(ctx, out, 0)
}

func (s *Session) showCreate(ctx *sql.Context, c *routine.ShowCreate, out Sink) error {
	name, err := s.qualify(c.Name)
	if err == nil {
		_, err = s.server.analyzer.Catalog.Database(ctx, name.Database)
	}
	if err != nil {
		return err
	}
	db, o := s.findRoutine(c.Kind, name)
	if o == nil {
		return errNoRoutine(c.Kind, name)
	}
	d, err := routine.Load(c.Kind, db, *o)
	if err != nil {
		return err
	}
	result, err := s.server.inspector.ShowCreate(ctx, d)
	return show(ctx, out, result, err)
}

// listing returns the query that a SHOW stands for.
func (s *Session) listing(ctx *sql.Context, c *routine.List) (*Statement, error) {
	var database string
	if c.Kind == routine.Trigger {
		name, err := s.qualify(routine.Name{Database: c.Database})
		if err != nil {
			return nil, err
		}
		db, err := s.server.analyzer.Catalog.Database(ctx, name.Database)
		if err != nil {
			return nil, err
		}
		database = db.Name()
	}
	query, _, err := s.parse(ctx, inspect.Listing(c, database), false)
	return query, err
}

// excuse makes a note of an error, if IF EXISTS or IF NOT EXISTS excuses it.
func (s *Session) excuse(excused bool, err error) error {
	if !excused {
		return err
	}
	coded := ClientError(err)
	s.Warn(&sql.Warning{Level: "Note", Code: coded.Num, Message: coded.Message})
	return nil
}

func (s *Session) createRoutine(ctx *sql.Context, c routine.Create) (err error) {
	if c.Name, err = s.qualify(c.Name); err != nil {
		return err
	}
	subject := c.Name
	if c.Kind == routine.Trigger {
		subject.Database = cmp.Or(c.TableDatabase, c.Database)
	}
	if err := s.require(ctx, access.ToChange(c.Kind, subject, c.Table, true)); err != nil {
		return err
	}
	if c.Definer, err = s.definer(ctx, c.Definer); err != nil {
		return err
	}
	mode, err := s.GetSessionVariable(ctx, sql.SqlModeSessionVar)
	if err != nil {
		return err
	}
	c.SQLMode, _ = mode.(string)
	c.Created = ctx.QueryTime().UTC()
	if _, native := s.server.nativeFunction(strings.ToLower(c.Name.Name)); native && c.Kind == routine.Function {
		_ = s.excuse(true, code{1585, "HY000"}.errorf("This function '%s' has the same name as a native function", c.Name.Name))
	}
	return backend.ReviseDatabase(ctx, c.Database, func(db *storage.Database) (err error) {
		list := c.Kind.In(db)
		if indexOfRoutine(*list, c.Name.Name) >= 0 {
			return s.excuse(c.IfNotExists, errRoutineExists(c.Kind, c.Name.Name))
		}
		if c.Kind == routine.Trigger {
			if err := s.checkTrigger(db, &c); err != nil {
				return err
			}
		}
		*list, err = c.Place(*list)
		return err
	})
}

func errRoutineExists(kind routine.Kind, name string) error {
	switch kind {
	case routine.Procedure:
		return sql.ErrStoredProcedureAlreadyExists.New(name)
	case routine.Trigger:
		return code{1359, "HY000"}.errorf("Trigger '%s' already exists", name)
	}
	return code{1304, "42000"}.errorf("FUNCTION %s already exists", name)
}

// definer checks the account of a DEFINER clause, where nil is the session's own.
func (s *Session) definer(ctx *sql.Context, named *storage.Account) (*storage.Account, error) {
	if own := s.identity.Current(ctx); named == nil || *named == own {
		return &own, nil
	}
	if err := s.require(ctx, access.Need{Privilege: sql.PrivilegeType_Super}); err != nil {
		return nil, err
	}
	if !s.identity.Has(*named) {
		_ = s.excuse(true, access.ErrNoDefiner(*named))
	}
	return named, nil
}

// checkTrigger checks a new trigger against its table, whose own spelling it takes.
func (s *Session) checkTrigger(db *storage.Database, c *routine.Create) error {
	table := s.Catalog().Table(db.Name, c.Table)
	switch {
	case c.TableDatabase != "" && !strings.EqualFold(c.TableDatabase, db.Name):
		return code{1435, "HY000"}.errorf("Trigger in wrong schema")
	case table == nil && indexOfRoutine(db.Views, c.Table) >= 0:
		return sql.ErrExpectedTableFoundView.New(db.Name + "." + c.Table)
	case table == nil:
		return sql.ErrTableNotFound.New(c.Table)
	}
	c.Table = table.Name
	_, err := routine.Compile(host{s}, &c.Definition, table)
	return err
}

func (s *Session) alterRoutine(ctx *sql.Context, c *routine.Alter) error {
	return s.changeRoutine(ctx, c.Kind, c.Name, false, func(db *storage.Database, list []storage.Object, i int) ([]storage.Object, error) {
		d, err := routine.Load(c.Kind, db, list[i])
		if err != nil {
			return nil, err
		}
		d.Traits, d.Altered = d.With(c.Change), ctx.QueryTime().UTC()
		list[i] = d.Stored()
		return list, nil
	})
}

func (s *Session) dropRoutine(ctx *sql.Context, c *routine.Drop) error {
	return s.changeRoutine(ctx, c.Kind, c.Name, c.IfExists, func(_ *storage.Database, list []storage.Object, i int) ([]storage.Object, error) {
		return slices.Delete(list, i, i+1), nil
	})
}

// changeRoutine gives change a copy of the list that has the routine, and its place there.
func (s *Session) changeRoutine(ctx *sql.Context, kind routine.Kind, name routine.Name, ifExists bool,
	change func(*storage.Database, []storage.Object, int) ([]storage.Object, error),
) error {
	name, err := s.qualify(name)
	if err != nil {
		return err
	}
	_, o := s.findRoutine(kind, name)
	switch {
	case kind != routine.Trigger:
		err = s.require(ctx, access.ToChange(kind, name, "", false))
	case o != nil:
		err = s.require(ctx, access.ToChange(kind, name, o.Table, false))
	default:
		if _, err = s.server.analyzer.Catalog.Database(ctx, name.Database); sql.ErrDatabaseNotFound.Is(err) {
			err = nil
		}
	}
	if err != nil {
		return err
	}
	if o == nil {
		return s.excuse(ifExists, errNoRoutine(kind, name))
	}
	return backend.ReviseDatabase(ctx, name.Database, func(db *storage.Database) (err error) {
		list := kind.In(db)
		*list, err = change(db, slices.Clone(*list), indexOfRoutine(*list, name.Name))
		return err
	})
}
