package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/pkdb/pkdb/index"
	"github.com/pkdb/pkdb/internal/realpath"
)

// Options configure a Store. The zero value is usable.
type Options struct {
	// InMemory keeps everything in memory, and ignores the directory's name.
	InMemory bool
	// MustExist makes Open fail where it would start a new store.
	MustExist bool
	// CacheBytes is shared by the caches of rows and of shapes, and Pebble's block cache; 256 MiB if zero.
	CacheBytes int64
	// MaxTransactionBytes limits the memory that one transaction's changes
	// take; 1 GiB if zero, and at most 3 GiB.
	MaxTransactionBytes int64
	// Tree configures every Pkd-tree.
	Tree []index.Option
	// AutoTrees gives one to some ordinary indexes too: see [Table.Trees].
	AutoTrees bool
	// Logger hears of background failures and of progress while opening.
	Logger *slog.Logger
	// OnCommit, if set, is told the size of each group that commits.
	OnCommit func(transactions, rows int)
}

// maxTransactionBytes keeps a transaction below Pebble's limit on a batch.
const maxTransactionBytes = 3 << 30

// A Store is an open data directory.
type Store struct {
	opts    Options
	dir     string
	disk    *disk
	dirLock io.Closer
	// format is guarded by the catalog lock.
	format format
	db     *pebble.DB
	blocks *pebble.Cache
	rows   *rowCache
	shapes *shapeCache
	// fileOptions and runBytes are the format and size of a bulk load's files.
	fileOptions sstable.WriterOptions
	runBytes    int

	current      atomic.Pointer[version]
	liveVersions atomic.Int64
	locks        lockTable
	queue        commitQueue
	tidier       tidier
	lastSpace    atomic.Uint32
	lastScratch  atomic.Uint64

	// closing guards closed, and orders it with additions to users.
	closing sync.RWMutex
	closed  bool
	users   sync.WaitGroup
}

// Open opens the store in dir, which is made if it is missing or empty.
func Open(dir string, opts Options) (*Store, error) {
	if opts.InMemory {
		return openOn(vfs.NewMem(), "memory", opts)
	}
	if dir == "" {
		return nil, errors.New("no data directory was named")
	}
	// The system's lock keeps out other processes. Within this one, Pebble goes by name.
	s, err := openOn(vfs.Default, realpath.Of(dir), opts)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", dir, err)
	}
	// A directory that existed may have been readable by others.
	if err := os.Chmod(dir, privateDir); err != nil {
		s.opts.Logger.Warn("cannot make the data directory private", "error", err)
	}
	return s, nil
}

func openOn(files vfs.FS, dir string, opts Options) (*Store, error) {
	s, err := newStore(files, dir, opts)
	if err != nil {
		return nil, err
	}
	exists, err := inspect(files, dir)
	if err != nil {
		return nil, err
	}
	if !exists && opts.MustExist {
		return nil, errors.New("there is no pkdb data directory there")
	}
	if s.dirLock, err = lockDirectory(files, dir); err != nil {
		return nil, err
	}
	if err := s.start(); err != nil {
		s.release(s.current.Load())
		s.disk.giveUp()
		_, _ = s.closePebble(), s.dirLock.Close()
		return nil, err
	}
	s.disk.patient.Store(true)
	return s, nil
}

func newStore(files vfs.FS, dir string, opts Options) (*Store, error) {
	opts.CacheBytes = cmp.Or(opts.CacheBytes, 256<<20)
	opts.MaxTransactionBytes = cmp.Or(opts.MaxTransactionBytes, 1<<30)
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	if n := opts.MaxTransactionBytes; n < 0 || n > maxTransactionBytes {
		return nil, fmt.Errorf("the transaction size limit is %d bytes, and must be from 1 byte to 3 GiB", n)
	}
	if _, err := index.Build(1, nil, nil, opts.Tree...); err != nil {
		return nil, err
	}
	return &Store{
		opts: opts, dir: dir, disk: newDisk(files), runBytes: 32 << 20, rows: newRowCache(opts.CacheBytes / 4),
		locks: lockTable{locks: map[lockKey]*lock{}},
	}, nil
}

// start opens the locked directory.
func (s *Store) start() error {
	files := s.disk.FS
	// Another process may have finished the directory since it was inspected.
	exists, err := inspect(files, s.dir)
	if err == nil && !exists {
		err = startDirectory(files, s.dir)
	}
	if err == nil && exists {
		err = s.unseal()
	}
	if err == nil {
		err = s.openForWriting(exists)
	}
	if err == nil && !exists {
		err = finishDirectory(files, s.dir)
	}
	if err == nil {
		s.format, err = readFormat(files, s.dir)
	}
	if err == nil {
		err = s.upgradeFormat()
	}
	if err != nil {
		return err
	}
	return s.recover()
}

// enter registers a user of the store, whom Close will wait for.
func (s *Store) enter() error {
	s.closing.RLock()
	defer s.closing.RUnlock()
	if s.closed {
		return ErrClosed
	}
	s.users.Add(1)
	return nil
}

func (s *Store) leave() { s.users.Done() }

// Catalog returns the newest definitions.
func (s *Store) Catalog() *Catalog { return s.current.Load().catalog }

// Err returns why the store cannot commit, or nil if it can.
func (s *Store) Err() error {
	if err := s.enter(); err != nil {
		return err
	}
	defer s.leave()
	return s.disk.failure()
}

// closingTime is how long a store that is closing still waits for file descriptors.
const closingTime = 2 * time.Second

// Close waits for open transactions to end, and then closes the store.
func (s *Store) Close() error {
	s.closing.Lock()
	wasClosed := s.closed
	s.closed = true
	s.closing.Unlock()
	if wasClosed {
		return nil
	}
	// A commit may be waiting for a descriptor.
	defer time.AfterFunc(closingTime, s.disk.giveUp).Stop()
	s.users.Wait()
	s.tidier.close()
	s.release(s.current.Load())
	var err error
	if s.disk.failure() == nil && !s.opts.InMemory {
		err = s.seal()
	}
	s.disk.giveUp()
	return cmp.Or(err, s.closePebble(), s.dirLock.Close(), s.disk.failure())
}
