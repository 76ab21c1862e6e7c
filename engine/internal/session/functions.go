package session

import (
	"cmp"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/sqlfuncs"
)

// function finds a function. As in MySQL, a stored one that has the name of a
// native one must be called with its database.
func (s *Server) function(ctx *sql.Context, qualifier, name string) (sql.Function, bool) {
	native, found := s.nativeFunction(name)
	if session, ok := ctx.Session.(*Session); ok && (!found || qualifier != "") {
		return session.storedFunction(routine.Name{Database: qualifier, Name: name})
	}
	return native, found
}

func (s *Server) nativeFunction(name string) (sql.Function, bool) {
	switch name {
	case "now", "current_timestamp", "localtime", "localtimestamp":
		return builtin(name) // go-mysql-server allows a bare DEFAULT or ON UPDATE only of its own
	}
	if f := scalar.Callable(name); f != nil {
		return f.Builtin(), true
	}
	switch name {
	case "user", "session_user", "system_user":
		return sql.NewFunction0(name, func(ctx *sql.Context) sql.Expression { return loginUser{function.NewUser(ctx)} }), true
	case "load_file":
		return sql.Function1{Name: name, Fn: func(_ *sql.Context, arg sql.Expression) sql.Expression {
			return &loadFile{expression.UnaryExpressionStub{Child: arg}, s}
		}}, true
	}
	if f, ok := sqlfuncs.Lookup(name); ok {
		return f, true
	}
	if f, ok := pushdown.Function(s.analyzer.Catalog, name, s.opts.Shard); ok {
		return f, true
	}
	if f, ok := s.engineFunctions[name]; ok {
		return f, true
	}
	return builtin(name)
}

func (s *Server) tableFunction(name string) (sql.TableFunction, bool) {
	if name == noRowsName {
		return noRows{}, true
	}
	if report, ok := s.inspector.Report(name); ok {
		return report, true
	}
	return pushdown.TableFunction(s.analyzer.Catalog, name)
}

// registerBuiltins adds the functions that go-mysql-server leaves to its engine.
func (s *Server) registerBuiltins() {
	ctx := sql.NewEmptyContext()
	s.engineFunctions = map[string]sql.Function{"version": sql.FunctionN{Name: "version", Fn: function.NewVersion("")}}
	for _, f := range function.GetLockingFuncs(ctx, s.namedLocks) {
		s.engineFunctions[f.FunctionName()] = f
	}
	s.engineFunctions["get_lock"] = (&scalar.Function{Name: "get_lock", Min: 2, Max: 2, Varies: scalar.ByCall, Bind: s.getLock}).Builtin()
	s.engineFunctions["wait_for_executed_gtid_set"] = s.waitFunction("wait_for_executed_gtid_set", 1, true)
	s.engineFunctions["master_gtid_wait"] = s.waitFunction("master_gtid_wait", -1, false)
}

// getLock binds GET_LOCK. go-mysql-server's goes on waiting when its statement is stopped.
func (s *Server) getLock(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const longestName, retry = 64, 5 * time.Millisecond
	wait := func(ctx *sql.Context, name string, seconds float64) (any, error) {
		if name == "" || utf8.RuneCountInString(name) > longestName {
			return nil, code{3057, "42000"}.errorf("Incorrect user-level lock name '%.80s'.", name)
		}
		for start := time.Now(); ; time.Sleep(retry) {
			if taken, err := s.namedLocks.TryLock(ctx, name); taken || err != nil || ctx.Err() != nil {
				return int64(1), cmp.Or(err, ctx.Err())
			}
			if seconds >= 0 && time.Since(start).Seconds() >= seconds {
				return int64(0), nil
			}
		}
	}
	return scalar.Binding{Type: types.Int64, Nulls: scalar.NullAtTimes, Eval: scalar.Apply2(scalar.Texts(ctx, args[0]), scalar.Floats(ctx, args[1]), wait)}, nil
}

// loginUser is USER(), which stays the client while a trigger acts as its definer.
type loginUser struct{ sql.Expression }

func (loginUser) IsNonDeterministic() bool { return true }

func (u loginUser) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return u, nil
}

func (u loginUser) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, u.Expression)
}

func (u loginUser) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if s, ok := ctx.Session.(*Session); ok {
		return s.client.User + "@" + s.client.Host, nil
	}
	return u.Expression.Eval(ctx, row)
}

var builtins = function.NewRegistry()

func builtin(name string) (sql.Function, bool) {
	f, ok := builtins[name]
	return f, ok
}

// MaxPacketBytes implements scalar.Limited.
func (s *Session) MaxPacketBytes() int64 { return s.server.opts.MaxPacketBytes }
