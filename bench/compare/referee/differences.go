package referee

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
