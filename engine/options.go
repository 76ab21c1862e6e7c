package engine

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine/internal/follow"
	"github.com/pkdb/pkdb/engine/internal/protocol"
	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/machine"
	"github.com/pkdb/pkdb/internal/realpath"
	"github.com/pkdb/pkdb/storage"
)

// An Option changes how a database is opened.
type Option func(*options)

type options struct {
	config    config.Config
	logger    *slog.Logger
	mustExist bool
	follow    string
}

// WithConfig replaces the default settings. Those that concern only the pkdb
// command, such as DataDir and Listen, are not used.
func WithConfig(c config.Config) Option { return func(o *options) { o.config = c } }

// WithLogger makes the engine log. Without it, the engine writes nothing.
func WithLogger(logger *slog.Logger) Option { return func(o *options) { o.logger = logger } }

// MustExist makes Open fail where it would start a new database.
func MustExist() Option { return func(o *options) { o.mustExist = true } }

// Follow makes the engine keep a read-only copy of a MySQL or MariaDB server, in place of any
// that [config.Config.Follow] names. Open returns at once, and the copying goes on behind it.
func Follow(dsn string) Option { return func(o *options) { o.follow = dsn } }

func resolve(opts []Option) (options, error) {
	o := options{config: config.Default()}
	for _, apply := range opts {
		apply(&o)
	}
	o.logger = cmp.Or(o.logger, slog.New(slog.DiscardHandler))
	return o, o.config.Validate()
}

func (o options) storeOptions() storage.Options {
	return storage.Options{
		CacheBytes: int64(o.config.CacheSize), MaxTransactionBytes: int64(o.config.MaxTransactionSize),
		Tree: treeOptions(o.config.Tree), AutoTrees: o.config.AutoTrees, Logger: o.logger, MustExist: o.mustExist,
	}
}

func treeOptions(t config.Tree) []index.Option {
	opts := []index.Option{index.WithParallelism(t.Parallelism)}
	if t.SkeletonHeight != 0 {
		opts = append(opts, index.WithSkeletonHeight(t.SkeletonHeight))
	}
	if t.LeafSize != 0 {
		opts = append(opts, index.WithLeafSize(t.LeafSize))
	}
	if t.Oversampling != 0 {
		opts = append(opts, index.WithOversampling(t.Oversampling))
	}
	if t.Imbalance != 0 {
		opts = append(opts, index.WithImbalance(t.Imbalance))
	}
	return opts
}

// serverOptions reads the files that the settings name.
func (o options) serverOptions(dataDir string) (session.Options, protocol.Options, error) {
	c := o.config
	password, passwordErr := readPassword("root", c.RootPassword, c.RootPasswordFile)
	fileDir, fileDirErr := resolveFileDir(c.FileDir, dataDir)
	tlsConfig, tlsErr := loadTLS(c)
	sessions := session.Options{
		Logger: o.logger, SlowQuery: c.SlowQuery, Memory: memoryLimits(c), MaxPacketBytes: int64(c.MaxPacketSize),
		MaxPreparedStatements: c.MaxPreparedStatements, RootPassword: password, FileDir: fileDir, Shard: c.Shard,
	}
	connections := protocol.Options{
		Logger: o.logger, MaxPacketBytes: int64(c.MaxPacketSize), MaxConnections: c.MaxConnections, TLS: tlsConfig, RequireTLS: c.RequireTLS,
	}
	return sessions, connections, errors.Join(passwordErr, fileDirErr, tlsErr)
}

// memoryLimits leaves half of the heap to the trees, the transactions and the garbage.
func memoryLimits(c config.Config) budget.Limits {
	total := cmp.Or(int64(c.MaxTotalStatementMemory), max(machine.HeapGoal()/2, int64(c.MaxStatementMemory)))
	each := cmp.Or(int64(c.MaxStatementMemory), min(machine.HeapGoal()/8*3, total))
	return budget.Limits{Statement: each, Total: total, Heap: machine.HeapCeiling()}
}

// source returns nil if none is to be followed.
func (o options) source() (*follow.Source, error) {
	dsn := cmp.Or(o.follow, o.config.Follow)
	password, err := readPassword("follow", o.config.FollowPassword, o.config.FollowPasswordFile)
	if dsn == "" || err != nil {
		return nil, err
	}
	return follow.ParseSource(dsn, password)
}

func readPassword(whose, given, file string) (string, error) {
	if file == "" {
		return given, nil
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("%s-password-file: %w", whose, err)
	}
	password := strings.TrimRight(string(content), "\r\n")
	if password == "" {
		return "", fmt.Errorf("%s-password-file: %s is empty", whose, file)
	}
	return password, nil
}

func loadTLS(c config.Config) (*tls.Config, error) {
	if c.TLSCert == "" {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(c.TLSCert, c.TLSKey)
	if err != nil {
		return nil, fmt.Errorf("tls-cert and tls-key: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}, nil
}

func resolveFileDir(dir, dataDir string) (string, error) {
	if dir == "" {
		return "", nil
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return "", fmt.Errorf("file-dir: %s is not a directory", dir)
	}
	dir = realpath.Of(dir)
	if data := realpath.Of(dataDir); dataDir != "" && (realpath.Within(data, dir) || realpath.Within(dir, data)) {
		return "", fmt.Errorf("file-dir: %s overlaps the data directory, whose files SQL must not reach", dir)
	}
	return dir, nil
}
