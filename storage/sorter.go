package storage

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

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
	run
	// greatest is the last key of all runs so far.
	greatest []byte
	// shuffled is set once a key has come that is not above the one before.
	shuffled bool

	// One run is written while the next fills. writing is nil if none is, and
	// writers lets the statement wait for it, so that none outlives a rollback.
	written run
	writing chan error
	writers *sync.WaitGroup
}

// A run is the keys and values that go into one file.
type run struct {
	buf   []byte
	spans []span
}

func (r *run) key(e span) []byte { return r.buf[e.start:e.value] }

// A span locates a key and its value in a run's buffer. No two keys may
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
	if len(s.spans) > 0 {
		previous = s.key(s.spans[len(s.spans)-1])
	}
	s.shuffled = s.shuffled || bytes.Compare(key, previous) <= 0
	s.buf = append(append(reserve(s.buf, len(key)+len(value)), key...), value...)
	s.spans = append(reserve(s.spans, 1), span{start, start + uint32(uniqueLen), start + uint32(len(key)), uint32(len(s.buf))})
	// Long runs serve only to overlap less, and keys that come in order do not.
	if len(s.buf) < s.store.runBytes/4 || s.shuffled && len(s.buf) < s.store.runBytes {
		return nil
	}
	return s.handOff()
}

// reserve makes room for n more elements by doubling. append grows a large slice
// by a quarter, and so would copy it four times as often.
func reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}

// flush returns once every key so far is in Pebble.
func (s *sorter) flush() error {
	if err := s.handOff(); err != nil {
		return err
	}
	return s.wait()
}

func (s *sorter) wait() (err error) {
	if s.writing != nil {
		err, s.writing = <-s.writing, nil
	}
	return err
}

// handOff checks the run against all before it, and starts to write it.
func (s *sorter) handOff() error {
	if len(s.spans) == 0 {
		return nil
	}
	if s.shuffled {
		slices.SortFunc(s.spans, func(a, b span) int { return bytes.Compare(s.key(a), s.key(b)) })
	}
	if err := cmp.Or(s.wait(), s.store.disk.failure()); err != nil {
		return err
	}
	if err := s.checkUnique(); err != nil {
		return err
	}
	if last := s.key(s.spans[len(s.spans)-1]); bytes.Compare(last, s.greatest) > 0 {
		s.greatest = slices.Clone(last)
	}
	full, done := s.run, make(chan error, 1)
	s.run, s.written, s.writing = run{s.written.buf[:0], s.written.spans[:0]}, full, done
	s.writers.Go(func() { done <- full.write(s.store) })
	return nil
}

func (r *run) write(store *Store) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = store.disk.fail(fmt.Errorf("bulk load: %v", p))
		}
	}()
	write := r.ingest
	if len(r.buf) < min(ingestBytes, store.runBytes) {
		write = r.writeBatch
	}
	if err := cmp.Or(write(store), store.disk.failure()); err != nil {
		return store.disk.fail(err)
	}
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
	for i, e := range s.spans {
		unique := s.buf[e.start:e.unique]
		if i > 0 && bytes.HasPrefix(s.key(s.spans[i-1]), unique) ||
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
func (r *run) writeBatch(store *Store) error {
	b := store.db.NewBatch()
	for _, e := range r.spans {
		if err := b.Set(r.key(e), r.buf[e.value:e.end], nil); err != nil {
			return err
		}
	}
	return b.Commit(pebble.NoSync)
}

func (r *run) ingest(store *Store) error {
	path := store.disk.PathJoin(store.dir, scratchDir, fmt.Sprintf("%d.sst", store.lastScratch.Add(1)))
	f, err := store.disk.Create(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	w := sstable.NewWriter(objstorageprovider.NewFileWritable(f), store.fileOptions)
	for _, e := range r.spans {
		if err = w.Set(r.key(e), r.buf[e.value:e.end]); err != nil {
			break
		}
	}
	// Closing syncs the file, which Ingest takes for granted.
	if err := cmp.Or(err, w.Close()); err != nil {
		return err
	}
	return store.db.Ingest(context.Background(), []string{path})
}
