package referee

import (
	"regexp"
	"strings"
)

// oddities match the probes on which pkdb is known to agree with neither peer, since MySQL 8.0.33
// contradicts itself there, and MariaDB is no guide. pkdb gives what follows from their other answers.
var oddities = compileAll(
	// As a time, MySQL takes the greatest BIGINT UNSIGNED for -1, and any other that is too large for NULL.
	`(TIME|HOUR|MINUTE|SECOND).*18446744073709551615|18446744073709551615.*TIME`,
	// FIELD takes 2⁶³ for -2⁶³.
	`^FIELD\(.*-9223372036854775808`,
	// In a document, MySQL keeps only five bits of a TIME's hours.
	`(JSON|MEMBER OF).*838:59:59|838:59:59.*(JSON|MEMBER OF)`,
	// Beside a subquery, both take an ENUM, a SET, a BIT or a literal such as 0x41 otherwise than = does.
	`IN \(SELECT .*((ENUM|SET|BIT)\(|b'|0x)|^\((b'|0x).*IN \(SELECT`,
	// With DISTINCT, both lose digits of a date, of PI() or of a literal such as 0x41.
	`(SUM|AVG)\(DISTINCT (0x|b'|PI|.*(DATETIME\(|TIMESTAMP'))`,
	// They send a BIT's digits, and describe them as a BIT or as bytes.
	`(GROUP_CONCAT\(DISTINCT |ANY_VALUE\(|GREATEST\(|LEAST\(|(COALESCE|IFNULL)\((NULL, )?)bit_`,
	// They force a YEAR into the TINYINT UNSIGNED beside it.
	`(UNION|GREATEST|LEAST|IFNULL|COALESCE|IF\(|CASE).*(utiny_.*year_|year_.*utiny_)|(utiny_.*UNION.*year_|year_.*UNION.*utiny_)`,
	// MySQL takes a TIME for this year in some writes and comparisons, and for a number in others.
	`year_.*(TIME ?'|TIME\(6\) '|time6?_)|(TIME ?'|time6?_).*year_|year_ (NOT )?IN \(.*TIMESTAMP`,
	// In a set operation, PI() has 8 characters or all its digits, as the other operand has it.
	`PI\(\).*(UNION|INTERSECT|EXCEPT)|(UNION|INTERSECT|EXCEPT).*PI\(\)`,
	// Beside a BLOB, they send the UTF-8 of a latin1 text, though its HEX is that of latin1.
	`(COALESCE|IFNULL|IF\(|CASE).*(latin_.*blob_|blob_.*latin_)`,
	// MySQL reads a time of day after a T as minutes and seconds, and a tiny number as the time 0 if it is sought in an index.
	`TIME_TO_SEC.*T10:30|WHERE time_ .*(1e-7|0\.0000000001)`,
	// Beside a TIME, the digits of a date and time are its time of day to them, though not in arithmetic.
	`(?i)time.*20240131103000|20240131103000.*time|TIME'.* BETWEEN (ts|dt)`,
	// The text of a time has the connection's collation, but two of them are compared in latin1's.
	`^STRCMP\((time|date).*, (time|date)`,
	// They have two numbers for a character that a column's set lacks.
	`^REPLACE\(latin_.*😀`,
	// In a list, MySQL may take a document for a number, and a TIME for text if any item is no time.
	`IN \(.*JSON '|time6?_\d* (NOT )?IN \(|IN \(.*TIME(\(6\))? ?'`,
	// In rows, a constant of two digits is no year to them, and the first row's collation is that of all.
	`^\(\(.*YEAR|^\(\(.* IN \(\(.*(COLLATE|CHARACTER SET)`,
	// A UNION pads a BINARY to the display width of a number beside it.
	`UNION ALL .* BINARY\(4\)`,
	// They compute with days that do not exist: one without a month is in week 613566757.
	`(WEEK FROM |DATE_FORMAT\(.*%U).*(0\.\d|e-7|\b0(e0)?\b|00:00:0)|^DATE_FORMAT\(0(e0|\.00)?,|^STR_TO_DATE\(.*2023-02-30|^TIMESTAMP\(.*(100:00:00|00:00:01\.5)`,
	// MySQL measures INSERT's position against the bytes of a text, and reads a BLOB as latin1 for a pattern.
	`^INSERT\(.*[^ -~]|^\(?REGEXP.*BLOB`,
	// A sum of exact numbers that cancel is 0.00 to them as a result, and 0 when it is stored as text.
	`dec_\d \+ tiny_.*; SELECT (str|chr|pad|cs|mb3|latin|txt|bin|vbin|blob)_ .* 1\.00; .* -1`,
	// These miss the nearest double by a bit or more: glibc's power, and what a DOUBLE(8,2) stores.
	`^POW(ER)?\(.*(1700000000|1970-01-02|9999-12-31)|SELECT fdbl_ FROM.*parameters`,
)

func compileAll(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(strings.Join(patterns, "|"))
}
