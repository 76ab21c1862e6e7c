package session

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer/analyzererrors"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	kinds "gopkg.in/src-d/go-errors.v1"

	"github.com/pkdb/pkdb/storage"
)

// A code is MySQL's number and SQLSTATE for an error.
type code struct {
	number int
	state  string
}

func (c code) errorf(format string, args ...any) *mysql.SQLError {
	return mysql.NewSQLError(c.number, c.state, format, args...)
}

// These end a statement from outside.
var (
	ErrInterrupted = code{1317, "70100"}.errorf("Query execution was interrupted")
	ErrShutdown    = code{1053, "08S01"}.errorf("Server shutdown in progress")
)

var (
	errTimeLimit     = code{3024, "HY000"}.errorf("Query execution was interrupted, maximum statement execution time exceeded")
	errInternal      = code{1815, "HY000"}.errorf("Internal error: the statement was undone, and the server's log has the details")
	errInTransaction = code{1568, "25001"}.errorf("Transaction characteristics can't be changed while a transaction is in progress")
	errInTrigger     = code{1422, "HY000"}.errorf("Explicit or implicit commit is not allowed in stored function or trigger")
)

func errTooManyStatements(limit int) error {
	return code{1461, "42000"}.errorf("Can't create more than %d prepared statements on one connection; close some, or raise max-prepared-statements", limit)
}

func errParamCount(wanted, given int) error {
	return code{1210, "HY000"}.errorf("Incorrect arguments to EXECUTE: expected %d, found %d", wanted, given)
}

// retryErrors have MySQL's very words, by which Django, Laravel and others know to try again.
var retryErrors = map[error]*mysql.SQLError{
	storage.ErrDeadlock:          code{1213, "40001"}.errorf("Deadlock found when trying to get lock; try restarting transaction"),
	storage.ErrLockTimeout:       code{1205, "HY000"}.errorf("Lock wait timeout exceeded; try restarting transaction"),
	storage.ErrDefinitionChanged: code{1412, "HY000"}.errorf("Table definition has changed, please retry transaction"),
}

var storageCodes = []struct {
	err error
	code
}{
	{storage.ErrLocked, code{3572, "HY000"}},
	{storage.ErrTooLarge, code{1197, "HY000"}},
	{storage.ErrDisk, code{1030, "HY000"}},
	{storage.ErrDamaged, code{1194, "HY000"}},
	{storage.ErrClosed, code{1053, "08S01"}},
}

