package backend

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// When go-mysql-server runs a write, it fires the triggers itself. This file lets it
// read them, and the procedures that they call. It defines neither.

var (
	_ sql.TriggerDatabase         = (*database)(nil)
	_ sql.StoredProcedureDatabase = (*database)(nil)
)

var errDefinedElsewhere = Unsupported("this way of defining a routine")

func (d *database) GetTriggers(ctx *sql.Context) ([]sql.TriggerDefinition, error) {
	return convertAll(d.def(ctx).Triggers, func(o storage.Object) sql.TriggerDefinition {
		return sql.TriggerDefinition{
			Name: o.Name, CreatedAt: o.Created, SqlMode: o.SQLMode,
			CreateStatement: "CREATE TRIGGER " + sqltext.QuoteName(o.Name) + " " + o.Timing + " " + o.Event +
				" ON " + sqltext.QuoteName(d.name) + "." + sqltext.QuoteName(o.Table) + " FOR EACH ROW " + o.Body,
		}
	}), nil
}

func (*database) CreateTrigger(*sql.Context, sql.TriggerDefinition) error { return errDefinedElsewhere }

// DropTrigger follows DropTable, which has dropped the table's triggers.
func (*database) DropTrigger(*sql.Context, string) error { return nil }

func asProcedure(o storage.Object) sql.StoredProcedureDetails {
	return sql.StoredProcedureDetails{Name: o.Name, CreateStatement: o.Statement, SqlMode: o.SQLMode}
}

func (d *database) GetStoredProcedure(ctx *sql.Context, name string) (sql.StoredProcedureDetails, bool, error) {
	procedures := d.def(ctx).Procedures
	if i := objectIndex(procedures, name); i >= 0 {
		return asProcedure(procedures[i]), true, nil
	}
	return sql.StoredProcedureDetails{}, false, nil
}

func (d *database) GetStoredProcedures(ctx *sql.Context) ([]sql.StoredProcedureDetails, error) {
	return convertAll(d.def(ctx).Procedures, asProcedure), nil
}

func (*database) SaveStoredProcedure(*sql.Context, sql.StoredProcedureDetails) error {
	return errDefinedElsewhere
}

func (*database) DropStoredProcedure(*sql.Context, string) error { return errDefinedElsewhere }
