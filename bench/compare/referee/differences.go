package referee

import (
	"regexp"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/answer"
)

// This is the list of MySQL 8's known differences from MariaDB 10.11. pkdb follows MySQL.
//
// Settings remove these:
//
//   - MariaDB has no utf8mb4_0900_ai_ci, and its default collation ignores trailing spaces.
//   - Its ONLY_FULL_GROUP_BY knows no functional dependence. The mode is off there, and
//     the families write only groupings that MySQL allows.
//   - Its GROUP_CONCAT is cut at 1 MiB, and MySQL's at 1 KiB.
//   - It cuts off the fraction digits that a time has no room for, and MySQL rounds them.
//
// The families stay clear of these:
//
//   - Its JSON is text. Documents are spelled as MySQL prints them, and never compared in SQL.
//   - It lets a subquery read the table that is being changed, which is error 1093 in MySQL.
//   - It lacks LATERAL, outer references in a derived table, WITH before UPDATE or DELETE,
//     a frame for a ranking function, the default of LAG and LEAD, and JSON's -> operators.
//   - An upsert that changes nothing may fire no AFTER UPDATE trigger. The triggers record only changes.
//   - Of three windows, it can compute one in the order of another.
//   - It misplaces a NULL in the ORDER BY of GROUP_CONCAT.
//   - IN, ALL and ANY overlook a NULL date or time that comes from a grouped subquery.
//   - A subquery's outer join ignores a condition on outer columns alone, an aggregate of the outer query
//     is NULL beside one over no rows, and a correlated IN overlooks a constant NULL in a UNION.
//   - BIT_OR and BIT_XOR over a frame keep a value that has left it.
//   - An upsert that computes NULL for a NULL counts as a change.
//   - UPDATE IGNORE fires the AFTER trigger of a row that it skips.
//   - A joined DELETE loses rows of the join to its own cascade.
//   - LOAD DATA gives a missing field 0, and not its default.
//
// The probes stay clear of these, by their subjects' traits:
//
//   - It compares a date or a time with any other type as a date or a time. MySQL compares it with
//     a number as a number, and refuses a constant that is no date.
//   - Its bit operators read a binary string as a number, and MySQL's work on the bytes. They round
//     a string and a double as they would a decimal, and take 32 bits of a shift's count.
//   - As an integer, a time loses its fraction, which MySQL rounds. In arithmetic it has another sign and scale.
//   - GREATEST and LEAST compare a number with a string as numbers, and MySQL as strings.
//   - A BIT comes out of MIN, MAX, NULLIF, UNION and a choice of text as digits. UNION pads a BINARY,
//     and gives a FLOAT among strings the digits of a double.
//   - Bytes that are no text become question marks, and in MySQL NULL. BINARY(n) counts characters.
//   - ROUND, TRUNCATE, FLOOR and CEIL of a time give a time, and in MySQL a number. ROUND of an integer may be a decimal.
//   - Its regular expressions take binary strings, which MySQL's refuse.
//   - Its JSON functions return text, keep the order of keys, and make strings of dates and bytes.
//   - It reads a YEAR as a date with no month, a BIT as a time's text, and an ENUM or a SET as an
//     integer, where MySQL has a double.
//   - A number too large for a time is the greatest time, and in MySQL NULL.
//   - A TIME has no date in EXTRACT and DATE_FORMAT, and stays a TIME when days are added. MySQL gives it today's.
//   - A string with a time added keeps its fraction digits, and in MySQL has six or none.
//   - UNIX_TIMESTAMP is NULL out of range, and in MySQL 0. TIME_TO_SEC keeps a fraction.
//   - FROM_UNIXTIME of a double has 39 fraction digits, and a variance of exact numbers only four more than they.
//   - IS_IPV4_COMPAT and IS_IPV4_MAPPED of NULL are 0, and so is the first of ::1.
//   - Where a path finds nothing, JSON_ARRAY_APPEND is NULL and JSON_CONTAINS is 0. $[last] finds only in an array.
//   - Of errors 1265 and 1366 for text in a DECIMAL or a DOUBLE, it often gives the other. A YEAR refuses a date.
//   - Where strings are padded, spliced or trimmed, any binary one makes the result binary, and in MySQL
//     only the first. Beside a number, it can garble a letter that is not ASCII. REPLACE may overlook a NULL.
//   - JSON_EXTRACT gives several paths in the document's order, and JSON's aggregates garble latin1.
//   - A parameter has the type of its value, and in MySQL the type that its place calls for.
//     The description of a result is not compared if there are parameters.
//
// It is sent another spelling of these:
//
//   - An upsert's row alias, which it lacks.
//   - A window over groups, which it can sort wrongly.
//   - A comparison with ALL or ANY, which it takes never to be NULL.
//   - A comparison of tuples, which it takes to be NULL if any part is, and so undoes an outer join.
//   - IN over INTERSECT or EXCEPT, where it counts a NULL that the operator has removed.
const (
	mariaDBCollation = "utf8mb4_uca1400_nopad_ai_ci"
	mySQLCollation   = "utf8mb4_0900_ai_ci"

	mariaDBMode = "STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION,TIME_ROUND_FRACTIONAL"

	groupConcatLength = "1048576"
)

var (
	greatestTime = regexp.MustCompile(`838:59:59\.\d+`)
	negativeZero = regexp.MustCompile(`^-0(\.0+)?$`)
)

// asMySQL corrects MariaDB's answer to a probe. Its greatest time has a fraction, and
// its decimal zero can have a sign. MySQL's have none.
func asMySQL(a answer.Answer) answer.Answer {
	for _, row := range a.Rows.Values {
		if a.Rows.Columns[0].Type == "DECIMAL" && negativeZero.MatchString(row[0].Text) {
			row[0].Text = row[0].Text[1:]
		}
		row[0].Text = greatestTime.ReplaceAllStringFunc(row[0].Text, func(text string) string {
			whole, fraction, _ := strings.Cut(text, ".")
			return whole + "." + strings.Repeat("0", len(fraction))
		})
	}
	return a
}
