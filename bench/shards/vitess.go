package main

import (
	"errors"
	"regexp"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// This file has all that the comparison excuses. None of it depends on what server the shards are.

const (
	panicked = "vtgate panics, and closes the connection"
	garbled  = "vtgate garbles a prepared statement, and answers it as text"
)

var gist = regexp.MustCompile(`(VT\d{5}: )?[a-zA-Z][a-zA-Z ,:]+`)

// refusal returns the gist of an error that is vtgate's own, and not a shard's.
func refusal(err error) string {
	if coded, ok := errors.AsType[*mysql.MySQLError](err); ok && !strings.Contains(coded.Message, "vttablet: ") {
		reason, _, _ := strings.Cut(gist.FindString(coded.Message), ", not supported")
		return strings.TrimRight(reason, " :")
	}
	return ""
}

// isGarbled recognises a wrong count of placeholders, or a row that does not fit its columns.
func isGarbled(err error) bool {
	return errors.Is(err, mysql.ErrMalformPkt) || err != nil && strings.HasPrefix(err.Error(), "sql: expected ")
}

// isAboutAValue recognises the errors that a row causes, if a plan evaluates it. vtgate reorders
// conditions, and has a shard work on rows that a join will drop.
func isAboutAValue(err error) bool {
	coded, ok := errors.AsType[*mysql.MySQLError](err)
	return ok && (coded.Number/1000 == 3 || coded.Number == 1690 || coded.Number == 1264 || coded.Number == 1210)
}

// misplanned matches what vtgate answers wrongly, as its VEXPLAIN PLAN shows:
//
//   - A table that is whole on every shard, with a LEFT JOIN to one that is not: each shard adds a row of NULLs.
//     If neither is whole, vtgate evaluates the expressions on the second by its own, less exact, functions.
//   - A derived UNION under ORDER BY and LIMIT: the shards get the LIMIT, and not the order.
//   - A UNION ALL with a table that is whole on every shard: each shard adds its rows.
var misplanned = regexp.MustCompile(` o\d+ LEFT JOIN t\d| UNION .*\) v ORDER BY .* LIMIT| UNION ALL .* FROM o\d`)
