package session

import (
	"cmp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// rename runs a RENAME TABLE, or such a clause, one pair at a time. go-mysql-server takes every
// name for one of the default database, whatever it says.
func (s *Session) rename(ctx *sql.Context, stmt *Statement, ast *sqlparser.DDL) error {
	own := s.GetCurrentDatabase()
	defer s.SetCurrentDatabase(own)
	for i, from := range ast.FromTables {
		to := ast.ToTables[i]
		here, there := cmp.Or(from.DbQualifier.String(), own), cmp.Or(to.DbQualifier.String(), own)
		if here == "" || there == "" {
			return sql.ErrNoDatabaseSelected.New()
		}
		var err error
		if s.SetCurrentDatabase(here); strings.EqualFold(here, there) {
			part, pair := *stmt, *ast
			part.ast, pair.FromTables, pair.ToTables = &pair, ast.FromTables[i:i+1], ast.ToTables[i:i+1]
			err = s.delegate(ctx, &part, nil, discard{})
		} else {
			err = s.move(ctx, from, there, to.Name.String())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) move(ctx *sql.Context, from sqlparser.TableName, database, name string) error {
	if backend.FindView(ctx, from.DbQualifier.String(), from.Name.String()) != nil {
		return code{1450, "HY000"}.errorf("Changing schema from '%s' to '%s' is not allowed.", s.GetCurrentDatabase(), database)
	}
	table, err := s.storedTable(ctx, from)
	if err != nil {
		return err
	}
	return table.Move(ctx, database, name)
}
