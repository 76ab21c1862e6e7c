package backend

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql"
)

// A database has no events and takes none. It says so through sql.EventDatabase,
// without which every query of information_schema.events would fail.
var _ sql.EventDatabase = (*database)(nil)

var errEvents = Unsupported("events; run the statement from a scheduler such as cron")

func (*database) GetEvent(*sql.Context, string) (sql.EventDefinition, bool, error) {
	return sql.EventDefinition{}, false, nil
}

func (*database) GetEvents(*sql.Context) ([]sql.EventDefinition, any, error) { return nil, nil, nil }
func (*database) NeedsToReloadEvents(*sql.Context, any) (bool, error)        { return false, nil }
func (*database) DropEvent(_ *sql.Context, name string) error {
	return sql.ErrEventDoesNotExist.New(name)
}
func (*database) SaveEvent(*sql.Context, sql.EventDefinition) (bool, error) { return false, errEvents }
func (*database) UpdateLastExecuted(*sql.Context, string, time.Time) error  { return errEvents }

func (*database) UpdateEvent(*sql.Context, string, sql.EventDefinition) (bool, error) {
	return false, errEvents
}
