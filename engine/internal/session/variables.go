package session

import (
	"math"
	"strings"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/go-mysql-server/sql/variables"
	vitesslog "github.com/dolthub/vitess/go/vt/log"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// Version is what the handshake, VERSION() and @@version say. Clients choose
// their SQL by the number, so that is the MySQL release whose behaviour we follow.
const Version = "8.0.33-pkdb"

const (
	varAutocommit    = "autocommit"
	varIsolation     = "transaction_isolation"
	varReadOnly      = "transaction_read_only"
	varRowLockWait   = "innodb_lock_wait_timeout"
	varTableLockWait = "lock_wait_timeout"
	varMaxExecution  = "max_execution_time"
	varPlanCache     = "pkd_plan_cache"
	varTimeZone      = "time_zone"
	varTimestamp     = "timestamp"

	repeatableRead = "REPEATABLE-READ"
	serializable   = "SERIALIZABLE"
	systemZone     = "SYSTEM"
)

// aliases pairs the variables that have an older name.
var aliases = map[string]string{
	varIsolation: "tx_isolation", "tx_isolation": varIsolation,
	varReadOnly: "tx_read_only", "tx_read_only": varReadOnly,
}

var errSerializable = backend.Unsupported("SERIALIZABLE; use REPEATABLE READ, and SELECT ... FOR UPDATE on the rows that must not change")

// prepareProcess adjusts what go-mysql-server and vitess keep in package
// variables, which every engine in the process therefore shares.
var prepareProcess = sync.OnceFunc(func() {
	variables.InitStatusVariables()
	sql.SystemVariables.AddSystemVariables([]sql.SystemVariable{
		pushdown.Variable(),
		planner.Variable(),
		&sql.MysqlSystemVariable{
			Name: varPlanCache, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
			Type: types.NewSystemBoolType(varPlanCache), Default: int8(1),
		},
		&sql.MysqlSystemVariable{
			Name: varTimeZone, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true, SetVarHintApplies: true,
			Type: types.NewSystemStringType(varTimeZone), Default: systemZone, NotifyChanged: checkZone,
		},
		&sql.MysqlSystemVariable{
			Name: varTimestamp, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Session), Dynamic: true,
			Type: types.NewSystemDoubleType(varTimestamp, 0, math.MaxInt32), Default: float64(0),
		},
		isolationVariable(varIsolation),
		isolationVariable(aliases[varIsolation]),
		&sql.MysqlSystemVariable{
			Name: varRowLockWait, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
			Type: types.NewSystemIntType(varRowLockWait, 1, 1<<30, false), Default: int64(50),
		},
	})
	collation := backend.DefaultCollation.Name()
	for name, value := range map[string]any{
		"version": Version, "version_comment": "pkdb",
		"collation_server": collation, "collation_connection": collation, "collation_database": collation,
		sql.SqlModeSessionVar: "ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION,NO_ZERO_DATE,NO_ZERO_IN_DATE,ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES", "lc_time_names": "en_US",
		"local_infile": int8(1), "cte_max_recursion_depth": int64(10001),
	} {
		setDefault(name, value)
	}

	// vitess logs to standard error whenever a client goes away.
	vitesslog.Info, vitesslog.Warning, vitesslog.Error = func(...any) {}, func(...any) {}, func(...any) {}
	quiet := func(string, ...any) {}
	vitesslog.Infof, vitesslog.Warningf, vitesslog.Errorf = quiet, quiet, quiet
})

// setDefault changes both a variable's value and what DEFAULT restores.
func setDefault(name string, value any) {
	known, _, _ := sql.SystemVariables.GetGlobal(name)
	changed := *known.(*sql.MysqlSystemVariable)
	changed.Default = value
	sql.SystemVariables.AddSystemVariables([]sql.SystemVariable{&changed})
}

func isolationVariable(name string) sql.SystemVariable {
	return &sql.MysqlSystemVariable{
		Name: name, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Both), Dynamic: true,
		Type:    types.NewSystemEnumType(name, "READ-UNCOMMITTED", "READ-COMMITTED", repeatableRead, serializable),
		Default: repeatableRead,
		NotifyChanged: func(_ *sql.Context, _ sql.SystemVariableScope, v sql.SystemVarValue) error {
			if v.Val == serializable {
				return errSerializable
			}
			return nil
		},
	}
}

// checkZone refuses what go-mysql-server would accept: Go's own names for zones, and
// SYSTEM in any case, though it knows it only in capitals.
func checkZone(_ *sql.Context, _ sql.SystemVariableScope, v sql.SystemVarValue) error {
	name, _ := v.Val.(string)
	if _, known := zone.Named(name); !known || name != systemZone && strings.EqualFold(name, systemZone) {
		return sql.ErrInvalidTimeZone.New(name)
	}
	return nil
}

// settings are the session variables that every statement consults, kept where
// that costs nothing.
type settings struct {
	autocommit         bool
	reusePlans         bool
	defaults           characteristics
	rowWait, tableWait time.Duration
	maxExecution       time.Duration
	mode               *sql.SqlMode
	// clock is what SET timestamp has stopped it at, or else zero.
	clock time.Time
}

// GetSessionVariable implements sql.Session.
func (s *Session) GetSessionVariable(ctx *sql.Context, name string) (any, error) {
	if strings.EqualFold(name, varTimestamp) {
		return float64(ctx.QueryTime().UnixMicro()) / 1e6, nil
	}
	return s.Session.GetSessionVariable(ctx, name)
}

// SetSessionVariable implements sql.Session.
func (s *Session) SetSessionVariable(ctx *sql.Context, name string, value any) error {
	if zone, _ := value.(string); strings.EqualFold(name, varTimeZone) && strings.EqualFold(zone, systemZone) {
		value = systemZone
	}
	if err := s.Session.SetSessionVariable(ctx, name, value); err != nil {
		return err
	}
	if alias, ok := aliases[strings.ToLower(name)]; ok {
		if err := s.Session.SetSessionVariable(ctx, alias, value); err != nil {
			return err
		}
	}
	// Some drivers set autocommit around each transaction, and no plan depends on it.
	if !strings.EqualFold(name, varAutocommit) {
		s.memory.forget()
	}
	s.readSettings(ctx)
	return nil
}

func (s *Session) readSettings(ctx *sql.Context) {
	number := func(name string) int64 {
		v, _ := s.GetSessionVariable(ctx, name)
		converted, _, _ := types.Int64.Convert(ctx, v)
		n, _ := converted.(int64)
		return n
	}
	isolation, _ := s.GetSessionVariable(ctx, varIsolation)
	s.settings = settings{
		autocommit:   number(varAutocommit) != 0,
		reusePlans:   number(varPlanCache) != 0,
		defaults:     characteristics{repeatable: isolation == repeatableRead, readOnly: number(varReadOnly) != 0},
		rowWait:      time.Duration(number(varRowLockWait)) * time.Second,
		tableWait:    time.Duration(number(varTableLockWait)) * time.Second,
		maxExecution: time.Duration(min(number(varMaxExecution), 1<<32)) * time.Millisecond,
		mode:         sql.LoadSqlMode(ctx),
	}
	if seconds, _ := s.Session.GetSessionVariable(ctx, varTimestamp); seconds != float64(0) {
		s.settings.clock = time.UnixMicro(int64(math.Round(seconds.(float64) * 1e6)))
	}
}
