package storage

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
)

// A draft holds a transaction's changes to definitions.
//
// Building an index or rewriting a table can take far more room than a
// transaction may buffer, so those keys go straight to Pebble, in new spaces.
// No published catalog names those spaces until the commit, which makes the
// whole change atomic: after a crash they are garbage, and Open deletes them.
type draft struct {
	// catalog is made from base, and the commit applies what differs between them.
	catalog, base *Catalog
	// temporary drafts do without the catalog lock. Each session has databases of its own
	// for its temporary tables, so no other draft changes what such a one does.
	temporary bool
	// tables has the state of each table that the transaction has made or locked.
	tables map[uint32]*tableState
	// spaces lists those that the transaction has allocated.
	spaces []uint32
	// writers are the goroutines that fill them. All end with the statement.
	writers sync.WaitGroup
	// garbage is set while a large tree is made, and also ends with the statement.
	garbage *pacer
}

var errNoDraft = errors.New("changing a definition needs the catalog lock")

// Define runs change as a transaction of one statement, which may change
// definitions, and commits it. It waits for locks for as long as ctx allows.
func (s *Store) Define(ctx context.Context, change func(*Txn) error) error {
	return s.define(ctx, false, change)
}

// DefineTemporary is [Store.Define] for a change to temporary tables, and to databases that hold
// only those and that nobody else uses. It does not wait for other changes of definition.
func (s *Store) DefineTemporary(ctx context.Context, change func(*Txn) error) error {
	return s.define(ctx, true, change)
}

func (s *Store) define(ctx context.Context, temporary bool, change func(*Txn) error) error {
	t, err := s.Begin(false)
	if err != nil {
		return err
	}
	return t.define(ctx, Statement{Current: true, RowWait: math.MaxInt64, TableWait: math.MaxInt64}, temporary, change)
}

func (t *Txn) define(ctx context.Context, s Statement, temporary bool, change func(*Txn) error) error {
	defer t.Rollback()
	t.BeginStatement(s)
	err := t.startDraft(ctx, temporary)
	if err == nil {
		err = change(t)
	}
	if err := t.EndStatement(err); err != nil {
		return err
	}
	return t.Commit()
}

// LockCatalog lets the statement change definitions. It must come before the
// statement reads anything, and the transaction must end with the statement.
func (t *Txn) LockCatalog(ctx context.Context) error { return t.startDraft(ctx, false) }

func (t *Txn) startDraft(ctx context.Context, temporary bool) error {
	if t.draft != nil {
		return nil
	}
	if err := t.store.disk.failure(); err != nil {
		return err
	}
	if !temporary {
		if err := t.lock(ctx, catalogLock, Exclusive, t.statement.TableWait); err != nil {
			return err
		}
	}
	t.store.release(t.statement.version)
	t.statement.version = t.store.acquire()
	base := t.statement.version.catalog
	t.draft = &draft{catalog: base, base: base, temporary: temporary, tables: map[uint32]*tableState{}}
	return nil
}

// LockTable waits for every transaction that uses the table, and keeps others
// out. From then on the statement sees all of the table's committed rows.
func (t *Txn) LockTable(ctx context.Context, def *Table) error {
	if t.draft == nil || t.draft.temporary && !def.Temporary {
		return errNoDraft
	}
	if err := t.lockTable(ctx, def, Exclusive); err != nil {
		return err
	}
	if t.draft.tables[def.id] == nil {
		state := *t.store.current.Load().tables[def.id]
		t.draft.tables[def.id] = &state
		clear(t.statement.views)
	}
	return nil
}

// revise applies a change to a copy of the drafted catalog.
func (t *Txn) revise(change func(*Catalog)) error {
	if t.draft == nil {
		return errNoDraft
	}
	t.draft.catalog = t.draft.catalog.clone()
	change(t.draft.catalog)
	clear(t.statement.views)
	return nil
}

// PutDatabase creates a database or replaces its definition.
func (t *Txn) PutDatabase(db *Database) error {
	if t.draft == nil {
		return errNoDraft
	}
	return t.revise(func(c *Catalog) { c.databases[strings.ToLower(db.Name)] = db })
}

// DropDatabase drops a database and its tables.
func (t *Txn) DropDatabase(ctx context.Context, name string) error {
	for _, def := range t.Catalog().Tables(name) {
		if err := t.DropTable(ctx, def); err != nil {
			return err
		}
	}
	return t.revise(func(c *Catalog) { delete(c.databases, strings.ToLower(name)) })
}