// kindCodes has the errors to which go-mysql-server gives 1105 or no state.
var kindCodes = []struct {
	kind *kinds.Kind
	code
}{
	{sql.ErrSyntaxError, code{1064, "42000"}},
	{sql.ErrUnsupportedSyntax, code{1235, "42000"}},
	{sql.ErrUnsupportedFeature, code{1235, "42000"}},
	{sql.ErrColumnNotFound, code{1054, "42S22"}},
	{sql.ErrTableColumnNotFound, code{1054, "42S22"}},
	{sql.ErrUnknownColumn, code{1054, "42S22"}},
	{sql.ErrAmbiguousColumnName, code{1052, "23000"}},
	{sql.ErrDuplicateAliasOrTable, code{1066, "42000"}},
	{sql.ErrDuplicateColumn, code{1060, "42S21"}},
	{sql.ErrCantDropFieldOrKey, code{1091, "42000"}},
	{sql.ErrKeyColumnDoesNotExist, code{1072, "42000"}},
	{sql.ErrDatabaseExists, code{1007, "HY000"}},
	{sql.ErrViewDoesNotExist, code{1051, "42S02"}},
	{sql.ErrInvalidRefInView, code{1356, "HY000"}},
	{sql.ErrCharSetUnknown, code{1115, "42000"}},
	{sql.ErrCollationUnknown, code{1273, "HY000"}},
	{sql.ErrCteRecursionLimitExceeded, code{3636, "HY000"}},
	{sql.ErrInvalidSystemVariableValue, code{1231, "42000"}},
	{sql.ErrSystemVariableReadOnly, code{1238, "HY000"}},
	{sql.ErrSystemVariableGlobalOnly, code{1229, "HY000"}},
	{sql.ErrSystemVariableSessionOnly, code{1228, "HY000"}},
	{sql.ErrUserAlterFailure, code{1396, "HY000"}},
	{sql.ErrColumnExists, code{1060, "42S21"}},
	{sql.ErrDuplicateKey, code{1061, "42000"}},
	{sql.ErrIndexNotFound, code{1091, "42000"}},
	{sql.ErrTableNotFound, code{1146, "42S02"}},
	{sql.ErrUnknownTable, code{1051, "42S02"}},
	{sql.ErrTableAlreadyExists, code{1050, "42S01"}},
	{sql.ErrExistingView, code{1050, "42S01"}},
	{sql.ErrNoDatabaseSelected, code{1046, "3D000"}},
	{sql.ErrDatabaseNotFound, code{1049, "42000"}},
	{sql.ErrFunctionNotFound, code{1305, "42000"}},
	{sql.ErrSavepointDoesNotExist, code{1305, "42000"}},
	{sql.ErrStoredProcedureDoesNotExist, code{1305, "42000"}},
	{sql.ErrStoredProcedureAlreadyExists, code{1304, "42000"}},
	{sql.ErrTriggerDoesNotExist, code{1360, "HY000"}},
	{sql.ErrTriggerTableInUse, code{1442, "HY000"}},
	{sql.ErrInvalidUseOfOldNew, code{1363, "HY000"}},
	{sql.ErrInvalidUpdateOfOldRow, code{1362, "HY000"}},
	{sql.ErrInvalidUpdateInAfterTrigger, code{1362, "HY000"}},
	{sql.ErrCallIncorrectParameterCount, code{1318, "42000"}},
	{sql.ErrDeclareVariableDuplicate, code{1331, "42000"}},
	{sql.ErrDeclareConditionDuplicate, code{1332, "42000"}},
	{sql.ErrDeclareCursorDuplicate, code{1333, "42000"}},
	{sql.ErrDeclareHandlerDuplicate, code{1413, "42000"}},
	{sql.ErrDeclareHandlerUndo, code{1064, "42000"}},
	{sql.ErrDeclareVariableOrderInvalid, code{1337, "42000"}},
	{sql.ErrDeclareConditionOrderInvalid, code{1337, "42000"}},
	{sql.ErrDeclareCursorOrderInvalid, code{1338, "42000"}},
	{sql.ErrDeclareConditionNotFound, code{1319, "42000"}},
	{sql.ErrSignalOnlySqlState, code{1646, "HY000"}},
	{sql.ErrLoopLabelNotFound, code{1308, "42000"}},
	{sql.ErrLoopRedefinition, code{1309, "42000"}},
	{sql.ErrCursorNotFound, code{1324, "42000"}},
	{sql.ErrCursorAlreadyOpen, code{1325, "24000"}},
	{sql.ErrCursorNotOpen, code{1326, "24000"}},
	{sql.ErrFetchIncorrectCount, code{1328, "HY000"}},
	{sql.ErrMoreThanOneRow, code{1172, "42000"}},
	{sql.ErrColumnNumberDoesNotMatch, code{1222, "21000"}},
	{sql.ErrIdentifierIsTooLong, code{1059, "42000"}},
	{sql.ErrExpectedTableFoundView, code{1347, "HY000"}},
	{sql.ErrInvalidArgumentNumber, code{1582, "42000"}},
	{sql.ErrInvalidTimeZone, code{1298, "HY000"}},
	{sql.ErrUnknownSystemVariable, code{1193, "HY000"}},
	{sql.ErrUnknownPreparedStatement, code{1243, "HY000"}},
	{sql.ErrInsertIntoNonNullableProvidedNull, code{1048, "23000"}},
	{sql.ErrInsertIntoNonNullableDefaultNullColumn, code{1364, "HY000"}},
	{sql.ErrInsertIntoMismatchValueCount, code{1136, "21S01"}},
	{sql.ErrDuplicateEntry, code{1062, "23000"}},
	{sql.ErrForeignKeyChildViolation, code{1452, "23000"}},
	{sql.ErrForeignKeyParentViolation, code{1451, "23000"}},
	{sql.ErrCheckConstraintViolated, code{3819, "HY000"}},
	{sql.ErrDuplicateCheckName, code{3822, "HY000"}},
	{sql.ErrIncompatibleDefaultType, code{1067, "42000"}}, // ahead of its causes
	{sql.ErrValueOutOfRange, code{1264, "22003"}},
	{types.ErrConvertToDecimalLimit, code{1264, "22003"}},
	{types.ErrConvertingToEnum, code{1265, "01000"}},
	{types.ErrConvertingToTime, code{1292, "22007"}},
	{types.ErrConvertingToTimeOutOfRange, code{1292, "22007"}},
	{sql.ErrTruncateReferencedFromForeignKey, code{1701, "42000"}},
	{types.ErrBadCharsetString, code{1366, "HY000"}},
	{types.ErrDataTruncatedForColumnAtRow, code{1265, "01000"}},
	{types.ErrLengthBeyondLimit, code{1406, "22001"}},
	{sql.ErrExpectedSingleRow, code{1242, "21000"}},
	{sql.ErrReadOnlyTransaction, code{1792, "25006"}},
	{sql.ErrDatabaseAccessDeniedForUser, code{1044, "42000"}},
	{sql.ErrTableAccessDeniedForUser, code{1142, "42000"}},
	{sql.ErrPrivilegeCheckFailed, code{1142, "42000"}},
	{sql.ErrUserCreationFailure, code{1396, "HY000"}},
	{sql.ErrUserDeletionFailure, code{1396, "HY000"}},
	{sql.ErrNullableSpatialIdx, code{1252, "42000"}},
	{sql.ErrBadSpatialIdxCol, code{1687, "42000"}},
	{sql.ErrSpatialTypeConversion, code{1416, "22003"}},
	{sql.ErrInvalidGISData, code{3037, "22023"}},
	{sql.ErrNotMatchingSRID, code{3643, "HY000"}},
	{sql.ErrNotMatchingSRIDWithColName, code{3643, "HY000"}},
	{sql.ErrNoSRID, code{3548, "SR001"}},
	{analyzererrors.ErrValidationGroupBy, code{1055, "42000"}},
	{analyzererrors.ErrValidationGroupByOrderBy, code{1055, "42000"}},
}

