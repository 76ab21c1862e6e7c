package session

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// refuseUnsupported turns away the nodes that go-mysql-server would run wrongly.
func refuseUnsupported(n sql.Node) error {
	if _, ok := n.(*plan.CreateSpatialRefSys); ok {
		// It would hold for every engine in the process, and only until that ends.
		return backend.Unsupported("CREATE SPATIAL REFERENCE SYSTEM")
	}
	return nil
}
