// Package config holds pkdb's settings, and reads them from flags, PKDB_*
// environment variables and a file, in that order of precedence.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"time"
)

// Config is a full set of settings. Start from [Default]: later versions add fields.
type Config struct {
	// DataDir is the data directory of the pkdb command.
	DataDir string
	// Listen is the TCP address that pkdb serve listens on.
	Listen string
	// Socket, if set, is a Unix socket that it also listens on.
	Socket string
	// MetricsListen, if set, is the address of its /metrics and /healthz. A bare
	// port means loopback.
	MetricsListen string

	// RootPassword, if set, is given to root on opening, for logins from any
	// host. RootPasswordFile names a file that holds it instead.
	RootPassword, RootPasswordFile string
	// TLSCert and TLSKey name PEM files, with which TLS is offered to clients.
	TLSCert, TLSKey string
	// RequireTLS turns away TCP clients that do not use it.
	RequireTLS bool
	// FileDir, if set, is the one directory that LOAD DATA, LOAD_FILE and
	// SELECT INTO OUTFILE may use.
	FileDir string

	// Follow, if set, is the DSN of a MySQL or MariaDB server to keep a read-only copy of, in the form
	// of github.com/go-sql-driver/mysql. With no database in it, all are followed.
	Follow string
	// FollowPassword is for its user. FollowPasswordFile names a file that holds it instead.
	FollowPassword, FollowPasswordFile string

	// Shard says that each table holds only a part of its rows, as under Vitess. BOX_COUNT is then
	// refused, since a proxy cannot tell that every shard must answer it, and -0 is sent as 0.
	Shard bool

	// CacheSize is the size of the cache of stored rows.
	CacheSize Size
	// MaxTransactionSize limits the memory that one transaction's changes take.
	MaxTransactionSize Size
	// MaxStatementMemory limits what one statement holds in sorts, groups, hash tables and long
	// values, and MaxTotalStatementMemory what all do together. Zero takes a share of the
	// memory that the process has.
	MaxStatementMemory, MaxTotalStatementMemory Size
	// MaxPacketSize limits one statement, with its parameters.
	MaxPacketSize Size
	// MaxConnections limits the clients from outside the process.
	MaxConnections int
	// MaxPreparedStatements limits the prepared statements of one connection.
	MaxPreparedStatements int

	// LogLevel is the least severe level that the pkdb command logs.
	LogLevel slog.Level
	// LogFormat is text or json.
	LogFormat string
	// SlowQuery is the duration from which a statement is logged; 0 for never.
	SlowQuery time.Duration

	// AutoTrees gives a Pkd-tree to each ordinary index whose first two columns are FLOAT, DOUBLE or DECIMAL.
	AutoTrees bool
	// Tree has the parameters of every Pkd-tree.
	Tree Tree
}

// Tree has the parameters of a Pkd-tree. Zero leaves one at the tree's default.
type Tree struct {
	// SkeletonHeight, the paper's λ, is the number of levels built by one sieve.
	SkeletonHeight int
	// LeafSize, φ, is the most points in a leaf.
	LeafSize int
	// Oversampling, σ, is the number of samples for each bucket of a skeleton.
	Oversampling int
	// Imbalance, α, is how far from half a subtree's share may drift.
	Imbalance float64
	// Parallelism is the most goroutines that build or update one tree.
	Parallelism int
}

// Default returns the settings that apply where none are given.
func Default() Config {
	return Config{
		DataDir:               "pkdb-data",
		Listen:                "127.0.0.1:3306",
		CacheSize:             256 * MiB,
		MaxTransactionSize:    GiB,
		MaxPacketSize:         64 * MiB,
		MaxConnections:        1000,
		MaxPreparedStatements: 16382,
		LogLevel:              slog.LevelInfo,
		LogFormat:             "text",
		SlowQuery:             time.Second,
		AutoTrees:             true,
	}
}

// Validate reports every setting that is out of range. The tree checks its own.
func (c Config) Validate() error {
	return errors.Join(
		within("cache-size", c.CacheSize, MiB, 1<<40),
		within("max-transaction-size", c.MaxTransactionSize, KiB, 3*GiB),
		within("max-statement-memory", cmp.Or(c.MaxStatementMemory, MiB), MiB, 1<<50),
		within("max-total-statement-memory", cmp.Or(c.MaxTotalStatementMemory, MiB), MiB, 1<<50),
		within("max-packet-size", c.MaxPacketSize, KiB, GiB),
		within("max-connections", c.MaxConnections, 1, 100_000),
		within("max-prepared-statements", c.MaxPreparedStatements, 1, 1<<20),
		within("slow-query", c.SlowQuery, 0, 24*time.Hour),
		unless(c.LogFormat == "text" || c.LogFormat == "json", fmt.Sprintf("log-format is %q, and must be text or json", c.LogFormat)),
		unless(c.RootPassword == "" || c.RootPasswordFile == "", "root-password and root-password-file are both set; keep one"),
		unless(c.FollowPassword == "" || c.FollowPasswordFile == "", "follow-password and follow-password-file are both set; keep one"),
		unless((c.TLSCert == "") == (c.TLSKey == ""), "tls-cert and tls-key must be set together"),
		unless(!c.RequireTLS || c.TLSCert != "", "require-tls needs tls-cert and tls-key"),
	)
}

func unless(ok bool, problem string) error {
	if ok {
		return nil
	}
	return errors.New(problem)
}

func within[T ~int | ~int64](name string, value, least, most T) error {
	if value < least || value > most {
		return fmt.Errorf("%s is %v, and must be from %v to %v", name, value, least, most)
	}
	return nil
}
