package session

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// settings are the session variables that every statement consults, kept where
// that costs nothing.
type settings struct {
	autocommit, reusePlans, safeUpdates, realIsFloat bool
	reuseShapes                                      bool
	defaults                                         characteristics
	rowWait, tableWait                               time.Duration
	maxExecution                                     time.Duration
	mode                                             *sql.SqlMode
	spelling                                         spelling
	// clock is what SET timestamp has stopped it at, or else zero.
	clock time.Time
	Manner
}

// A Manner is what the variables ask of the connection.
type Manner struct {
	// Idle, Read and Write limit the waits for the client: for a command, within one, and to take a reply.
	Idle, Read, Write time.Duration
	// Results is the collation of the text that is sent. It is unspecified if each column keeps its own.
	Results sql.CollationID
}

// Manner returns the present one.
func (s *Session) Manner() *Manner { return &s.settings.Manner }

// Status returns the flags that end each reply.
func (s *Session) Status() (flags uint16) {
	const inReadOnlyTransaction, noBackslashEscapes = 0x2000, 0x200
	if s.settings.autocommit {
		flags |= mysql.ServerStatusAutocommit
	}
	if s.settings.spelling.plain {
		flags |= noBackslashEscapes
	}
	if s.InTransaction() {
		if flags |= mysql.ServerInTransaction; s.txn.readOnly {
			flags |= inReadOnlyTransaction
		}
	}
	return flags
}

// GetSessionVariable implements sql.Session.
func (s *Session) GetSessionVariable(ctx *sql.Context, name string) (any, error) {
	if strings.EqualFold(name, setting.Timestamp) {
		return float64(ctx.QueryTime().UnixMicro()) / 1e6, nil
	}
	if value, ok := setting.GlobalOnly(name); ok {
		return value, nil
	}
	return s.Session.GetSessionVariable(ctx, name)
}

// GetAllSessionVariables implements sql.Session.
func (s *Session) GetAllSessionVariables() map[string]any {
	all := s.Session.GetAllSessionVariables()
	for name := range all {
		if value, ok := setting.GlobalOnly(name); ok {
			all[name] = value
		}
	}
	return all
}

// SetSessionVariable implements sql.Session.
func (s *Session) SetSessionVariable(ctx *sql.Context, name string, value any) error {
	name = strings.ToLower(name)
	if err := s.assign(ctx, name, value); err != nil {
		return err
	}
	// Some drivers set autocommit around each transaction, and no plan depends on it.
	if name != setting.Autocommit {
		s.memory.forget()
	}
	s.readSettings(ctx)
	return nil
}

func (s *Session) assign(ctx *sql.Context, name string, value any) error {
	if zone, _ := value.(string); name == setting.TimeZone && strings.EqualFold(zone, setting.SystemZone) {
		value = setting.SystemZone
	}
	err := s.Session.SetSessionVariable(ctx, name, value)
	if alias, ok := setting.Aliases[name]; ok && err == nil {
		err = s.Session.SetSessionVariable(ctx, alias, value)
	}
	return err
}

func (s *Session) readSettings(ctx *sql.Context) {
	number := func(name string) int64 {
		v, _ := s.GetSessionVariable(ctx, name)
		converted, _, _ := types.Int64.Convert(ctx, v)
		n, _ := converted.(int64)
		return n
	}
	seconds := func(name string) time.Duration { return time.Duration(min(number(name), 1<<32)) * time.Second }
	text := func(name string) string {
		v, _ := s.GetSessionVariable(ctx, name)
		text, _ := v.(string)
		return text
	}
	isolation, mode := text(setting.Isolation), sql.LoadSqlMode(ctx)
	client, _ := sql.ParseCharacterSet(text("character_set_client")) // as it was when it was set
	s.settings = settings{
		autocommit:   number(setting.Autocommit) != 0,
		reusePlans:   number(setting.PlanCache) != 0,
		reuseShapes:  number(setting.ShapeCache) != 0,
		safeUpdates:  number("sql_safe_updates") != 0,
		realIsFloat:  mode.ModeEnabled("REAL_AS_FLOAT") || mode.ModeEnabled(sql.ANSI),
		defaults:     characteristics{repeatable: isolation == "REPEATABLE-READ", serializable: isolation == "SERIALIZABLE", readOnly: number(setting.ReadOnly) != 0},
		rowWait:      seconds(setting.RowWait),
		tableWait:    seconds("lock_wait_timeout"),
		maxExecution: time.Duration(min(number("max_execution_time"), 1<<32)) * time.Millisecond,
		mode:         mode,
		spelling:     spelling{client, mode.ModeEnabled("NO_BACKSLASH_ESCAPES"), sqltext.Lexer{AnsiQuotes: mode.AnsiQuotes()}},
		Manner:       Manner{Idle: seconds("wait_timeout"), Read: seconds("net_read_timeout"), Write: seconds("net_write_timeout")},
	}
	if results, err := sql.ParseCharacterSet(text("character_set_results")); err == nil && results != sql.CharacterSet_Unspecified {
		if s.settings.Results = s.GetCollation(); s.settings.Results.CharacterSet() != results {
			s.settings.Results = results.DefaultCollation()
		}
	}
	s.Numbering = backend.Numbering{Offset: uint64(number("auto_increment_offset")), Increment: uint64(number("auto_increment_increment"))}
	s.withoutNotes = number("sql_notes") == 0
	if stopped, _ := s.Session.GetSessionVariable(ctx, setting.Timestamp); stopped != float64(0) {
		s.settings.clock = time.UnixMicro(int64(math.Round(stopped.(float64) * 1e6)))
	}
}

// adopt sets the variables that follow from how the client has connected.
func (s *Session) adopt(client Client) error {
	var errs []error
	set := func(value any, names ...string) {
		for _, name := range names {
			errs = append(errs, s.Session.SetSessionVariable(s.idle, name, value))
		}
	}
	if client.Collation != sql.Collation_Unspecified {
		set(client.Collation.CharacterSet().Name(), "character_set_client", "character_set_connection", "character_set_results")
		set(client.Collation.Name(), "collation_connection")
	}
	switch {
	case client.Embedded: // which may take its time
		const year = 365 * 24 * 60 * 60
		set(int64(year), "wait_timeout", "net_read_timeout", "net_write_timeout")
	case client.Capabilities&clientInteractive != 0:
		idle, _ := s.GetSessionVariable(s.idle, "interactive_timeout")
		set(idle, "wait_timeout")
	}
	// The variable is shared by all engines in the process, and the limit is not.
	set(s.server.opts.MaxPacketBytes, "max_allowed_packet")
	s.readSettings(s.idle)
	return cmp.Or(errs...)
}

const clientInteractive = 1 << 10
