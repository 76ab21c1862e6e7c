package referee

import (
	"regexp"
	"slices"

	"github.com/pkdb/pkdb/bench/compare/probe"
)

// peerFaults match the probes on which MySQL 8.0.33 contradicts itself, and MariaDB is no
// guide. pkdb gives the answer that follows from their other ones.
var peerFaults = []*regexp.Regexp{
	// As a time, MySQL takes the greatest BIGINT UNSIGNED for -1, and any other that is too large for NULL.
	regexp.MustCompile(`(TIME|HOUR|MINUTE|SECOND).*18446744073709551615|18446744073709551615.*TIME`),
	// In a document, it keeps only five bits of a TIME's hours.
	regexp.MustCompile(`(JSON|MEMBER OF).*838:59:59|838:59:59.*(JSON|MEMBER OF)`),
	// Beside a subquery, both take an ENUM, a SET or a BIT for text, though = takes it for a number.
	regexp.MustCompile(`IN \(SELECT .*(ENUM|SET|BIT)\(`),
	// With DISTINCT, both lose digits of a date or of a literal such as 0x41, and print a BIT's.
	regexp.MustCompile(`(SUM|AVG)\(DISTINCT (0x|b'|.*(DATETIME\(|TIMESTAMP'))|(GROUP_CONCAT\(DISTINCT |ANY_VALUE\()bit_`),
	// In a list, MySQL may take a document for a number, and a TIME for text if any item is no time.
	regexp.MustCompile(`IN \(.*JSON '|time6?_\d* (NOT )?IN \(|IN \(.*TIME(\(6\))? ?'`),
	// In a row, a constant of two digits is no year to it.
	regexp.MustCompile(`^\(\(.*YEAR`),
	// A date without a month is in week 613566757, or near it.
	regexp.MustCompile(`(WEEK FROM |DATE_FORMAT\(.*%U).*(0\.\d|e-7|\b0\b|00:00:0)`),
	// It measures INSERT's position against the bytes of a text, and reads a BLOB as latin1 for a pattern.
	regexp.MustCompile(`^INSERT\(.*[^ -~]|^\(?REGEXP.*BLOB`),
}

func isPeersFault(p probe.Probe) bool {
	text := p.String()
	return slices.ContainsFunc(peerFaults, func(fault *regexp.Regexp) bool { return fault.MatchString(text) })
}
