package write

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/exec"
)

// Warnings is what a write needs of its session.
type Warnings interface {
	// Warned returns the warnings so far, oldest first, without copying them.
	Warned() []*sql.Warning
}

// A watch looks at the warnings that have come since it was set.
type watch struct {
	ctx *sql.Context
	// session is nil if the write is lenient.
	session Warnings
	seen    int
}

func (m Manner) watch(ctx *sql.Context) watch {
	if m.Lenient {
		return watch{}
	}
	session := ctx.Session.(Warnings)
	return watch{ctx, session, len(session.Warned())}
}

// objection makes an error of a warning that strict mode does not allow in a write.
func (w watch) objection() error {
	const erDivisionByZero, erJSONCast, erLogarithm, erDateOverflow, erWrongString = 1365, 3156, 3020, 1441, 1411
	if w.session == nil {
		return nil
	}
	warned := w.session.Warned()
	for _, warning := range warned[min(w.seen, len(warned)):] {
		state := map[int]string{
			erDivisionByZero: "22012", mysql.ERTruncatedWrongValue: "22007", erJSONCast: "22018",
			erLogarithm: "2201E", erDateOverflow: "22008", erWrongString: "HY000",
		}[warning.Code]
		if state != "" && (warning.Code != erDivisionByZero || sql.LoadSqlMode(w.ctx).ModeEnabled("ERROR_FOR_DIVISION_BY_ZERO")) {
			return mysql.NewSQLError(warning.Code, state, "%s", warning.Message)
		}
	}
	return nil
}

// each is exec.Each for the query of a write. Strict mode holds there too, so that
// DELETE ... WHERE name = 0 is an error, and does not take every name for 0.
func (m Manner) each(ctx *sql.Context, input exec.Node, use func(sql.Row) error) error {
	watch := m.watch(ctx)
	err := exec.Each(ctx, input, nil, func(row sql.Row) error {
		if err := watch.objection(); err != nil {
			return err
		}
		defer func() { watch = m.watch(ctx) }()
		return use(row)
	})
	return cmp.Or(err, watch.objection())
}
