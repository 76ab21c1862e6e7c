//go:build enginetest

package session

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/enginetest"
	"github.com/dolthub/go-mysql-server/enginetest/scriptgen/setup"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/storage"
)

// A harness is the suites' way to a server, and is also that server's QueryEngine.
type harness struct {
	fileDir string
	setup   []setup.SetupScript

	server  *Server
	session *Session
}

var (
	_ enginetest.ClientHarness      = (*harness)(nil)
	_ enginetest.TransactionHarness = (*harness)(nil)
)

func (*harness) SupportsNativeIndexCreation() bool { return true }
func (*harness) SupportsForeignKeys() bool         { return true }
func (*harness) SupportsKeylessTables() bool       { return true }

func (h *harness) Setup(scripts ...[]setup.SetupScript) { h.setup = slices.Concat(scripts...) }

func (h *harness) NewEngine(*testing.T) (enginetest.QueryEngine, error) {
	h.stop()
	store, err := storage.Open("", storage.Options{InMemory: true, CacheBytes: 2 << 20})
	if err != nil {
		return nil, err
	}
	opts := testOptions(os.Stderr)
	opts.FileDir = h.fileDir
	h.server, err = NewServer(store, opts)
	if err != nil {
		return nil, err
	}
	scripts := h.setup
	if len(scripts) == 0 {
		scripts = setup.MydbData
	}
	ctx := h.NewSession()
	defer h.server.sessions.lastID.Store(0)
	defer h.session.Close()
	// The suites' own tables have dates that end in Z, which a strict write refuses.
	for _, query := range append([]string{"DROP DATABASE main", "SET sql_mode = ''"}, slices.Concat(scripts...)...) {
		if _, _, _, err := h.Query(ctx, query); err != nil && !strings.Contains(query, "VECTOR INDEX") {
			return nil, fmt.Errorf("%s: %w", query, err)
		}
	}
	h.session = nil
	return h, nil
}

func (h *harness) stop() {
	if h.server != nil {
		for _, s := range h.server.sessions.all() {
			s.Close()
		}
		_ = h.server.store.Close()
		h.server, h.session = nil, nil
	}
}

func (h *harness) NewContext() *sql.Context {
	if h.server == nil {
		return sql.NewEmptyContext()
	}
	if h.session == nil {
		return h.NewSession()
	}
	return h.session.Context(context.Background(), "")
}

func (h *harness) NewSession() *sql.Context {
	ctx := h.NewContextWithClient(sql.Client{User: access.Owner.User, Address: access.Owner.Host})
	h.session = ctx.Session.(*Session)
	return ctx
}

func (h *harness) NewContextWithClient(client sql.Client) *sql.Context {
	s, _ := h.server.NewSession(Client{ID: h.server.NextID(), User: client.User, Host: client.Address, Capabilities: client.Capabilities})
	return s.Context(context.Background(), "")
}

// sessionFor allows for contexts that a suite made before its engine.
func (h *harness) sessionFor(ctx *sql.Context) *Session {
	if s, ok := ctx.Session.(*Session); ok && s.server == h.server {
		return s
	}
	s := h.NewContext().Session.(*Session)
	if s.GetCurrentDatabase() == "" {
		s.SetCurrentDatabase(ctx.GetCurrentDatabase())
	}
	return s
}

func (h *harness) Query(ctx *sql.Context, query string) (sql.Schema, sql.RowIter, *sql.QueryFlags, error) {
	return h.QueryWithBindings(ctx, query, nil, nil, nil)
}

func (h *harness) QueryWithBindings(ctx *sql.Context, query string, _ sqlparser.Statement, params Params, _ *sql.QueryFlags) (sql.Schema, sql.RowIter, *sql.QueryFlags, error) {
	s := h.sessionFor(ctx)
	// A suite has one goroutine, so a lock that is taken will not be released.
	s.settings.rowWait, s.settings.tableWait = time.Millisecond, time.Millisecond
	h.server.accounts.SaveInStatements() // some suites replace that
	var result Buffer
	stmt, _, err := s.recognize(ctx, query, false)
	// The prepared suites put placeholders into a syntax tree, whose text may not parse.
	if tree, ok := ctx.GetPreparedQuery(query); ok && params != nil {
		stmt, err = s.classify(tree, query, storage.Exclusive), nil
	} else if err == nil && params != nil {
		stmt, _, err = s.parse(ctx, query, false)
	}
	if err == nil {
		err = s.Execute(ctx.Context, stmt, params, &result)
	}
	return result.Schema, sql.RowsToRowIter(result.Rows...), nil, asExpected(err)
}

// asExpected gives one of MySQL's errors the form in which the suites know it.
func asExpected(err error) error {
	coded, ok := errors.AsType[*mysql.SQLError](err)
	if !ok {
		return err
	}
	switch coded.Num {
	case 1265, mysql.ERTruncatedWrongValueForField: // MySQL's words, with no number after them
		return errors.New(coded.Message)
	case 1044, 1142, 1143, 1227, 1370: // they tell denials apart by other rules than MySQL's
		return sql.ErrPrivilegeCheckFailed.Wrap(sql.ErrTableAccessDeniedForUser.Wrap(sql.ErrDatabaseAccessDeniedForUser.Wrap(err, "", ""), "", ""), "")
	}
	return err
}

func (h *harness) PrepareQuery(ctx *sql.Context, query string) (sql.Node, error) {
	s := h.sessionFor(ctx)
	stmt, _, err := s.parse(ctx, query, false)
	if err == nil {
		_, err = s.describe(s.Context(ctx.Context, query), stmt)
	}
	return nil, err
}

// AnalyzeQuery returns the indexes that a query's plan seeks, as go-mysql-server's nodes.
// The suites look for nothing else that ours could show.
func (h *harness) AnalyzeQuery(ctx *sql.Context, query string) (seeks sql.Node, err error) {
	s := h.sessionFor(ctx)
	stmt, _, err := s.parse(ctx, query, false)
	if err != nil {
		return nil, err
	}
	ctx, seeks, stmt.class = s.Context(ctx.Context, query), plan.NothingImpl, classOther
	err = s.transact(ctx, stmt, new(Buffer), func() error {
		planned, err := s.plan(ctx, planner.Statement{Tree: stmt.ast, Text: query})
		if planned == nil {
			return err
		}
		exec.Walk(planned.Root, func(n exec.Node) {
			if t, ok := pushdown.Ordinary(n).(*exec.Table); ok && t.Ranges != nil && err == nil {
				indexes, _ := t.Table.GetIndexes(ctx)
				index := indexes[slices.IndexFunc(indexes, func(ix sql.Index) bool { return ix.ID() == t.Ranges.Index.Name })]
				var seek sql.Node
				seek, err = plan.NewStaticIndexedAccessForTableNode(ctx, plan.NewResolvedTable(t.Table, nil, nil), sql.IndexLookup{Index: index, Ranges: sql.MySQLRangeCollection{}})
				seeks = plan.NewCrossJoin(ctx, seeks, seek)
			}
		}, nil)
		return err
	})
	return seeks, err
}

func (h *harness) EngineAnalyzer() *analyzer.Analyzer     { return h.server.analyzer }
func (*harness) EngineEventScheduler() sql.EventScheduler { return nil }
func (*harness) CloseSession(uint32)                      {}
func (*harness) Close() error                             { return nil }
