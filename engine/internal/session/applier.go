package session

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// An Applier is the session through which a [Replica] makes its changes. It fires no trigger,
// and neither read_only nor any grant restricts it.
type Applier struct{ session *Session }

// NewApplier returns one, which the caller must close.
func (s *Server) NewApplier() (*Applier, error) {
	session, err := s.NewSession(Client{ID: s.NextID(), User: access.Owner.User, Host: access.Owner.Host, Embedded: true})
	if err != nil {
		return nil, err
	}
	session.applier = true
	return &Applier{session}, nil
}

// Close ends the session.
func (a *Applier) Close() { a.session.Close() }

// Set runs a SET.
func (a *Applier) Set(ctx context.Context, assignments string) error {
	stmt, _, err := a.session.parse(ctx, "SET "+assignments, false)
	if err != nil {
		return err
	}
	return a.session.Execute(ctx, stmt, nil, discard{})
}

// A Change is what one commit does.
type Change struct {
	// Definitions are statements to run first, with Database as the default if there is such a one.
	Definitions []string
	Database    string
	// Rows, if set, may be called again after a run that is undone.
	Rows func(*sql.Context, *storage.Txn) error
	// Mark is stored with the rest.
	Mark []byte
}

// Commit makes a change, whole or not at all.
func (a *Applier) Commit(parent context.Context, c Change) error {
	s := a.session
	return s.attend(parent, "applying the source's changes", 0, func(stoppable context.Context) error {
		if s.SetCurrentDatabase(""); s.Catalog().Database(c.Database) != nil {
			s.SetCurrentDatabase(c.Database)
		}
		bracket := &Statement{ast: new(sqlparser.Insert), class: classWrite}
		var statements []*Statement
		for _, text := range c.Definitions {
			stmt, _, err := s.parse(stoppable, text, false)
			if err != nil {
				return err
			}
			if !stmt.class.defines() {
				return backend.Unsupported("this statement from a source")
			}
			statements, bracket = append(statements, stmt), stmt
		}
		ctx := s.Context(stoppable, bracket.text)
		return s.transact(ctx, bracket, discard{}, func() (err error) {
			for i := 0; i < len(statements) && err == nil; i++ {
				err = s.perform(s.Context(stoppable, statements[i].text), statements[i], nil, discard{})
			}
			if c.Rows != nil && err == nil {
				err = c.Rows(ctx, s.txn.Txn)
			}
			s.txn.SetMark(c.Mark)
			return err
		})
	})
}

// Generator returns what computes the generated columns of a table's rows.
func (a *Applier) Generator(ctx *sql.Context, def *storage.Table) (backend.Refill, error) {
	table, err := a.session.storedTable(ctx, sqlparser.TableName{DbQualifier: sqlparser.NewTableIdent(def.Database), Name: sqlparser.NewTableIdent(def.Name)})
	if err != nil {
		return nil, err
	}
	r := backend.Rewrite{Next: table}
	for _, c := range def.Columns {
		r.Sources = append(r.Sources, c.Type)
	}
	return a.session.planner.Refill(ctx, r)
}
