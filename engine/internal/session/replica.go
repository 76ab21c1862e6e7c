package session

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/storage"
)

// A Replica keeps some databases as another server has them. Only its [Applier] may change those.
type Replica interface {
	// Follows reports whether a database is one of them, and whether they have been copied whole.
	Follows(database string) (follows, whole bool)
	// Status is the result of SHOW REPLICA STATUS.
	Status() inspect.Result
	// Await returns once the source's transactions up to a position have been applied, or the context ends.
	Await(ctx context.Context, position string) error
	Start() error
	Stop()
	// Reset makes the databases ordinary ones.
	Reset() error
}

// SetReplica must be called before there is any session.
func (s *Server) SetReplica(r Replica) { s.replica = r }

// follows is [Replica.Follows] as far as it restricts the session.
func (s *Session) follows(database string) (follows, whole bool) {
	if s.server.replica == nil || s.applier {
		return false, false
	}
	return s.server.replica.Follows(database)
}

func errFollowed(database string) error {
	return code{1290, "HY000"}.errorf("The database '%s' follows another server, so pkdb cannot execute this statement; make the change there", database)
}

// A guard adds to a session's rights what its server's replica forbids.
type guard struct {
	backend.Guard
	session *Session
}

func (g guard) Permit(ctx *sql.Context, database, table string) backend.Permit {
	permit := g.Guard.Permit(ctx, database, table)
	follows, whole := g.session.follows(database)
	if !follows {
		return permit
	}
	return func(p sql.PrivilegeType) error {
		switch err := permit(p); {
		case err != nil:
			return err
		case !whole:
			return code{1290, "HY000"}.errorf("The copy of the database '%s' is not complete yet; see SHOW REPLICA STATUS", database)
		case p == sql.PrivilegeType_Insert || p == sql.PrivilegeType_Update || p == sql.PrivilegeType_Delete:
			return errFollowed(database)
		}
		return nil
	}
}

// checkFollowed fails if a statement has changed a followed table's definition, other than by its Pkd indexes.
func (s *Session) checkFollowed(before, after *storage.Catalog) error {
	if s.server.replica == nil {
		return nil
	}
	for _, db := range before.Databases() {
		if follows, _ := s.follows(db.Name); !follows {
			continue
		}
		if now := after.Database(db.Name); now == nil || now.Collation != db.Collation ||
			!slices.EqualFunc(before.Tables(db.Name), after.Tables(db.Name), sameButForTrees) {
			return errFollowed(db.Name)
		}
	}
	return nil
}

func sameButForTrees(a, b *storage.Table) bool {
	stored := func(def *storage.Table) []byte {
		def = def.Clone()
		def.Indexes = slices.DeleteFunc(def.Indexes, func(ix *storage.Index) bool { return !ix.Ordered() })
		text, _ := json.Marshal(def) // as it has been already
		return text
	}
	return a == b || bytes.Equal(stored(a), stored(b))
}

// controlsReplica reports whether a statement is for [Session.controlReplica].
func (s *Session) controlsReplica(ast sqlparser.Statement) bool {
	switch ast := ast.(type) {
	case *sqlparser.StartReplica, *sqlparser.StopReplica, *sqlparser.ResetReplica:
		return s.server.replica != nil
	case *sqlparser.Show:
		return s.server.replica != nil && slices.Contains([]string{"replica status", "slave status"}, strings.ToLower(ast.Type))
	}
	return false
}

// controlReplica runs outside any transaction of its own, since it may wait for the applier's.
func (s *Session) controlReplica(ctx *sql.Context, stmt *Statement, out Sink) (err error) {
	if err := s.identity.Check(ctx, stmt.ast, stmt.text); err != nil {
		return err
	}
	s.ClearWarnings()
	switch r := s.server.replica; ast := stmt.ast.(type) {
	case *sqlparser.Show:
		status := r.Status()
		if strings.EqualFold(ast.Type, "slave status") {
			for _, c := range status.Columns {
				c.Name = strings.NewReplacer("Replica_", "Slave_", "Source", "Master").Replace(c.Name)
			}
		}
		return show(ctx, out, status, nil)
	case *sqlparser.StartReplica:
		err = r.Start()
	case *sqlparser.StopReplica:
		r.Stop()
	case *sqlparser.ResetReplica:
		if err = backend.Unsupported("RESET REPLICA without ALL"); ast.All {
			err = r.Reset()
		}
	}
	if err != nil {
		return err
	}
	return succeed(ctx, out, 0)
}

// waitFunction returns one that gives 0 once a position has been applied, or late after so many seconds.
// patient is whether a timeout of zero means none.
func (s *Server) waitFunction(name string, late int64, patient bool) sql.Function {
	wait := func(ctx *sql.Context, position string, seconds float64) (any, error) {
		if s.replica == nil {
			return nil, backend.Unsupported(strings.ToUpper(name) + " on a server that follows none")
		}
		limited, cancel := context.Context(ctx), func() {}
		if seconds > 0 || seconds == 0 && !patient {
			limited, cancel = context.WithTimeout(ctx, time.Duration(min(seconds, 1e9)*float64(time.Second)))
		}
		defer cancel()
		if err := s.replica.Await(limited, position); err == nil || limited.Err() == nil || ctx.Err() != nil {
			return int64(0), err
		}
		return late, nil
	}
	return (&scalar.Function{Name: name, Min: 1, Max: 2, Varies: scalar.ByCall, Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		seconds := scalar.Reader[float64](func(*sql.Context, sql.Row) (float64, bool, error) { return -1, true, nil })
		if len(args) > 1 {
			seconds = scalar.Floats(ctx, args[1])
		}
		return scalar.Binding{Type: types.Int64, Nulls: scalar.NullAtTimes, Eval: scalar.Apply2(scalar.Texts(ctx, args[0]), seconds, wait)}, nil
	}}).Builtin()
}
