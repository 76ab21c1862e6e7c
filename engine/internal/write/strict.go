package write

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// Warnings is what a write needs of its session.
type Warnings interface {
	// Warned returns the warnings so far, oldest first, without copying them.
	Warned() []*sql.Warning
}

// escalate makes an error of a warning that strict mode does not allow about a value that
// is to be stored.
func escalate(ctx *sql.Context, warnings []*sql.Warning) error {
	const erDivisionByZero = 1365
	for _, w := range warnings {
		switch {
		case w.Code == erDivisionByZero && sql.LoadSqlMode(ctx).ModeEnabled("ERROR_FOR_DIVISION_BY_ZERO"):
			return mysql.NewSQLError(w.Code, "22012", "%s", w.Message)
		case w.Code == mysql.ERTruncatedWrongValue:
			return mysql.NewSQLError(w.Code, "22007", "%s", w.Message)
		}
	}
	return nil
}
