package session

import (
	"context"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/plancache"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/storage"
)

// A session remembers statements up to this many bytes of text, counting each as
// entryBytes longer than it is. Their plans take some tens of times as much.
const (
	memoryBytes = 128 << 10
	entryBytes  = 1 << 10
)

// A memory holds what a session has worked out about its recent statements.
type memory struct {
	entries *simplelru.LRU[entryKey, *entry]
	bytes   int
	// basis is what the entries rest on, beside the session's variables.
	basis basis
	// shape and args are scratch space for the running statement.
	shape []byte
	args  []plancache.Arg
}

type basis struct {
	catalog  *storage.Catalog
	database string
	grants   uint64
}

type entryKey struct {
	// text has placeholders, which were literals if lifted is set.
	text   string
	lifted bool
}

type entry struct {
	stmt *Statement
	// head is the description of a prepared statement, if described is set.
	head      Head
	described bool
	// template stays nil, once surveyed is set, if plans cannot be reused.
	template *plancache.Template
	surveyed bool
}

// A call is one execution of a template.
type call struct {
	template *plancache.Template
	args     []plancache.Arg
	// lifted means that the statement's tree is the template's, not that of its text.
	lifted bool
}

func (m *memory) forget() { m.entries, m.bytes = nil, 0 }

func (s *Session) basis() basis {
	return basis{s.Catalog(), s.GetCurrentDatabase(), s.identity.Version(s.idle)}
}

// recall returns the entry for a statement, and whether it was there before.
func (s *Session) recall(key entryKey) (_ *entry, known bool) {
	m := &s.memory
	if now := s.basis(); m.entries == nil || now != m.basis {
		m.entries, _ = simplelru.NewLRU[entryKey, *entry](math.MaxInt, nil) // fails only on a size of 0
		m.bytes, m.basis = 0, now
	}
	if e, ok := m.entries.Get(key); ok {
		return e, true
	}
	e := new(entry)
	if size := len(key.text) + entryBytes; size <= memoryBytes {
		for m.bytes += size; m.bytes > memoryBytes; {
			oldest, _, _ := m.entries.RemoveOldest()
			m.bytes -= len(oldest.text) + entryBytes
		}
		m.entries.Add(key, e)
	}
	return e, false
}

// recognize is parse for text that the session may have seen with other literals.
func (s *Session) recognize(ctx context.Context, text string, several bool) (stmt *Statement, rest string, err error) {
	m := &s.memory
	plain := s.settings.reusePlans && len(text) <= 8*memoryBytes
	if plain {
		m.shape, m.args, plain = plancache.Lift(text, m.shape[:0], m.args[:0])
	}
	if !plain {
		return s.parse(ctx, text, several)
	}
	shape := string(m.shape)
	e, known := s.recall(entryKey{shape, true})
	if known && !e.surveyed {
		// Most statements are never repeated, so this waits for the second.
		if e.stmt, _, err = s.parse(ctx, shape, false); err == nil {
			e.template = plancache.Survey(e.stmt.ast, len(m.args), shape, s.tableNamed)
		}
		e.surveyed = true
	}
	if e.template == nil {
		return s.parse(ctx, text, several)
	}
	return e.stmt.calling(strings.Trim(text, "; \t\r\n"), &call{e.template, m.args, true}), "", nil
}

func (stmt *Statement) calling(text string, c *call) *Statement {
	copied := *stmt
	copied.text, copied.call = text, c
	return &copied
}

// Prepare parses and checks a client's statement with placeholders, and returns it with the
// head of its result. Many drivers do this before every execution. The client has some already.
func (s *Session) Prepare(parent context.Context, text string, others int) (stmt *Statement, head Head, err error) {
	if limit := s.server.opts.MaxPreparedStatements; others >= limit {
		return nil, Head{}, errTooManyStatements(limit)
	}
	text = s.settings.spelling.read(text)
	e, _ := s.recall(entryKey{text: text})
	if e.described && s.settings.reusePlans {
		return e.stmt, e.head, nil
	}
	err = s.attend(parent, "", 0, func(stoppable context.Context) error {
		if stmt, _, err = s.parse(stoppable, text, false); err == nil {
			head, err = s.describe(s.Context(stoppable, stmt.text), stmt)
		}
		return err
	})
	if err != nil {
		return nil, Head{}, err
	}
	stmt.prepared = text
	*e = entry{stmt: stmt, head: head, described: true}
	return stmt, head, nil
}

// Bind returns a statement from Prepare with values for its placeholders.
func (s *Session) Bind(stmt *Statement, args []plancache.Arg) *Statement {
	c := &call{args: args}
	if s.settings.reusePlans {
		e, _ := s.recall(entryKey{text: stmt.prepared})
		if e.stmt != stmt {
			*e = entry{stmt: stmt}
		}
		if !e.surveyed {
			e.template, e.surveyed = plancache.Survey(stmt.ast, len(args), "", s.tableNamed), true
		}
		c.template = e.template
	}
	return stmt.calling(stmt.text, c)
}

// evaluateCall is evaluate for a statement from recognize or Bind.
func (s *Session) evaluateCall(ctx *sql.Context, stmt *Statement, out Sink) error {
	c := stmt.call
	// The transaction may see other definitions than the session saw a moment ago.
	if c.template != nil && s.settings.reusePlans && s.Catalog() == s.memory.basis.catalog {
		defer c.template.Release()
		s.ClearWarnings()
		if p := c.template.Find(ctx, c.args, func(p *plancache.Plan) bool { return s.buildPlan(ctx, stmt, p) }); p != nil {
			s.server.opts.Observer.Reuse()
			return s.runPlan(ctx, stmt, p.Plan, p.ColumnsFor(c.args), p.Searches, out)
		}
	}
	if c.lifted {
		own, _, err := s.parse(ctx, stmt.text, false)
		if err != nil {
			return err
		}
		return s.evaluate(ctx, own, nil, out)
	}
	params := make(Params, len(c.args))
	for i, arg := range c.args {
		literal, err := arg.Literal()
		if err != nil {
			return err
		}
		params[plancache.ParamName(i)] = literal
	}
	return s.evaluate(ctx, stmt, params, out)
}

// buildPlan reports false on any error, which planning afresh will meet again.
func (s *Session) buildPlan(ctx *sql.Context, stmt *Statement, p *plancache.Plan) bool {
	args := stmt.call.args
	params, err := p.Bindings(args)
	if err == nil && stmt.call.lifted {
		stmt, _, err = s.parse(ctx, p.Text(args), false)
	}
	if err != nil {
		return false
	}
	planned, err := s.plan(ctx, planner.Statement{Tree: stmt.ast, Text: stmt.text, Params: params})
	if err != nil || planned == nil || len(s.Warnings()) > 0 {
		return false
	}
	p.Searches = inspect.Searches(planned.Root)
	return p.Keep(planned)
}
