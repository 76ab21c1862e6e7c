package routine

import (
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// A fault is one of MySQL's errors for which go-mysql-server has no kind.
type fault struct {
	number        int
	state, format string
}

func (f fault) with(args ...any) *mysql.SQLError {
	return mysql.NewSQLError(f.number, f.state, f.format, args...)
}

var (
	errOperandColumns     = fault{1241, "21000", "Operand should contain 1 column(s)"}
	errNullItem           = fault{1231, "42000", "Variable '%s' can't be set to the value of '%v'"}
	errCreateWithin       = fault{1303, "2F003", "Can't create a %s from within another stored routine"}
	errEndLabel           = fault{1310, "42000", "End-label %s without match"}
	errReturnOutside      = fault{1313, "42000", "RETURN is only allowed in a FUNCTION"}
	errNotAllowed         = fault{1314, "0A000", "%s is not allowed in stored procedures"}
	errNoReturn           = fault{1320, "42000", "No RETURN found in FUNCTION %s"}
	errEndedWithoutReturn = fault{1321, "2F005", "FUNCTION %s ended without RETURN"}
	errCursorInto         = fault{1323, "42000", "Cursor SELECT must not have INTO"}
	errUndeclared         = fault{1327, "42000", "Undeclared variable: %s"}
	errNoData             = fault{1329, "02000", "No data - zero rows fetched, selected, or processed"}
	errDuplicateParam     = fault{1330, "42000", "Duplicate parameter: %s"}
	errDynamicWithin      = fault{1336, "0A000", "%s is not allowed in stored function or trigger"}
	errCaseNotFound       = fault{1339, "20000", "Case not found for CASE statement"}
	errViewVariable       = fault{1351, "HY000", "View's SELECT contains a variable or parameter"}
	errDropWithin         = fault{1357, "HY000", "Can't drop or alter a %s from within another stored routine"}
	errBadState           = fault{1407, "42000", "Bad SQLSTATE: '%s'"}
	errNotVariable        = fault{1414, "42000", "OUT or INOUT argument %d for routine %s is not a variable or NEW pseudo-variable in BEFORE trigger"}
	errReturnsRows        = fault{1415, "0A000", "Not allowed to return a result set from a %s"}
	errCommitWithin       = fault{1422, "HY000", "Explicit or implicit commit is not allowed in stored function or trigger"}
	errRecursiveFunction  = fault{1424, "HY000", "Recursive stored functions and triggers are not allowed"}
	errTooDeep            = fault{1436, "HY000", "The routine's statements are nested more than %d deep"}
	errAutocommitWithin   = fault{1445, "HY000", "Not allowed to set autocommit from a stored function or trigger"}
	errRecursionLimit     = fault{1456, "HY000", "Recursive limit %d (as set by the max_sp_recursion_depth variable) was exceeded for routine %s"}
	errZeroCondition      = fault{1525, "HY000", "Incorrect CONDITION value: '0'"}
	errDuplicateItem      = fault{1641, "42000", "Duplicate condition information item '%s'"}
	errResignalOutside    = fault{1645, "0K000", "RESIGNAL when handler not active"}
	errItemTooLong        = fault{1648, "HY000", "Data too long for condition item '%s'"}
	errLimitType          = fault{1691, "HY000", "A variable of a non-integer based type in LIMIT clause"}
	errConditionNumber    = fault{1758, "35000", "Invalid condition number"}
	errStackedOutside     = fault{3004, "0Z002", "GET STACKED DIAGNOSTICS when handler not active"}
	errNoNeighbour        = fault{3011, "HY000", "Referenced trigger '%s' for the given action time and event type does not exist"}
)

// errSyntaxNear quotes up to shown bytes of text, from offset to the end of its line.
func errSyntaxNear(text string, offset, shown int) error {
	near, _, _ := strings.Cut(text[offset:min(len(text), offset+shown)], "\n")
	return sql.ErrSyntaxError.New(fmt.Sprintf("syntax error near '%s' at line %d", strings.ToValidUTF8(near, ""), 1+strings.Count(text[:offset], "\n")))
}
