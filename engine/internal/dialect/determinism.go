package dialect

import (
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// volatile has the functions whose value depends on more than their arguments.
var volatile = strings.Fields(`
	benchmark connection_id curdate current_date current_role current_time current_timestamp current_user curtime
	database found_rows get_lock is_free_lock is_used_lock last_insert_id load_file localtime localtimestamp now rand
	random_bytes release_all_locks release_lock row_count schema session_user sleep sysdate system_user user utc_date
	utc_time utc_timestamp uuid uuid_short version`)

// refusals has MySQL's errors for each use of an expression that must give the same
// value whenever it meets the same row.
var refusals = map[use]struct{ function, subquery, variable int }{
	inIndex:  {3758, 3758, 3758},
	inColumn: {3763, 3102, 3772},
	inCheck:  {3814, 3815, 3816},
}

// checkDeterminism refuses an index, generated column or check that rests on more than the row.
func (e stored) checkDeterminism() error {
	numbers, restricted := refusals[e.use]
	if !restricted {
		return nil
	}
	refuse := func(number int, what string) (bool, error) {
		return false, mysql.NewSQLError(number, mysql.SSUnknownSQLState, "Expression of %s '%s' contains a disallowed %s", e.use, e.name, what)
	}
	return sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
		switch n := node.(type) {
		case *sqlparser.FuncExpr:
			if function := n.Name.Lowered(); slices.Contains(volatile, function) || function == "unix_timestamp" && len(n.Exprs) == 0 {
				return refuse(numbers.function, "function: "+function)
			}
		case *sqlparser.Subquery:
			return refuse(numbers.subquery, "subquery")
		case *sqlparser.ColName:
			if strings.HasPrefix(n.Name.String(), "@") {
				return refuse(numbers.variable, "variable: "+n.Name.String())
			}
		}
		return true, nil
	}, *e.expr)
}
