package config

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

const (
	envPrefix = "PKDB_"
	// fileKey names the setting that names the file.
	fileKey = "config"
)

// define lists every setting once, as a flag that writes to c. Its variable is
// the flag's name in capitals after PKDB_, and its key in a file is the name.
func (c *Config) define(flags *pflag.FlagSet) {
	flags.StringVar(&c.DataDir, "data-dir", c.DataDir, "the data `directory`")
	flags.StringVar(&c.Listen, "listen", c.Listen, "the `address` to serve MySQL clients on")
	flags.StringVar(&c.Socket, "socket", "", "also serve on a Unix socket at this `path`")
	flags.StringVar(&c.MetricsListen, "metrics-listen", "", "serve /metrics and /healthz on this `address`; a bare port means loopback")
	flags.StringVar(&c.RootPasswordFile, "root-password-file", "", "a `file` with root's password, which PKDB_ROOT_PASSWORD can also give")
	flags.StringVar(&c.TLSCert, "tls-cert", "", "the server's certificate, a PEM `file`")
	flags.StringVar(&c.TLSKey, "tls-key", "", "the certificate's key, a PEM `file`")
	flags.BoolVar(&c.RequireTLS, "require-tls", false, "refuse TCP clients that do not use TLS")
	flags.StringVar(&c.FileDir, "file-dir", "", "the one `directory` whose files SQL may read and write")
	flags.StringVar(&c.Follow, "follow", "", "keep a read-only copy of a MySQL or MariaDB server, whose `DSN` is like repl@tcp(db1:3306)/shop")
	flags.StringVar(&c.FollowPasswordFile, "follow-password-file", "", "a `file` with that user's password, which PKDB_FOLLOW_PASSWORD can also give")
	flags.BoolVar(&c.Shard, "shard", false, "this server holds a part of each table, so refuse BOX_COUNT, which would count only that")
	flags.Var(&c.CacheSize, "cache-size", "memory for caching stored rows")
	flags.Var(&c.MaxTransactionSize, "max-transaction-size", "memory for one transaction's changes")
	flags.Var(&c.MaxStatementMemory, "max-statement-memory", "memory for one statement's sorts, groups and values; 0 for a share of the machine's")
	flags.Var(&c.MaxTotalStatementMemory, "max-total-statement-memory", "the same for all statements together")
	flags.Var(&c.MaxPacketSize, "max-packet-size", "the largest statement, with its parameters")
	flags.IntVar(&c.MaxConnections, "max-connections", c.MaxConnections, "the most clients at once")
	flags.IntVar(&c.MaxPreparedStatements, "max-prepared-statements", c.MaxPreparedStatements, "the most prepared statements on one connection")
	flags.Var((*level)(&c.LogLevel), "log-level", "debug, info, warn or error")
	flags.StringVar(&c.LogFormat, "log-format", c.LogFormat, "text or json")
	flags.DurationVar(&c.SlowQuery, "slow-query", c.SlowQuery, "log statements that take this long; 0 for none")
	flags.BoolVar(&c.AutoTrees, "auto-trees", c.AutoTrees, "give a tree to each index that starts with two FLOAT, DOUBLE or DECIMAL columns")
	flags.IntVar(&c.Tree.SkeletonHeight, "tree-skeleton-height", 0, "levels built by one sieve (λ); 0 for the default")
	flags.IntVar(&c.Tree.LeafSize, "tree-leaf-size", 0, "the most points in a leaf (φ); 0 for the default")
	flags.IntVar(&c.Tree.Oversampling, "tree-oversampling", 0, "samples for each bucket of a skeleton (σ); 0 for the default")
	flags.Float64Var(&c.Tree.Imbalance, "tree-imbalance", 0, "how far from half a subtree's share may drift (α); 0 for the default")
	flags.IntVar(&c.Tree.Parallelism, "tree-parallelism", 0, "goroutines that build or update one tree; 0 for one on each core")
}

type level slog.Level

func (l *level) String() string        { return strings.ToLower(slog.Level(*l).String()) }
func (l *level) Set(text string) error { return (*slog.Level)(l).UnmarshalText([]byte(text)) }
func (*level) Type() string            { return "level" }

// AddFlags adds a flag for each setting, and --config for a file of them.
func AddFlags(flags *pflag.FlagSet) {
	c := Default()
	c.define(flags)
	flags.String(fileKey, "", "a YAML, TOML or JSON `file` of settings")
}

// Load returns the settings. flags, if not nil, has been through [AddFlags] and
// parsed. A key or a PKDB_* variable that names no setting is an error.
func Load(flags *pflag.FlagSet) (Config, error) {
	c := Default()
	settings := pflag.NewFlagSet("", pflag.ContinueOnError)
	c.define(settings)
	// These have no real flag, as other users can read a command line.
	settings.StringVar(&c.RootPassword, "root-password", "", "")
	settings.StringVar(&c.FollowPassword, "follow-password", "", "")
	names := []string{fileKey}
	settings.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })

	v, err := gather(flags, names)
	if err != nil {
		return c, err
	}
	for _, name := range names[1:] {
		if !v.IsSet(name) {
			continue
		}
		if err := set(settings.Lookup(name), v.Get(name)); err != nil {
			return c, fmt.Errorf("setting %s: %w", name, err)
		}
	}
	return c, c.Validate()
}

// set parses a value from any source as its flag would be.
func set(setting *pflag.Flag, value any) error {
	text := fmt.Sprint(value)
	switch value := value.(type) {
	case string:
		return setting.Value.Set(value)
	case []any, map[string]any:
		return errors.New("it must be a single value")
	case float64:
		text = strconv.FormatFloat(value, 'f', -1, 64) // JSON has no integers
	}
	if setting.Value.Type() == "string" {
		return errors.New("put it in quotes, as the file's format reads it as something other than text")
	}
	return setting.Value.Set(text)
}

// gather layers the three sources.
func gather(flags *pflag.FlagSet, names []string) (*viper.Viper, error) {
	v := viper.New()
	for _, name := range names {
		v.MustBindEnv(name, variableFor(name))
		if flags != nil && flags.Changed(name) {
			v.Set(name, flags.Lookup(name).Value.String())
		}
	}
	if err := checkEnvironment(names); err != nil {
		return nil, err
	}
	path := v.GetString(fileKey)
	if path == "" {
		return v, nil
	}
	v.SetConfigFile(path)
	if err := v.ReadInConfig(); err != nil {
		return nil, fmt.Errorf("reading settings from %s: %w", path, err)
	}
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		if !slices.Contains(names, key) {
			return nil, fmt.Errorf("%s: unknown setting %q; the settings are %s", path, key, strings.Join(names[1:], ", "))
		}
	}
	return v, nil
}

func variableFor(name string) string {
	return envPrefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

func checkEnvironment(names []string) error {
	for _, entry := range os.Environ() {
		variable, _, _ := strings.Cut(entry, "=")
		rest, ours := strings.CutPrefix(variable, envPrefix)
		// Kubernetes sets these in every pod once a service is called pkdb.
		if !ours || strings.HasPrefix(rest, "SERVICE_") || strings.HasPrefix(rest, "PORT") && strings.Contains(os.Getenv(envPrefix+"PORT"), "://") {
			continue
		}
		if !slices.ContainsFunc(names, func(name string) bool { return variableFor(name) == variable }) {
			return fmt.Errorf("the environment variable %s names no setting; pkdb --help lists them", variable)
		}
	}
	return nil
}
