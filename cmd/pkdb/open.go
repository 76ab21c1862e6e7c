package main

import (
	"cmp"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"

	"github.com/go-sql-driver/mysql"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
)

// addSettings gives a command every setting, and shows only the named ones in
// its help, or all if none is named.
func addSettings(cmd *cobra.Command, shown ...string) {
	settings := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.AddFlags(settings)
	settings.VisitAll(func(f *pflag.Flag) { f.Hidden = len(shown) > 0 && !slices.Contains(shown, f.Name) })
	cmd.Flags().AddFlagSet(settings)
}

// addTarget lets a command work on a data directory or through a server.
func addTarget(cmd *cobra.Command) {
	addSettings(cmd, "data-dir", "config")
	cmd.Flags().String("dsn", "", "work through a running server, such as `root@tcp(127.0.0.1:3306)/main`")
	cmd.MarkFlagsMutuallyExclusive("dsn", "data-dir")
}

func newLogger(cmd *cobra.Command, c config.Config) *slog.Logger {
	opts := &slog.HandlerOptions{Level: c.LogLevel}
	if c.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), opts))
	}
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), opts))
}

// A target is the database that a command works on.
type target struct {
	db *sql.DB
	// engine is nil if db goes through a server.
	engine *engine.Engine
}

// openTarget opens what the flags of addTarget name. Values come back as text.
func openTarget(cmd *cobra.Command, opts ...engine.Option) (target, error) {
	c, err := config.Load(cmd.Flags())
	if err != nil {
		return target{}, err
	}
	if dsn, _ := cmd.Flags().GetString("dsn"); dsn != "" {
		return dial(cmd, dsn)
	}
	c.SlowQuery = 0 // the user is watching
	c.Follow = ""   // which is for a server to do
	e, err := engine.Open(c.DataDir, append(opts, engine.WithConfig(c), engine.WithLogger(newLogger(cmd, c)))...)
	if err != nil {
		return target{}, err
	}
	// The user who has the directory may as well name any file in LOAD DATA LOCAL.
	connector, err := e.Connector("/?allowAllFiles=true")
	if err == nil && hasMain(cmd, e) {
		connector, err = e.Connector("/main?allowAllFiles=true")
	}
	if err != nil {
		return target{}, errors.Join(err, e.Close())
	}
	return target{sql.OpenDB(connector), e}, nil
}

// hasMain reports whether the default database has not been dropped.
func hasMain(cmd *cobra.Command, e *engine.Engine) bool {
	return e.DB().PingContext(cmd.Context()) == nil
}

func dial(cmd *cobra.Command, dsn string) (target, error) {
	c, err := mysql.ParseDSN(dsn)
	if err != nil {
		return target{}, fmt.Errorf("--dsn: %w; it has the form user:password@tcp(host:port)/database", err)
	}
	c.Logger, c.ParseTime = &mysql.NopLogger{}, false
	c.Passwd = cmp.Or(c.Passwd, os.Getenv("MYSQL_PWD")) // which, unlike a flag, others cannot read
	candidates := []string{c.DBName}
	if c.DBName == "" {
		candidates = []string{"main", ""}
	}
	for _, c.DBName = range candidates {
		var connector driver.Connector
		if connector, err = mysql.NewConnector(c); err != nil {
			break
		}
		db := sql.OpenDB(connector)
		if err = db.PingContext(cmd.Context()); err == nil {
			return target{db: db}, nil
		}
		_ = db.Close()
	}
	return target{}, fmt.Errorf("cannot connect to %s: %w", c.Addr, err)
}

// close ends the target's use, and joins any failure to *err.
func (t target) close(err *error) {
	if t.engine != nil {
		*err = errors.Join(*err, t.engine.Close())
	}
	_ = t.db.Close() // every statement has had its answer
}
