package storage

import (
	"cmp"
	"context"
	"encoding/binary"
	"time"

	"github.com/cockroachdb/pebble/v2"
)

// progressInterval is how often a long opening reports how far it has come.
const progressInterval = time.Second

// recover derives the first version from what Pebble holds.
func (s *Store) recover() error {
	catalog, err := readCatalog(s.db)
	if err != nil {
		return err
	}
	if err := s.sweep(catalog); err != nil {
		return err
	}
	tables := make(map[uint32]*tableState)
	for def := range catalog.AllTables() {
		if tables[def.id], err = s.loadTable(def); err != nil {
			return err
		}
		for _, ix := range def.Indexes {
			s.lastSpace.Store(max(s.lastSpace.Load(), ix.id))
		}
		s.lastSpace.Store(max(s.lastSpace.Load(), def.id, def.identity.id))
	}
	s.publish(catalog, tables)
	return s.disk.failure()
}

// sweep deletes the spaces that the catalog does not name.
func (s *Store) sweep(catalog *Catalog) error {
	it, err := s.db.NewIter(&pebble.IterOptions{LowerBound: []byte{prefixSpace}, UpperBound: []byte{prefixSpace + 1}})
	if err != nil {
		return err
	}
	named, b := catalog.spaces(), s.db.NewBatch()
	for ok := it.First(); ok && err == nil; {
		if len(it.Key()) < spacePrefixLen {
			err = damaged("key %x belongs to no space", it.Key())
			break
		}
		space := binary.BigEndian.Uint32(it.Key()[1:])
		if !named[space] {
			err = deleteSpace(b, space)
		}
		ok = it.SeekGE(pastPrefix(it.Key()[:spacePrefixLen]))
	}
	if err := cmp.Or(err, readError(it.Close())); err != nil {
		return err
	}
	return b.Commit(pebble.Sync)
}

func (s *Store) loadTable(def *Table) (*tableState, error) {
	tally, err := get(s.db, tallyKey(def.id))
	if err != nil {
		return nil, err
	}
	rows, nextAutoIncrement, ok := parseTally(tally)
	if !ok {
		return nil, damaged("table %s has no valid tally", def)
	}
	state := &tableState{def: def, rows: rows}
	if state.maxID, err = lastID(s.db, def); err != nil {
		return nil, err
	}
	state.counters = newCounters(nextAutoIncrement, state.maxID)
	if len(def.trees) == 0 {
		return state, nil
	}
	return state, s.loadTrees(state)
}

func lastID(r pebble.Reader, def *Table) (id uint64, err error) {
	lo, hi := spaceBounds(def.id)
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi})
	if err != nil {
		return 0, err
	}
	if it.Last() {
		_, id, err = splitID(it.Key())
	}
	return id, cmp.Or(err, readError(it.Close()))
}

func (s *Store) loadTrees(state *tableState) error {
	def := state.def
	b := &indexBuilder{store: s, def: def}
	for _, ix := range def.trees {
		put(&b.placements, ix, new(placement))
	}
	started := time.Now()
	reported, cached := started, primer{cache: s.rows, table: def.id}
	err := scanRows(s.db, def, func(id uint64, data []byte) error {
		if b.added%(1<<16) == 0 && time.Since(reported) >= progressInterval {
			reported = time.Now()
			s.opts.Logger.Info("reading rows", "table", def.String(), "done", b.added, "of", state.rows)
		}
		cached.add(id, data)
		return b.add(context.Background(), id, image{data: data})
	})
	if err != nil {
		return err
	}
	cached.flush()
	if int64(b.added) != state.rows {
		return damaged("table %s has %d rows, and its tally says %d", def, b.added, state.rows)
	}
	if err := b.finish(state); err != nil {
		return err
	}
	if took := time.Since(started); took >= progressInterval/2 {
		s.opts.Logger.Info("built spatial indexes", "table", def.String(), "rows", state.rows, "took", took.Round(time.Millisecond))
	}
	return nil
}
