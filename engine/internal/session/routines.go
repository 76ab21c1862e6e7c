package session

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/storage"
)

// routines is what a session has compiled, and what it is running.
type routines struct {
	compiled map[routineKey]compiledRoutine
	// triggers are those of the tables of catalog that have been asked for.
	triggers map[*storage.Table]*routine.Triggers
	catalog  *storage.Catalog

	// depth counts the routines that are running.
	depth int
	// enclosures are in order from the outermost.
	enclosures []enclosure
	// results is nil outside a CALL, and within a function or a trigger.
	results *results
	// wrote is set once a function or trigger has written or locked, in this statement.
	wrote bool
}

type routineKey struct {
	kind routine.Kind
	name routine.Name
}

// A compiledRoutine outlasts changes to other definitions, which a running
// procedure may well make.
type compiledRoutine struct {
	*routine.Routine
	source    storage.Object
	collation string
}

// maxCompiled is how many routines a session keeps.
const maxCompiled = 256

func indexOfRoutine(list []storage.Object, name string) int {
	return slices.IndexFunc(list, func(o storage.Object) bool { return strings.EqualFold(o.Name, name) })
}

// qualify fills in the default database.
func (s *Session) qualify(name routine.Name) (routine.Name, error) {
	if name.Database = cmp.Or(name.Database, s.GetCurrentDatabase()); name.Database == "" {
		return name, sql.ErrNoDatabaseSelected.New()
	}
	return name, nil
}

// findRoutine returns a nil object if there is none.
func (s *Session) findRoutine(kind routine.Kind, name routine.Name) (*storage.Database, *storage.Object) {
	db := s.Catalog().Database(cmp.Or(name.Database, s.GetCurrentDatabase()))
	if db != nil {
		list := *kind.In(db)
		if i := indexOfRoutine(list, name.Name); i >= 0 {
			return db, &list[i]
		}
	}
	return db, nil
}

func errNoRoutine(kind routine.Kind, name routine.Name) error {
	switch kind {
	case routine.Procedure:
		return sql.ErrStoredProcedureDoesNotExist.New(name.Name)
	case routine.Trigger:
		return sql.ErrTriggerDoesNotExist.New(name.Name)
	}
	return code{1305, "42000"}.errorf("FUNCTION %s does not exist", name)
}

// routineToRun returns a procedure or function, if the session may execute it.
func (s *Session) routineToRun(ctx *sql.Context, kind routine.Kind, name routine.Name) (*routine.Routine, error) {
	name, err := s.qualify(name)
	if err == nil {
		err = s.require(ctx, access.Need{Privilege: sql.PrivilegeType_Execute, Database: name.Database, Name: name.Name, Kind: kind})
	}
	if err != nil {
		return nil, err
	}
	db, o := s.findRoutine(kind, name)
	if o == nil {
		return nil, errNoRoutine(kind, name)
	}
	r, key := &s.routines, routineKey{kind, routine.Name{Database: db.Name, Name: o.Name}}
	if c, ok := r.compiled[key]; ok && c.source == *o && c.collation == db.Collation {
		return c.Routine, nil
	}
	d, err := routine.Load(kind, db, *o)
	if err != nil {
		return nil, err
	}
	compiled, err := routine.Compile(host{s}, d, nil)
	if err != nil {
		return nil, err
	}
	// A routine that is running must be found again, for its recursion to be seen.
	if r.compiled == nil || len(r.compiled) >= maxCompiled && r.depth == 0 {
		r.compiled = map[routineKey]compiledRoutine{}
	}
	r.compiled[key] = compiledRoutine{compiled, *o, db.Collation}
	return compiled, nil
}

func (s *Session) storedFunction(name routine.Name) (sql.Function, bool) {
	if _, o := s.findRoutine(routine.Function, name); o == nil {
		return nil, false
	}
	return sql.FunctionN{Name: name.Name, Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		if s.definesColumns() {
			return nil, code{3763, "HY000"}.errorf("A table's definition cannot call the stored function %s", name.Name)
		}
		f, err := s.routineToRun(ctx, routine.Function, name)
		if err != nil {
			return nil, err
		}
		return f.Invoke(ctx, args, s.planner.Formula(ctx, f.Returned()))
	}}, true
}

// definesColumns reports whether the expressions that are being bound would be
// stored with a table: as checks, defaults, generated columns or keys.
func (s *Session) definesColumns() bool {
	enclosures := s.routines.enclosures
	if len(enclosures) == 0 || enclosures[len(enclosures)-1].stmt == nil {
		return false
	}
	switch ast := enclosures[len(enclosures)-1].stmt.ast.(type) {
	case *sqlparser.AlterTable:
		return true
	case *sqlparser.DDL:
		return ast.ViewSpec == nil && ast.OptSelect == nil
	}
	return false
}

// triggersOn returns a table's triggers, or nil if it has none.
func (s *Session) triggersOn(_ *sql.Context, table *storage.Table) (*routine.Triggers, error) {
	r, catalog := &s.routines, s.Catalog()
	db := catalog.Database(table.Database)
	if table.Temporary || db == nil || len(db.Triggers) == 0 {
		return nil, nil
	}
	if r.catalog != catalog {
		r.catalog, r.triggers = catalog, map[*storage.Table]*routine.Triggers{}
	}
	if triggers, known := r.triggers[table]; known {
		return triggers, nil
	}
	triggers, err := routine.TriggersOn(host{s}, db, table)
	if err == nil {
		r.triggers[table] = triggers
	}
	return triggers, err
}

// upgradeTriggers takes apart the triggers that were stored in format 1.
func upgradeTriggers(store *storage.Store) error {
	for _, old := range store.Catalog().Databases() {
		if len(old.Triggers) == 0 || old.Triggers[0].Statement == "" {
			continue
		}
		db, err := *old, error(nil)
		if db.Triggers, err = routine.UpgradeTriggers(store.Catalog(), old); err == nil {
			err = store.Define(context.Background(), func(txn *storage.Txn) error { return txn.PutDatabase(&db) })
		}
		if err != nil {
			return fmt.Errorf("cannot bring the triggers of %s to the current format: %w", db.Name, err)
		}
	}
	return nil
}
