package dialect

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/floattype"
)

// resolveTypes gives the columns that a statement defines the types that go-mysql-server lacks.
func resolveTypes(tree sqlparser.Statement) error {
	switch tree := tree.(type) {
	case *sqlparser.AlterTable:
		for _, clause := range tree.Statements {
			if err := resolveTypes(clause); err != nil {
				return err
			}
		}
	case *sqlparser.DDL:
		if tree.TableSpec == nil {
			break
		}
		for _, c := range tree.TableSpec.Columns {
			if c.Type.Zerofill {
				return backend.Unsupported("ZEROFILL; declare the column UNSIGNED, and show it with LPAD")
			}
			if err := cmp.Or(resolveTime(c.Name.String(), &c.Type), resolveFloat(c.Name.String(), &c.Type)); err != nil {
				return err
			}
		}
	}
	return nil
}

func resolveFloat(column string, declared *sqlparser.ColumnType) error {
	plain := types.Float64
	switch strings.ToLower(declared.Type) {
	case "float":
		plain = types.Float32
	case "double", "double precision", "real":
	default:
		return nil
	}
	if declared.Length == nil || declared.Scale == nil {
		return nil
	}
	precision, _ := strconv.Atoi(string(declared.Length.Val)) // the greatest, if it is too large
	scale, _ := strconv.Atoi(string(declared.Scale.Val))
	switch {
	case scale > floattype.MaxScale:
		return mysql.NewSQLError(1425, "42000", "Too big scale %d specified for column '%s'. Maximum is %d.", scale, column, floattype.MaxScale)
	case precision < scale:
		return mysql.NewSQLError(1427, "42000", "For float(M,D), double(M,D) or decimal(M,D), M must be >= D (column '%s').", column)
	case precision == 0 || precision > floattype.MaxPrecision:
		return mysql.NewSQLError(1439, "42000", "Display width out of range for column '%s' (max = %d)", column, floattype.MaxPrecision)
	}
	declared.ResolvedType = floattype.New(plain, precision, scale)
	return nil
}
