package setting

import (
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

// Version is what the handshake, VERSION() and @@version say. Clients choose
// their SQL by the number, so that is the MySQL release whose behaviour we follow.
const Version = "8.0.33-pkdb"

// The names of some variables.
const (
	Autocommit = "autocommit"
	Isolation  = "transaction_isolation"
	ReadOnly   = "transaction_read_only"
	RowWait    = "innodb_lock_wait_timeout"
	PlanCache  = "pkd_plan_cache"
	ShapeCache = "pkd_shape_cache"
	TimeZone   = "time_zone"
	Timestamp  = "timestamp"
)

// PageSize is the value of innodb_page_size, which is the unit of the sizes in InnoDB's statistics.
const PageSize = 16 << 10

// SystemZone is the value of TimeZone that go-mysql-server knows only in capitals.
const SystemZone = "SYSTEM"

// Aliases pairs the variables that have an older name.
var Aliases = map[string]string{Isolation: "tx_isolation", "tx_isolation": Isolation, ReadOnly: "tx_read_only", "tx_read_only": ReadOnly}

// defaults are those in which go-mysql-server differs from MySQL 8, or from what pkdb does.
var defaults = map[string]any{
	"version": Version, "version_comment": "pkdb", "protocol_version": int64(10),
	"collation_server": backend.DefaultCollation.Name(), "collation_connection": backend.DefaultCollation.Name(), "collation_database": backend.DefaultCollation.Name(),
	"sql_mode":      "ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION,NO_ZERO_DATE,NO_ZERO_IN_DATE,ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES",
	"lc_time_names": "en_US", "local_infile": int8(1), "cte_max_recursion_depth": int64(10001), "event_scheduler": "OFF",
	"activate_all_roles_on_login": int8(1), "automatic_sp_privileges": int8(0), "default_authentication_plugin": "mysql_native_password",
}

// honoured has the variables that work, each with any check of its values.
var honoured = map[string]func(value string) error{
	Autocommit: nil, Isolation: nil, Aliases[Isolation]: nil, ReadOnly: nil, Aliases[ReadOnly]: nil, "lock_wait_timeout": nil,
	"read_only": nil, "super_read_only": nil, "foreign_key_checks": nil, "local_infile": nil, "sql_safe_updates": nil, "sql_select_limit": nil,
	"auto_increment_increment": nil, "auto_increment_offset": nil, "div_precision_increment": nil, "group_concat_max_len": nil, "sql_notes": nil,
	"cte_max_recursion_depth": nil, "max_sp_recursion_depth": nil, "max_execution_time": nil, "strict_mysql_compatibility": nil,
	"wait_timeout": nil, "interactive_timeout": nil, "net_read_timeout": nil, "net_write_timeout": nil,
	"character_set_server": nil, "collation_server": nil, "character_set_database": nil, "collation_database": nil,
	"validate_password.length": nil, "validate_password.mixed_case_count": nil, "validate_password.number_count": nil, "validate_password.special_char_count": nil,
	// Each function that would need another value of these refuses it.
	"lc_time_names": nil, "block_encryption_mode": nil,

	"sql_mode":                 checkMode,
	"character_set_client":     checkClientCharset,
	"character_set_connection": checkClientCharset,
	"character_set_results": func(name string) error {
		if name == "" {
			return nil
		}
		return checkClientCharset(name)
	},
	"collation_connection": func(name string) error {
		collation, err := sql.ParseCollation("", name, false)
		if err != nil {
			return err
		}
		return CheckClientCollation(collation)
	},
}

func own() []sql.SystemVariable {
	both := sql.GetMysqlScope(sql.SystemVariableScope_Both)
	return []sql.SystemVariable{
		&sql.MysqlSystemVariable{Name: PlanCache, Scope: both, Dynamic: true, Type: types.NewSystemBoolType(PlanCache), Default: int8(1)},
		&sql.MysqlSystemVariable{Name: ShapeCache, Scope: both, Dynamic: true, Type: types.NewSystemBoolType(ShapeCache), Default: int8(1)},
		&sql.MysqlSystemVariable{Name: RowWait, Scope: both, Dynamic: true, Type: types.NewSystemIntType(RowWait, 1, 1<<30, false), Default: int64(50)},
		&sql.MysqlSystemVariable{
			Name: "innodb_page_size", Scope: sql.GetMysqlScope(sql.SystemVariableScope_Global),
			Type: types.NewSystemIntType("innodb_page_size", PageSize, PageSize, false), Default: int64(PageSize),
		},
		&sql.MysqlSystemVariable{
			Name: TimeZone, Scope: both, Dynamic: true, SetVarHintApplies: true,
			Type: types.NewSystemStringType(TimeZone), Default: SystemZone, NotifyChanged: checking(checkZone),
		},
		&sql.MysqlSystemVariable{
			Name: Timestamp, Scope: sql.GetMysqlScope(sql.SystemVariableScope_Session), Dynamic: true, SetVarHintApplies: true,
			Type: types.NewSystemDoubleType(Timestamp, 0, math.MaxInt32), Default: float64(0),
		},
	}
}

// checkZone refuses what go-mysql-server would accept: Go's own names for zones, and SYSTEM in any case.
func checkZone(name string) error {
	if _, known := zone.Named(name); !known || name != SystemZone && strings.EqualFold(name, SystemZone) {
		return sql.ErrInvalidTimeZone.New(name)
	}
	return nil
}

func checkMode(modes string) error {
	for mode := range strings.SplitSeq(strings.ToUpper(modes), ",") {
		switch mode {
		case "HIGH_NOT_PRECEDENCE", "PAD_CHAR_TO_FULL_LENGTH":
			return backend.Unsupported("the sql_mode " + mode)
		}
	}
	return nil
}

func checkClientCharset(name string) error {
	set, err := sql.ParseCharacterSet(name)
	if err != nil {
		return err
	}
	return CheckClientCollation(set.DefaultCollation())
}

// CheckClientCollation fails for one that a connection cannot have.
func CheckClientCollation(collation sql.CollationID) error {
	set := collation.CharacterSet()
	if set.Encoder() == nil || collation.Sorter() == nil {
		return backend.Unsupported("the collation " + collation.Name())
	}
	if letter, _ := set.Encoder().Encode([]byte("a")); string(letter) != "a" {
		return mysql.NewSQLError(1231, "42000", "Variable 'character_set_client' can't be set to the value of '%s'", set.Name())
	}
	return nil
}
