package session

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/floattype"
)

// declaredKeys returns the indexes that a statement makes, other than by a column's attribute.
func declaredKeys(ast sqlparser.Statement) (keys []backend.DeclaredKey) {
	for _, clause := range clausesOf(ast) {
		if spec := clause.IndexSpec; spec != nil && strings.EqualFold(spec.Action, sqlparser.CreateStr) {
			keys = append(keys, declaredKey(spec.ToName, spec.Type == sqlparser.PrimaryStr, spec.Type == sqlparser.UniqueStr, spec.Fields))
		}
		if clause.TableSpec != nil && clause.Action == sqlparser.CreateStr {
			for _, index := range clause.TableSpec.Indexes {
				keys = append(keys, declaredKey(index.Info.Name, index.Info.Primary, index.Info.Unique, index.Fields))
			}
		}
	}
	return keys
}

func declaredKey(name sqlparser.ColIdent, primary, unique bool, fields []*sqlparser.IndexField) backend.DeclaredKey {
	key := backend.DeclaredKey{Name: name.String(), Primary: primary, Unique: unique || primary}
	for _, field := range fields {
		column := sql.IndexColumn{Name: field.Column.String()}
		if field.Length != nil {
			column.Length, _ = strconv.ParseInt(string(field.Length.Val), 10, 64) // the binder has checked it
		}
		key.Columns, key.Descending = append(key.Columns, column), append(key.Descending, strings.EqualFold(field.Order, sqlparser.DescScr))
	}
	return key
}

// declaredSigns says of each column that a statement declares whether it is UNSIGNED.
func declaredSigns(ast sqlparser.Statement) map[string]bool {
	unsigned := map[string]bool{}
	for _, clause := range clausesOf(ast) {
		if clause.TableSpec != nil {
			for _, c := range clause.TableSpec.Columns {
				unsigned[c.Name.Lowered()] = bool(c.Type.Unsigned)
			}
		}
	}
	return unsigned
}

// clausesOf returns the changes of definition that a statement has.
func clausesOf(ast sqlparser.Statement) []*sqlparser.DDL {
	switch ast := ast.(type) {
	case *sqlparser.DDL:
		return []*sqlparser.DDL{ast}
	case *sqlparser.AlterTable:
		return ast.Statements
	}
	return nil
}

// makeRealsFloats applies the sql_mode REAL_AS_FLOAT.
func makeRealsFloats(ast sqlparser.Statement) {
	for _, clause := range clausesOf(ast) {
		for i := 0; clause.TableSpec != nil && i < len(clause.TableSpec.Columns); i++ {
			if declared := &clause.TableSpec.Columns[i].Type; strings.EqualFold(declared.Type, "real") {
				declared.Type = "float"
				if fixed, ok := declared.ResolvedType.(floattype.Fixed); ok {
					declared.ResolvedType = floattype.New(types.Float32, fixed.Precision, fixed.Scale)
				}
			}
		}
	}
}

// dropGeometryPrefixes makes a key of a whole geometry from one of its first bytes. MySQL 8 has
// none such, but MySQL 5.7 and MariaDB write KEY (g(25)) for any ordinary key on a point.
func (s *Session) dropGeometryPrefixes(ast sqlparser.Statement) {
	declared := map[string]bool{}
	for _, clause := range clausesOf(ast) {
		var fields []*sqlparser.IndexField
		if clause.TableSpec != nil {
			for _, c := range clause.TableSpec.Columns {
				declared[c.Name.Lowered()] = slices.Contains(geometryTypes, strings.ToLower(c.Type.Type))
			}
			for _, index := range clause.TableSpec.Indexes {
				if !index.Info.Unique && !index.Info.Primary {
					fields = append(fields, index.Fields...)
				}
			}
		}
		if spec := clause.IndexSpec; spec != nil && spec.Type != sqlparser.UniqueStr && spec.Type != sqlparser.PrimaryStr {
			fields = append(fields, spec.Fields...)
		}
		for _, field := range slices.DeleteFunc(fields, func(f *sqlparser.IndexField) bool { return f.Length == nil }) {
			isGeometry, isNew := declared[field.Column.Lowered()]
			if isGeometry || !isNew && s.isGeometry(clause.Table, field.Column) {
				field.Length = nil
			}
		}
	}
}

func (s *Session) isGeometry(table sqlparser.TableName, column sqlparser.ColIdent) bool {
	def := s.tableNamed(table)
	return def != nil && def.Column(column.String()) >= 0 && types.IsGeometry(def.Columns[def.Column(column.String())].Type)
}
