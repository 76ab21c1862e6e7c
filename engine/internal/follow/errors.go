package follow

import (
	"errors"
	"fmt"

	binlog "github.com/go-mysql-org/go-mysql/mysql"
	"github.com/go-sql-driver/mysql"
)

// A stop is an error that trying again would not mend. Any other is taken for a lost connection.
type stop struct{ error }

func (s stop) Unwrap() error { return s.error }

func stopf(format string, args ...any) error { return stop{fmt.Errorf(format, args...)} }

const (
	resume  = "then run START REPLICA here"
	afresh  = "start again with an empty data directory"
	unknown = 0
)

// numberOf returns that of an error from the source, by either client.
func numberOf(err error) uint16 {
	if refusal, ok := errors.AsType[*mysql.MySQLError](err); ok {
		return refusal.Number
	}
	if refusal, ok := errors.AsType[*binlog.MyError](err); ok {
		return refusal.Code
	}
	return unknown
}

// explain makes a stop of each refusal of the source's that needs somebody to act.
func (s *Source) explain(err error) error {
	if _, explained := errors.AsType[stop](err); explained {
		return err
	}
	number := numberOf(err)
	if _, ofLog := errors.AsType[*binlog.MyError](err); ofLog && number == binlog.ER_ACCESS_DENIED_ERROR {
		number = binlog.ER_SPECIFIC_ACCESS_DENIED_ERROR // which MariaDB means, since the other client has logged in
	}
	switch number {
	case binlog.ER_ACCESS_DENIED_ERROR, 1698:
		return stopf("the source refuses the user %s: %w; check the DSN and follow-password, and restart", s.config.User, err)
	case binlog.ER_DBACCESS_DENIED_ERROR, binlog.ER_TABLEACCESS_DENIED_ERROR, binlog.ER_COLUMNACCESS_DENIED_ERROR, binlog.ER_SPECIFIC_ACCESS_DENIED_ERROR:
		return stopf("the user %s lacks a grant: %w; on the source, GRANT SELECT, SHOW VIEW, LOCK TABLES, RELOAD, REPLICATION SLAVE ON *.* to it, %s", s.config.User, err, resume)
	case binlog.ER_MASTER_FATAL_ERROR_READING_BINLOG:
		return stopf("the source's binary log does not go on from here, most likely since it has been purged: %w; %s, and have the source keep its log longer", err, afresh)
	}
	return err
}

// containPanic is to be deferred.
func containPanic(err *error) {
	if p := recover(); p != nil {
		*err = stopf("internal error: %v", p)
	}
}
