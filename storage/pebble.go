package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
)

func (s *Store) openForWriting(exists bool) error {
	files := s.disk.FS
	scratch := files.PathJoin(s.dir, scratchDir)
	if err := cmp.Or(files.RemoveAll(scratch), files.MkdirAll(scratch, privateDir)); err != nil {
		return err
	}
	return s.openPebble(exists)
}

func (s *Store) openPebble(exists bool) (err error) {
	// Pebble reports some failures to open through Fatalf.
	defer func() {
		if p := recover(); p != nil {
			err = damaged("%v", p)
		}
	}()
	opts := s.pebbleOptions()
	s.blocks = pebble.NewCache(s.opts.CacheBytes - s.rows.budget)
	defer s.blocks.Unref() // Pebble keeps it while it is open
	s.shapes = newShapeCache(s.opts.CacheBytes/3, s.blocks.Reserve)
	opts.Cache, opts.ErrorIfNotExists = s.blocks, exists
	s.db, err = pebble.Open(s.disk.PathJoin(s.dir, pebbleDir), opts)
	if errors.Is(err, pebble.ErrDBDoesNotExist) || errors.Is(err, fs.ErrNotExist) {
		err = damaged("%v", err)
	}
	if err != nil {
		return cmp.Or(s.disk.failure(), readError(err))
	}
	s.fileOptions = opts.MakeWriterOptions(len(opts.Levels)-1, s.db.TableFormat())
	return s.disk.failure()
}

func (s *Store) closePebble() error {
	db := s.db
	if s.db = nil; db == nil {
		return nil
	}
	s.shapes.empty()
	return db.Close()
}

func (s *Store) pebbleOptions() *pebble.Options {
	log := s.opts.Logger
	opts := &pebble.Options{
		FS: s.disk,
		// Pinned, so that a newer Pebble does not change the stored format unasked.
		// This one marks synced points in the log, which tells damage from a torn tail.
		FormatMajorVersion: pebble.FormatTableFormatV6,
		MemTableSize:       uint64(min(max(s.opts.CacheBytes/8, 64<<10), 32<<20)),
		// Three memtables let one flush and one wait while the third takes writes.
		MemTableStopWritesThreshold: 3,
		Logger:                      pebbleLogger{log},
		EventListener: &pebble.EventListener{
			BackgroundError: func(err error) { log.Error("storage: background work failed", "error", err) },
			// The default ends the process. The read that met the damage fails anyway.
			DataCorruption: func(info pebble.DataCorruptionInfo) {
				log.Error("storage: damaged file", "path", info.Path, "error", info.Details)
			},
		},
	}
	opts.Levels[0].FilterPolicy = bloom.FilterPolicy(10)
	opts.EnsureDefaults()
	return opts
}

type pebbleLogger struct{ log *slog.Logger }

func (l pebbleLogger) Infof(format string, args ...any) {
	l.log.Debug("pebble: " + fmt.Sprintf(format, args...))
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	l.log.Error("pebble: " + fmt.Sprintf(format, args...))
}

// Fatalf must not return. The disk keeps failed writes from leading here, which
// leaves Pebble's broken invariants.
func (l pebbleLogger) Fatalf(format string, args ...any) { panic(fmt.Errorf(format, args...)) }
