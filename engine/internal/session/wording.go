package session

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	kinds "gopkg.in/src-d/go-errors.v1"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// wordings has MySQL's, which applications match on. $1 is the first thing that go-mysql-server's names.
var wordings = map[*kinds.Kind]string{
	sql.ErrSyntaxError:                       "You have an error in your SQL syntax; $1",
	sql.ErrColumnNotFound:                    "Unknown column '$1' in 'field list'",
	sql.ErrTableColumnNotFound:               "Unknown column '$2' in '$1'",
	sql.ErrAmbiguousColumnName:               "Column '$1' in field list is ambiguous",
	sql.ErrDuplicateAliasOrTable:             "Not unique table/alias: '$1'",
	sql.ErrColumnExists:                      "Duplicate column name '$1'",
	sql.ErrDuplicateColumn:                   "Duplicate column name '$1'",
	sql.ErrIndexNotFound:                     "Can't DROP '$1'; check that column/key exists",
	sql.ErrCantDropFieldOrKey:                "Can't DROP '$1'; check that column/key exists",
	sql.ErrKeyColumnDoesNotExist:             "Key column '$1' doesn't exist in table",
	sql.ErrTableNotFound:                     "Table '$1' doesn't exist",
	sql.ErrTableAlreadyExists:                "Table '$1' already exists",
	sql.ErrExistingView:                      "Table '$2' already exists",
	sql.ErrViewDoesNotExist:                  "Unknown table '$1.$2'",
	sql.ErrExpectedTableFoundView:            "'$1' is not BASE TABLE",
	sql.ErrNoDatabaseSelected:                "No database selected",
	sql.ErrDatabaseNotFound:                  "Unknown database '$1'",
	sql.ErrDatabaseExists:                    "Can't create database '$1'; database exists",
	sql.ErrFunctionNotFound:                  "FUNCTION $1 does not exist",
	sql.ErrStoredProcedureDoesNotExist:       "PROCEDURE $1 does not exist",
	sql.ErrStoredProcedureAlreadyExists:      "PROCEDURE $1 already exists",
	sql.ErrTriggerDoesNotExist:               "Trigger does not exist",
	sql.ErrInsertIntoNonNullableProvidedNull: "Column '$1' cannot be null",
	sql.ErrInsertIntoMismatchValueCount:      "Column count doesn't match value count at row 1",
	sql.ErrCheckConstraintViolated:           "Check constraint '$1' is violated.",
	sql.ErrExpectedSingleRow:                 "Subquery returns more than 1 row",
	sql.ErrReadOnlyTransaction:               "Cannot execute statement in a READ ONLY transaction.",
}

var verb = regexp.MustCompile(`%[a-z]`)

// patterns match the messages of those kinds, and of violated foreign keys.
var patterns = sync.OnceValue(func() map[*kinds.Kind]*regexp.Regexp {
	all := map[*kinds.Kind]*regexp.Regexp{}
	for _, kind := range append(slices.Collect(maps.Keys(wordings)), sql.ErrForeignKeyChildViolation, sql.ErrForeignKeyParentViolation) {
		all[kind] = regexp.MustCompile("(?s)^" + verb.ReplaceAllStringFunc(regexp.QuoteMeta(kind.Message), func(v string) string {
			if v == "%q" {
				return `"(.*?)"`
			}
			return "(.*?)"
		}) + "(?:, maybe you mean .*)?$")
	}
	return all
})

func reword(kind *kinds.Kind, message string) string {
	if kind == sql.ErrSyntaxError {
		message = strings.TrimLeft(strings.TrimPrefix(message, "syntax error"), ": ")
	}
	if wording, ok := wordings[kind]; ok {
		return patterns()[kind].ReplaceAllString(message, wording)
	}
	return message
}

// Word is ClientError, with the names that only the session knows.
func (s *Session) Word(err error) *mysql.SQLError {
	coded := ClientError(err)
	if name, ok := strings.CutPrefix(coded.Message, "Table '"); ok && coded.Num == mysql.ERNoSuchTable && !strings.Contains(name, ".") {
		return code{coded.Num, coded.State}.errorf("Table '%s.%s", s.GetCurrentDatabase(), name)
	}
	for kind, start := range map[*kinds.Kind]string{
		sql.ErrForeignKeyChildViolation:  "Cannot add or update a child row",
		sql.ErrForeignKeyParentViolation: "Cannot delete or update a parent row",
	} {
		if names := patterns()[kind].FindStringSubmatch(coded.Message); names != nil {
			return code{coded.Num, coded.State}.errorf("%s: a foreign key constraint fails (%s)", start, s.describeKey(names[2], names[1]))
		}
	}
	return coded
}

func (s *Session) describeKey(table, name string) string {
	quoted := func(names []string) string {
		return "(`" + strings.Join(names, "`, `") + "`)"
	}
	described := sqltext.QuoteName(table) + ", CONSTRAINT " + sqltext.QuoteName(name)
	isIt := func(key storage.ForeignKey) bool { return strings.EqualFold(key.Name, name) }
	var child *storage.Table
	for t := range s.Catalog().AllTables() {
		if strings.EqualFold(t.Name, table) && slices.ContainsFunc(t.ForeignKeys, isIt) && (child == nil || strings.EqualFold(t.Database, s.GetCurrentDatabase())) {
			child = t
		}
	}
	if child == nil {
		return described
	}
	key := child.ForeignKeys[slices.IndexFunc(child.ForeignKeys, isIt)]
	described = fmt.Sprintf("%s.%s FOREIGN KEY %s REFERENCES %s %s", sqltext.QuoteName(child.Database), described,
		quoted(key.Columns), sqltext.QuoteName(key.ParentTable), quoted(key.ParentColumns))
	for _, rule := range [...][2]string{{"DELETE", key.OnDelete}, {"UPDATE", key.OnUpdate}} {
		if action := sql.ForeignKeyReferentialAction(rule[1]); action != "" && action != sql.ForeignKeyReferentialAction_DefaultAction && action != sql.ForeignKeyReferentialAction_NoAction {
			described += " ON " + rule[0] + " " + rule[1]
		}
	}
	return described
}
