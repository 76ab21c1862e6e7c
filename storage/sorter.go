package storage

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/objstorage/objstorageprovider"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
)

// ingestBytes is the size from which a run is worth a file of its own.
const ingestBytes = 1 << 20

// A sorter writes the keys of one new space in sorted runs, and checks on the
// way that they are unique.
type sorter struct {
	store *Store
	index *Index // nil for the rows
	buf   []byte
	run   []span
	// greatest is the last key of all runs so far.
	greatest []byte
	// shuffled is set once a key has come that is not above the one before.
	shuffled bool
}

// A span locates a key and its value in a sorter's buffer. No two keys may
// share the bytes from start to unique.
type span struct{ start, unique, value, end uint32 }

// A repeatError reports a key that is not unique.
type repeatError struct {
	index *Index
	id    uint64
}

func (e *repeatError) Error() string { return fmt.Sprintf("row %#x repeats a key", e.id) }

// describe reads the row, to say which key is repeated.
func (e *repeatError) describe(s *Store, def *Table) error {
	if def.rowsAreIndex(e.index) {
		row := make(sql.Row, len(def.Columns))
		row[def.idColumn] = def.KeyValue(e.id)
		return &DuplicateError{def, e.index, row}
	}
	data, err := get(s.db, appendRowKey(nil, def.id, e.id))
	if err != nil {
		return err
	}
	row, err := def.decodeRow(e.id, data)
	if err != nil {
		return err
	}
	return &DuplicateError{def, e.index, row}
}

func (s *sorter) add(key, value []byte, uniqueLen int) error {
	start := uint32(len(s.buf))
	previous := s.greatest
	if len(s.run) > 0 {
		previous = s.key(s.run[len(s.run)-1])
	}
	s.shuffled = s.shuffled || bytes.Compare(key, previous) <= 0
	s.buf = append(append(reserve(s.buf, len(key)+len(value)), key...), value...)
	s.run = append(reserve(s.run, 1), span{start, start + uint32(uniqueLen), start + uint32(len(key)), uint32(len(s.buf))})
	// Long runs serve only to overlap less, and keys that come in order do not.
	if len(s.buf) < s.store.runBytes/4 || s.shuffled && len(s.buf) < s.store.runBytes {
		return nil
	}
	return s.flush()
}

// reserve makes room for n more elements by doubling. append grows a large slice
// by a quarter, and so would copy it four times as often.
func reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}

func (s *sorter) key(e span) []byte { return s.buf[e.start:e.value] }

func (s *sorter) flush() error {
	if len(s.run) == 0 {
		return nil
	}
	if s.shuffled {
		slices.SortFunc(s.run, func(a, b span) int { return bytes.Compare(s.key(a), s.key(b)) })
	}
	if err := s.checkUnique(); err != nil {
		return err
	}
	write := s.ingest
	if len(s.buf) < min(ingestBytes, s.store.runBytes) {
		write = s.writeBatch
	}
	if err := s.store.disk.failure(); err != nil {
		return err
	}
	if err := cmp.Or(write(), s.store.disk.failure()); err != nil {
		return s.store.disk.fail(err)
	}
	if last := s.key(s.run[len(s.run)-1]); bytes.Compare(last, s.greatest) > 0 {
		s.greatest = slices.Clone(last)
	}
	s.buf, s.run = s.buf[:0], s.run[:0]
	return nil
}

// checkUnique compares each key with its neighbour in the run, and with the
// earlier runs wherever they could overlap.
func (s *sorter) checkUnique() (err error) {
	if s.index != nil && !s.index.Unique {
		return nil
	}
	earlier, err := s.store.db.NewIter(nil)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, readError(earlier.Close())) }()
	for i, e := range s.run {
		unique := s.buf[e.start:e.unique]
		if i > 0 && bytes.HasPrefix(s.key(s.run[i-1]), unique) ||
			bytes.Compare(unique, s.greatest) <= 0 && earlier.SeekGE(unique) && bytes.HasPrefix(earlier.Key(), unique) {
			_, id, _ := splitID(s.key(e))
			return &repeatError{s.index, id}
		}
		if err := earlier.Error(); err != nil {
			return readError(err)
		}
	}
	return nil
}

// writeBatch needs no sync: the commit's own sync covers the log before it.
func (s *sorter) writeBatch() error {
	b := s.store.db.NewBatch()
	for _, e := range s.run {
		if err := b.Set(s.key(e), s.buf[e.value:e.end], nil); err != nil {
			return err
		}
	}
	return b.Commit(pebble.NoSync)
}

func (s *sorter) ingest() error {
	store := s.store
	path := store.disk.PathJoin(store.dir, scratchDir, fmt.Sprintf("%d.sst", store.lastScratch.Add(1)))
	f, err := store.disk.Create(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	w := sstable.NewWriter(objstorageprovider.NewFileWritable(f), store.fileOptions)
	for _, e := range s.run {
		if err = w.Set(s.key(e), s.buf[e.value:e.end]); err != nil {
			break
		}
	}
	// Closing syncs the file, which Ingest takes for granted.
	if err := cmp.Or(err, w.Close()); err != nil {
		return err
	}
	return store.db.Ingest(context.Background(), []string{path})
}
