package session

import (
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

var geometryTypes = []string{
	"geometry", "point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon", "geometrycollection",
}

// checkGeometryDefaults refuses a bare literal as a geometry's default, as MySQL
// does. Binding would decode it, unguarded: see backend.DecodeIncoming.
func (s *Session) checkGeometryDefaults(ast sqlparser.Statement) error {
	for _, clause := range clausesOf(ast) {
		var columns []*sqlparser.ColumnDefinition
		if clause.TableSpec != nil {
			columns = clause.TableSpec.Columns
		}
		for _, c := range columns {
			if slices.Contains(geometryTypes, strings.ToLower(c.Type.Type)) && (isBare(c.Type.Default) || isBare(c.Type.OnUpdate)) {
				return errGeometryDefault(c.Name)
			}
		}
		if set := clause.DefaultSpec; set != nil && isBare(set.Value) && s.isGeometry(clause.Table, set.Column) {
			return errGeometryDefault(set.Column)
		}
	}
	return nil
}

func isBare(value sqlparser.Expr) bool {
	switch value.(type) {
	case nil, *sqlparser.NullVal, *sqlparser.ParenExpr:
		return false
	}
	return true
}

func errGeometryDefault(column sqlparser.ColIdent) error {
	return code{1101, "42000"}.errorf("GEOMETRY column '%s' can't have a literal default value; put an expression in parentheses", column.String())
}
