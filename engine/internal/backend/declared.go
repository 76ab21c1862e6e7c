package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// A DeclaredKey is an index as a statement spells it. go-mysql-server passes on no ASC or
// DESC, and for the primary key of a temporary table only its columns.
type DeclaredKey struct {
	// Name is empty if it is left to the server.
	Name            string
	Primary, Unique bool
	// Columns have no name where they are expressions.
	Columns    []sql.IndexColumn
	Descending []bool
}

// complete adds to a new index of def what its declaration has. Indexes are made in the order
// of their declarations, which tells apart those that have no names.
func complete(ctx *sql.Context, def *storage.Table, ix *storage.Index) {
	s := sessionOf(ctx)
	if s == nil {
		return
	}
	at := slices.IndexFunc(s.Statement.Keys, func(k DeclaredKey) bool {
		return k.Primary == ix.Primary && k.Unique == ix.Unique && (k.Primary || k.Name == "" || strings.EqualFold(k.Name, ix.Name)) &&
			slices.EqualFunc(k.Columns, ix.Columns, func(c sql.IndexColumn, position int) bool {
				return strings.EqualFold(c.Name, def.Columns[position].Name) || c.Name == "" && def.Columns[position].Hidden
			})
	})
	if at >= 0 {
		ix.Prefixes, ix.Descending = prefixLengths(s.Statement.Keys[at].Columns), directions(s.Statement.Keys[at].Descending)
		s.Statement.Keys = slices.Delete(s.Statement.Keys, at, at+1)
	}
}

// directions returns nil if all ascend.
func directions(descending []bool) []bool {
	if !slices.Contains(descending, true) {
		return nil
	}
	return descending
}

// Descends reports whether an index's column was declared DESC.
func Descends(ix *storage.Index, column int) bool {
	return ix.Descending != nil && ix.Descending[column]
}

// isUnsigned reports whether a DECIMAL or a float is so, which go-mysql-server forgets. Unless the
// statement declares the column, it stays as it was.
func isUnsigned(ctx *sql.Context, name string, typ sql.Type, was bool) bool {
	if s := sessionOf(ctx); s != nil {
		if unsigned, declared := s.Statement.Unsigned[strings.ToLower(name)]; declared {
			was = unsigned
		}
	}
	return was && (types.IsDecimal(typ) || types.IsFloat(typ))
}
