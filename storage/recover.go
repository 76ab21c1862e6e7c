package storage

import (
	"cmp"
	"encoding/binary"

	"github.com/cockroachdb/pebble/v2"
)

// openingBlockBytes is how much of the block cache is used while opening.
const openingBlockBytes = 16 << 20

// recover derives the first version from what Pebble holds.
func (s *Store) recover() error {
	catalog, err := readCatalog(s.db)
	if err != nil {
		return err
	}
	if err := s.sweep(catalog); err != nil {
		return err
	}
	if err := s.reweigh(catalog); err != nil {
		return err
	}
	// Each block is read once, and the row cache takes its rows. Keeping the block as
	// well would only fault in more memory, which is most of the cost of opening.
	defer s.blocks.Reserve(int(max(s.blocks.MaxSize()-openingBlockBytes, 0)))()
	tables := make(map[uint32]*tableState)
	for def := range catalog.AllTables() {
		s.deriveTrees(def)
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
	ids, err := idsOf(s.db, def)
	if err != nil {
		return nil, err
	}
	state.maxID, state.counters = ids.last, newCounters(nextAutoIncrement, ids.last)
	if len(def.trees) == 0 {
		return state, nil
	}
	return state, s.replant(state, ids)
}

// idsOf returns the least and greatest id of a table's rows, or zeros.
func idsOf(r pebble.Reader, def *Table) (ids idSpan, err error) {
	lo, hi := spaceBounds(def.id)
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi})
	if err != nil {
		return ids, err
	}
	if it.First() {
		_, ids.first, err = splitID(it.Key())
	}
	// Moving the iterator would clear its error.
	if err == nil && it.Error() == nil && it.Last() {
		_, ids.last, err = splitID(it.Key())
	}
	return ids, cmp.Or(err, readError(it.Close()))
}