// unwrapRowError strips go-mysql-server's wrappers, which errors.Is cannot see
// through.
func unwrapRowError(err error) error {
	for {
		var insert sql.WrappedInsertError
		var conversion sql.WrappedTypeConversionError
		var kinded *kinds.Error
		switch {
		case errors.As(err, &insert):
			err = insert.Cause
		case errors.As(err, &conversion):
			err = conversion.Err
		case sql.ErrUnableSort.Is(err) && errors.As(err, &kinded) && kinded.Cause() != nil:
			err = kinded.Cause()
		default:
			return err
		}
	}
}

// ClientError gives an error the number, state and words that MySQL would.
func ClientError(err error) *mysql.SQLError {
	err = unwrapRowError(err)
	if coded := (*mysql.SQLError)(nil); errors.As(err, &coded) {
		return coded
	}
	for cause, worded := range retryErrors {
		if errors.Is(err, cause) {
			return worded
		}
	}
	for _, c := range storageCodes {
		if errors.Is(err, c.err) {
			return c.errorf("%s", err)
		}
	}
	if kinded := (*kinds.Error)(nil); errors.As(err, &kinded) {
		if duplicate := (sql.UniqueKeyError{}); errors.As(kinded.Cause(), &duplicate) {
			return code{1062, "23000"}.errorf("%s", duplicate.Error())
		}
		if coded := (*mysql.SQLError)(nil); !sql.ErrIncompatibleDefaultType.Is(err) && errors.As(kinded.Cause(), &coded) {
			return coded
		}
	}
	for _, c := range kindCodes {
		if c.kind.Is(err) {
			return c.errorf("%s", reword(c.kind, err.Error()))
		}
	}
	return sql.CastSQLError(err)
}
