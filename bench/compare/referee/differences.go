package referee

// This is the list of MySQL 8's known differences from MariaDB 10.11. pkdb follows MySQL.
//
// Settings remove these:
//
//  1. MariaDB has no utf8mb4_0900_ai_ci, and its default collation ignores trailing spaces.
//  2. Its ONLY_FULL_GROUP_BY knows no functional dependence. The mode is off there, and
//     the families write only groupings that MySQL allows.
//  3. Its GROUP_CONCAT is cut at 1 MiB, and MySQL's at 1 KiB.
//
// The families stay clear of these:
//
//  4. Its JSON is text. Documents are spelled as MySQL prints them, and never compared.
//  5. It lets a subquery read the table that is being changed, which is error 1093 in MySQL.
//  6. It lacks LATERAL, outer references in a derived table, WITH before UPDATE or DELETE,
//     the default of LAG and LEAD, and JSON's -> operators.
//  7. An upsert that changes nothing fires no AFTER UPDATE trigger there. The audit
//     triggers record only changes.
//  8. It refuses a frame on a window that a ranking function uses, which MySQL ignores.
//  9. Of three windows, it can compute one in the order of another. A query has at most two.
//  10. It misplaces a NULL in the ORDER BY of GROUP_CONCAT.
//
// It is sent another spelling of these:
//
//  11. An upsert's row alias, which it lacks.
//  12. A window over groups, for which it can sort wrongly whatever its switches.
//  13. A comparison with ALL or ANY, which it takes never to be NULL unless it is inside NULLIF.
//  14. IN over INTERSECT or EXCEPT, where it counts a NULL that the operator has removed.
const (
	mariaDBCollation = "utf8mb4_uca1400_nopad_ai_ci"
	mySQLCollation   = "utf8mb4_0900_ai_ci"

	mariaDBMode = "STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION"

	groupConcatLength = "1048576"
)
