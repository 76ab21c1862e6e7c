package session

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/storage"
)

// Two things keep the data from changing: read_only, which refuses writes, and FLUSH TABLES
// WITH READ LOCK, which makes them wait. Each is tested as a write begins, and again at its
// commit. So neither need wait for statements, but only for the commits that are under way.

// A gate counts the sessions that hold the read lock, and the commits that have been let through.
type gate struct {
	mu               sync.Mutex
	holders, commits int
	// changed, if anybody waits, is closed when either count falls.
	changed chan struct{}
}

// await returns once pass, which runs under the mutex, reports true.
func (g *gate) await(ctx *sql.Context, patience time.Duration, pass func() bool) error {
	var expired <-chan time.Time
	for {
		g.mu.Lock()
		if pass() {
			g.mu.Unlock()
			return nil
		}
		if g.changed == nil {
			g.changed = make(chan struct{})
		}
		changed := g.changed
		if g.mu.Unlock(); expired == nil {
			expired = time.After(patience)
		}
		select {
		case <-changed:
		case <-expired:
			return storage.ErrLockTimeout
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (g *gate) add(count *int, n int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if *count += n; g.changed != nil {
		close(g.changed)
		g.changed = nil
	}
}

func (g *gate) endCommit() { g.add(&g.commits, -1) }

func (g *gate) lock(ctx *sql.Context, patience time.Duration) error {
	g.add(&g.holders, 1)
	err := g.await(ctx, patience, func() bool { return g.commits == 0 })
	if err != nil {
		g.unlock()
	}
	return err
}

func (g *gate) unlock() { g.add(&g.holders, -1) }

func (s *Session) checkRestriction(ctx *sql.Context) error {
	option := "read-only"
	switch restriction := setting.Restricted(); {
	case s.applier:
		return nil
	case s.frozen:
		return code{1223, "HY000"}.errorf("Can't execute the query because you have a conflicting read lock")
	case restriction == setting.All:
		option = "super-read-only"
	case restriction == setting.None, s.identity.Of(ctx).Has(access.Need{Privilege: sql.PrivilegeType_Super}):
		return nil
	}
	return code{1290, "HY000"}.errorf("The MySQL server is running with the --%s option so it cannot execute this statement", option)
}

// admitWrite lets a statement begin, if it changes nothing that lasts or the data may change.
func (s *Session) admitWrite(ctx *sql.Context, stmt *Statement) error {
	if stmt.class != classWrite && !stmt.class.defines() {
		return nil
	}
	g, refusal := &s.server.gate, s.checkRestriction(ctx)
	isOpen := func() bool { return g.holders == 0 }
	g.mu.Lock()
	open := isOpen()
	if g.mu.Unlock(); open && refusal == nil || !s.changesLastingData(ctx, stmt) {
		return nil
	}
	if refusal != nil {
		return refusal
	}
	return g.await(ctx, s.settings.tableWait, isOpen)
}

func (s *Session) changesLastingData(ctx *sql.Context, stmt *Statement) bool {
	targets := s.targetsOf(stmt)
	if ddl, ok := stmt.ast.(*sqlparser.DDL); ok && ddl.Action == sqlparser.DropStr {
		for _, table := range ddl.FromTables {
			targets = append(targets, routine.Name{Database: table.DbQualifier.String(), Name: table.Name.String()})
		}
	}
	if _, flushes := stmt.ast.(*sqlparser.Flush); flushes || stmt.isTemporary() {
		return false
	}
	return targets == nil || slices.ContainsFunc(targets, func(t routine.Name) bool { return !backend.IsTemporary(ctx, t.Database, t.Name) })
}

// admitCommit is to be followed by endCommit, unless it fails.
func (s *Session) admitCommit(ctx *sql.Context) error {
	g := &s.server.gate
	if s.frozen {
		return s.checkRestriction(ctx)
	}
	err := g.await(ctx, s.settings.tableWait, func() bool {
		if g.holders == 0 {
			g.commits++
		}
		return g.holders == 0
	})
	if err != nil {
		return err
	}
	if err = s.checkRestriction(ctx); err != nil {
		g.endCommit()
	}
	return err
}

// flushTables has nothing to flush, since each commit is on disk. It locks all tables, whichever it names.
func (s *Session) flushTables(ctx *sql.Context, stmt *Statement, ast *sqlparser.Flush) error {
	if err := s.identity.Check(ctx, ast, stmt.text); err != nil {
		return err
	}
	if err := s.commit(ctx); err != nil || !ast.Option.ReadLock || s.frozen {
		return err
	}
	if s.tableLocks != nil {
		return code{1192, "HY000"}.errorf("Can't execute the given command because you have active locked tables or an active transaction")
	}
	err := s.server.gate.lock(ctx, s.settings.tableWait)
	s.frozen = err == nil
	return err
}

func (s *Session) thaw() {
	if s.frozen {
		s.frozen = false
		s.server.gate.unlock()
	}
}

// settle follows a SET. Once one that turns read_only on has ended, no commit that it forbids is under way.
func (s *Session) settle(ctx *sql.Context, set *plan.Set) error {
	if !slices.ContainsFunc(set.Exprs, access.SetsGlobal) {
		return nil
	}
	tighter, err := setting.Settle(ctx)
	if tighter && err == nil {
		if err = s.server.gate.lock(ctx, s.settings.tableWait); err == nil {
			s.server.gate.unlock()
		}
	}
	return err
}
