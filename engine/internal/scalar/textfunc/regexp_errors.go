package textfunc

import "github.com/dolthub/vitess/go/mysql"

// longestPattern is in bytes. Compiling takes 500 for each, and cannot be stopped.
const longestPattern = 64 << 10

// These are the errors of regular expressions in either build.
var (
	errOutOfBounds = mysql.NewSQLError(3686, "HY000", "Index out of bounds in regular expression search.")
	errGroupName   = mysql.NewSQLError(3887, "HY000", "A capture group has an invalid name.")
	errPatternSize = mysql.NewSQLError(3700, "HY000", "Pattern exceeds limits on size or complexity.")
)
