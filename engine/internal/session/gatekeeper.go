package session

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// A gatekeeper sees each of go-mysql-server's nodes that is about to run, and leaves the running to next.
type gatekeeper struct {
	server *Server
	next   sql.NodeExecBuilder
}

// Build implements sql.NodeExecBuilder.
func (g gatekeeper) Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error) {
	confined, err := g.server.confineFiles(ctx, n)
	if confined != nil {
		return g.server.analyzer.ExecBuilder.Build(ctx, confined, row)
	}
	if err == nil {
		err = g.check(ctx, n)
	}
	if err != nil {
		return nil, err
	}
	if rows, err := g.server.inspector.Show(ctx, n); rows != nil || err != nil {
		return rows, err
	}
	return g.next.Build(ctx, n, row)
}

func (g gatekeeper) check(ctx *sql.Context, n sql.Node) error {
	var victim *Session
	switch n := n.(type) {
	case *plan.CreateSpatialRefSys:
		// It would hold for every engine in the process, and only until that ends.
		return backend.Unsupported("CREATE SPATIAL REFERENCE SYSTEM")
	case *plan.Kill:
		if victim = g.server.sessions.find(n.ConnID); victim == nil {
			return code{1094, "HY000"}.errorf("Unknown thread id: %d", n.ConnID)
		}
	}
	return g.server.accounts.CheckNode(ctx, n, func() string { return victim.client.User })
}
