// Package setting defines the system variables. go-mysql-server keeps them in package variables,
// so every engine in the process shares the definitions and the global values.
//
// go-mysql-server accepts any value for some 300 variables, and heeds a dozen. Here each is one of:
//
//  1. honoured, in variables.go;
//  2. inert, if no value of it could change a result;
//  3. fixed, which is the rest: it refuses any value but its default.
package setting

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/variables"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// inert has patterns of names. They tune memory, plans, logs and replication that pkdb lacks.
var inert = strings.Fields(`*_size *cache* *log* gtid_* optimizer_* session_track_* innodb_stats_* myisam_* temptable_* thread_* delay*
	big_tables concurrent_insert connect_timeout default_*storage_engine end_markers_in_json eq_range_index_dive_limit event_scheduler
	flush flush_time information_schema_stats_expiry long_query_time low_priority_updates max_error_count max_seeks_for_key
	max_*sort* net_buffer_length pseudo_* *_server_version server_id skip_parallel_replication
	sql_big_selects sql_buffer_result sql_warnings unique_checks`)

func isInert(name string) bool {
	return slices.ContainsFunc(inert, func(pattern string) bool {
		matches, _ := path.Match(pattern, name) // the patterns are well formed
		return matches
	})
}

// Define is to be called before any variable is used. The given ones are honoured too.
func Define(others ...sql.SystemVariable) {
	defining.Do(func() {
		variables.InitStatusVariables()
		for name, value := range defaults {
			revise(name, func(v *sql.MysqlSystemVariable) { v.Default = value })
		}
		for name := range sql.SystemVariables.GetAllGlobalVariables() {
			if check, ok := honoured[name]; ok && check != nil {
				revise(name, func(v *sql.MysqlSystemVariable) { v.NotifyChanged = checking(check) })
			} else if v, _, _ := sql.SystemVariables.GetGlobal(name); !ok && !isInert(name) && !v.IsReadOnly() {
				revise(name, fix)
			}
		}
		sql.SystemVariables.AddSystemVariables(append(own(), others...))
	})
}

var defining sync.Once

// revise also gives the variable its default.
func revise(name string, change func(*sql.MysqlSystemVariable)) {
	known, _, _ := sql.SystemVariables.GetGlobal(name)
	changed := *known.(*sql.MysqlSystemVariable)
	change(&changed)
	sql.SystemVariables.AddSystemVariables([]sql.SystemVariable{&changed})
}

// GlobalOnly returns the value of a variable that has none in a session. go-mysql-server would
// give the one that it had when the session began.
func GlobalOnly(name string) (value any, ok bool) {
	v, value, known := sql.SystemVariables.GetGlobal(name)
	return value, known && v.IsGlobalOnly()
}

// CheckHint fails for a variable that SET_VAR cannot set. It can those that MySQL's can, and pkdb's own.
func CheckHint(name string) error {
	v, _, known := sql.SystemVariables.GetGlobal(name)
	if !known {
		return mysql.NewSQLError(3128, "HY000", "Unresolved name '%.80s' for SET_VAR hint", name)
	}
	if v, ok := v.(*sql.MysqlSystemVariable); ok && v.SetVarHintApplies || strings.HasPrefix(name, "pkd_") {
		return nil
	}
	return mysql.NewSQLError(3637, "HY000", "Variable '%s' cannot be set using SET_VAR hint.", name)
}

// SetDefault changes both a variable's global value and what DEFAULT restores.
func SetDefault[T string | int64](name string, value T) {
	revise(name, func(v *sql.MysqlSystemVariable) { v.Default = value })
}

// ShowLimit makes a variable show one of pkdb's settings, which no statement can change.
func ShowLimit(name, setting string, value int64) {
	revise(name, func(v *sql.MysqlSystemVariable) {
		v.Default = value
		v.NotifyChanged = func(ctx *sql.Context, _ sql.SystemVariableScope, given sql.SystemVarValue) error {
			if ctx.Query() == "" || spell(v.Type, given.Val) == spell(v.Type, value) {
				return nil
			}
			return backend.Unsupported("changing " + name + " while it runs; start it with --" + setting)
		}
	})
}

func fix(v *sql.MysqlSystemVariable) {
	v.NotifyChanged = checking(func(value string) error {
		if only := spell(v.Type, v.Default); !strings.EqualFold(value, only) {
			return backend.Unsupported(fmt.Sprintf("any value of %s but '%s'", v.Name, only))
		}
		return nil
	})
}

func checking(check func(value string) error) func(*sql.Context, sql.SystemVariableScope, sql.SystemVarValue) error {
	return func(_ *sql.Context, _ sql.SystemVariableScope, v sql.SystemVarValue) error {
		return check(spell(v.Var.GetType(), v.Val))
	}
}

// spell returns a value as text, and NULL as nothing. It is called under the lock on all
// variables, and so cannot make the context that a type's SQL method wants.
func spell(typ sql.Type, value any) string {
	if converted, _, err := typ.Convert(context.Background(), value); err == nil && value != nil {
		value = converted
	}
	bits, isBits := value.(uint64)
	if set, isSet := typ.(sql.SetType); isSet && isBits {
		value, _ = set.BitsToString(bits) // which it has just converted
	}
	if value == nil {
		return ""
	}
	return fmt.Sprint(value)
}
