package textfunc

import "github.com/dolthub/vitess/go/mysql"

// These are the errors of regular expressions in either build.
var (
	errOutOfBounds = mysql.NewSQLError(3686, "HY000", "Index out of bounds in regular expression search.")
	errGroupName   = mysql.NewSQLError(3887, "HY000", "A capture group has an invalid name.")
)
