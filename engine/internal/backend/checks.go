package backend

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

func checkIndex(def *storage.Table, name string) int {
	return slices.IndexFunc(def.Checks, func(c storage.Check) bool { return strings.EqualFold(c.Name, name) })
}

// GetChecks implements sql.CheckTable.
func (t *Table) GetChecks(ctx *sql.Context) ([]sql.CheckDefinition, error) {
	var checks []sql.CheckDefinition
	for _, c := range t.latest(ctx).def.Checks {
		checks = append(checks, sql.CheckDefinition{Name: c.Name, CheckExpression: c.Expression, Enforced: c.Enforced})
	}
	return checks, nil
}

// CreateCheck implements sql.CheckAlterableTable.
func (t *Table) CreateCheck(ctx *sql.Context, check *sql.CheckDefinition) error {
	return t.alter(ctx, func(def *storage.Table) error {
		name := cmp.Or(check.Name, freeCheckName(def))
		if checkIndex(def, name) >= 0 {
			return sql.ErrDuplicateCheckName.New(name)
		}
		added := storage.Check{Name: name, Expression: check.CheckExpression, Enforced: check.Enforced}
		def.Checks = append(def.Checks, added)
		sessionOf(ctx).Statement.unverified = append(sessionOf(ctx).Statement.unverified, added)
		return nil
	})
}

func freeCheckName(def *storage.Table) string {
	for n := 1; ; n++ {
		if name := fmt.Sprintf("%s_chk_%d", def.Name, n); checkIndex(def, name) < 0 {
			return name
		}
	}
}

// EnforceCheck is ALTER CHECK.
func (t *Table) EnforceCheck(ctx *sql.Context, name string, enforced bool) error {
	return t.alter(ctx, func(def *storage.Table) error {
		i := checkIndex(def, name)
		if i < 0 {
			const erCheckNotFound = 3821
			return mysql.NewSQLError(erCheckNotFound, mysql.SSUnknownSQLState, "Check constraint '%s' is not found in the table.", name)
		}
		def.Checks[i].Enforced = enforced
		sessionOf(ctx).Statement.unverified = append(sessionOf(ctx).Statement.unverified, def.Checks[i])
		return nil
	})
}

// verifyChecks tests a table's rows by the checks that the statement has added, or whose
// columns it may have changed.
func (s *Session) verifyChecks(ctx *sql.Context, def *storage.Table) error {
	table := (&database{&Provider{Store: s.store}, def.Database}).open(ctx, def)
	for _, check := range def.Checks {
		if !check.Enforced || !slices.Contains(s.Statement.unverified, check) {
			continue
		}
		condition, err := s.Binder.Condition(ctx, table, check.Expression)
		if err == nil {
			err = table.eachRow(ctx, func(row sql.Row) error {
				holds, err := sql.EvaluateCondition(ctx, condition, row)
				if err == nil && sql.IsFalse(holds) {
					return sql.ErrCheckConstraintViolated.New(check.Name)
				}
				return err
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// DropCheck implements sql.CheckAlterableTable.
func (t *Table) DropCheck(ctx *sql.Context, name string) error {
	return t.alter(ctx, func(def *storage.Table) error {
		// Dropping a column asks once for each time that a check names it.
		if i := checkIndex(def, name); i >= 0 {
			def.Checks = slices.Delete(def.Checks, i, i+1)
		}
		return nil
	})
}