// PutSetting stores bytes that are not any table's, such as the accounts.
func (t *Txn) PutSetting(name string, value []byte) error {
	return t.revise(func(c *Catalog) { c.settings[name] = slices.Clone(value) })
}

// CreateTable adds an empty table, and takes ownership of def.
func (t *Txn) CreateTable(ctx context.Context, def *Table) error {
	loader, err := t.Rewrite(ctx, nil, def)
	if err != nil {
		return err
	}
	return loader.Finish(ctx)
}

// DropTable drops a table.
func (t *Txn) DropTable(ctx context.Context, def *Table) error {
	if err := t.LockTable(ctx, def); err != nil {
		return err
	}
	return t.revise(func(c *Catalog) { delete(c.tables, def.name()) })
}

// AlterTable replaces old by def, a clone of it that stores rows the same way:
// it has the same column types and primary key. Indexes that def adds are built,
// and those it lacks are dropped. It takes ownership of def.
func (t *Txn) AlterTable(ctx context.Context, old, def *Table) error {
	if err := t.LockTable(ctx, old); err != nil {
		return err
	}
	var added []*Index
	for _, ix := range def.Indexes {
		if ix.id == 0 {
			ix.id = t.newSpace()
			added = append(added, ix)
		}
	}
	if err := def.compile(old.identity.id); err != nil {
		return err
	}
	if !sameLayout(old, def) {
		return fmt.Errorf("this change to %s needs its rows to be rewritten", old)
	}
	t.store.deriveTrees(def)
	state := *t.draft.tables[old.id]
	state.def, state.trees = def, maps.Clone(state.trees)
	maps.DeleteFunc(state.trees, func(id uint32, _ *Spatial) bool {
		return !slices.ContainsFunc(def.trees, func(ix *Index) bool { return ix.id == id })
	})
	keyed := slices.DeleteFunc(added, func(ix *Index) bool { return !ix.Ordered() })
	trees := slices.DeleteFunc(slices.Clone(def.trees), func(ix *Index) bool { return state.trees[ix.id] != nil })
	if len(keyed)+len(trees) > 0 {
		if err := t.buildIndexes(ctx, &state, keyed, trees); err != nil {
			return err
		}
	}
	return t.install(ctx, old, &state)
}

func sameLayout(a, b *Table) bool {
	return a.id == b.id && a.identity.id == b.identity.id && slices.EqualFunc(a.Columns, b.Columns,
		func(x, y Column) bool { return x.Type.Equals(y.Type) && x.Virtual == y.Virtual })
}

func (t *Txn) buildIndexes(ctx context.Context, state *tableState, keyed, trees []*Index) error {
	def := state.def
	if t.writes[def.id] != nil {
		return fmt.Errorf("table %s cannot get an index in a statement that also writes its rows", def)
	}
	b, err := t.newIndexBuilder(def, keyed, trees)
	if err != nil {
		return err
	}
	err = scanRows(t.store.db, def, func(id uint64, data []byte) error {
		row, err := b.imageOf(id, data)
		if err != nil {
			return err
		}
		return b.add(ctx, id, row)
	})
	if err == nil {
		err = b.finish(state)
	}
	if repeat := (*repeatError)(nil); errors.As(err, &repeat) {
		return repeat.describe(t.store, def)
	}
	return err
}

// install puts a table in the drafted catalog, in place of old if that is not nil.
func (t *Txn) install(ctx context.Context, old *Table, state *tableState) error {
	def := state.def
	if t.Catalog().Database(def.Database) == nil {
		return fmt.Errorf("there is no database %s", def.Database)
	}
	if other := t.Catalog().tables[def.name()]; other != nil && (old == nil || other.id != old.id) {
		return fmt.Errorf("table %s already exists", def)
	}
	if err := t.lockTable(ctx, def, Exclusive); err != nil {
		return err
	}
	def.Defined = time.Now().UTC().Truncate(time.Second)
	t.draft.tables[def.id] = state
	return t.revise(func(c *Catalog) {
		if old != nil {
			delete(c.tables, old.name())
		}
		c.tables[def.name()] = def
	})
}

func (t *Txn) newSpace() uint32 {
	space := t.store.lastSpace.Add(1)
	t.draft.spaces = append(t.draft.spaces, space)
	return space
}

// abandon deletes the spaces of a draft that did not commit. If it cannot, the
// next Open will.
func (s *Store) abandon(spaces []uint32) {
	if len(spaces) == 0 || s.disk.failure() != nil {
		return
	}
	b := s.db.NewBatch()
	for _, space := range spaces {
		_ = deleteSpace(b, space)
	}
	_ = b.Commit(pebble.NoSync)
}
