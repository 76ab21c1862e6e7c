package backend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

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
		name := check.Name
		for n := 1; check.Name == "" && (name == "" || checkIndex(def, name) >= 0); n++ {
			name = fmt.Sprintf("%s_chk_%d", def.Name, n)
		}
		if checkIndex(def, name) >= 0 {
			return sql.ErrDuplicateCheckName.New(name)
		}
		def.Checks = append(def.Checks, storage.Check{Name: name, Expression: check.CheckExpression, Enforced: check.Enforced})
		return nil
	})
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
