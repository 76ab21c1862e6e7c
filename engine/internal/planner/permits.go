package planner

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// A query needs SELECT on each table and view that it names. A write needs its own privilege on
// what it names, and on each view and table behind that, and SELECT only if it reads a column.

// permitOn returns the session's on a name in the statement, or in a view that is being bound.
func (b *binder) permitOn(name sqlparser.TableName) backend.Permit {
	in := cmp.Or(name.DbQualifier.String(), b.ctx.GetCurrentDatabase())
	if in == "" {
		b.check(sql.ErrNoDatabaseSelected.New())
	}
	return backend.PermitOn(b.ctx, in, name.Name.String())
}

// reads checks the right to read a column, if that has been put off.
func (b *binder) reads(c *column) {
	if c.table == nil || c.table.unread == nil {
		return
	}
	if denial, ok := errors.AsType[*mysql.SQLError](c.table.unread(sql.PrivilegeType_Select)); ok {
		const erColumnDenied = 1143
		b.refuse(erColumnDenied, denial.State, "%s", strings.Replace(denial.Message, " for table ", " for column '"+c.name+"' in table ", 1))
	}
	c.table.unread = nil
}

// writes checks the right to change a source.
func (b *binder) writes(source *placed, privileges ...sql.PrivilegeType) {
	for _, permit := range slices.Backward(source.permits) {
		for _, privilege := range privileges {
			b.check(permit(privilege))
		}
	}
}

// insertNeeds returns those of an INSERT or a LOAD DATA.
func insertNeeds(replaces, updates bool) []sql.PrivilegeType {
	switch {
	case replaces:
		return []sql.PrivilegeType{sql.PrivilegeType_Insert, sql.PrivilegeType_Delete}
	case updates:
		return []sql.PrivilegeType{sql.PrivilegeType_Insert, sql.PrivilegeType_Update}
	}
	return []sql.PrivilegeType{sql.PrivilegeType_Insert}
}

// isDenial reports whether an error is for want of a privilege.
func isDenial(err error) bool {
	denial, ok := errors.AsType[*mysql.SQLError](err)
	return ok && slices.Contains([]int{1044, 1142, 1143, 1370}, denial.Num)
}
