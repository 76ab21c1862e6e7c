package storage

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/pebble/v2"

	"github.com/pkdb/pkdb/index"
)

// Check verifies the newest version: Pebble's files, every row, the rows against
// each index, and the invariants of each tree. It tells progress of each table
// and its first fault, if any, and returns them all. Writes may go on meanwhile.
func (s *Store) Check(ctx context.Context, progress func(t *Table, rows int64, fault error)) error {
	if err := s.enter(); err != nil {
		return err
	}
	defer s.leave()
	v := s.acquire()
	defer s.release(v)
	var faults []error
	if err := s.db.CheckLevels(nil); err != nil {
		faults = append(faults, damaged("Pebble: %v", err))
	}
	for _, db := range v.catalog.Databases() {
		for _, t := range v.catalog.Tables(db.Name) {
			state := v.tables[t.id]
			fault := checkTable(ctx, v.snapshot, state)
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if faults = append(faults, fault); progress != nil {
				progress(t, state.rows, fault)
			}
		}
	}
	return errors.Join(faults...)
}

func checkTable(ctx context.Context, r pebble.Reader, state *tableState) error {
	t := state.def
	placements := make([]placement, len(t.trees))
	var rows int64
	var key []byte
	err := scanRows(r, t, func(id uint64, data []byte) error {
		rows++
		values, err := t.decodeRow(id, data)
		if err != nil {
			return err
		}
		if _, err := t.normalize(ctx, values); err != nil {
			return damaged("table %s, row %#x: %v", t, id, err)
		}
		for _, ix := range t.keyed {
			key = t.appendEntry(key[:0], ix, image{values, data}, id)
			if entry, err := get(r, key); entry == nil {
				return cmp.Or(err, damaged("index %s of %s has no entry for row %#x", ix.Name, t, id))
			}
		}
		for i, ix := range t.trees {
			if err := placements[i].add(t, ix, id, data); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	if rows != state.rows {
		return damaged("table %s has %d rows, and its tally says %d", t, rows, state.rows)
	}
	for _, ix := range t.keyed {
		if err := checkEntries(r, t, ix, rows); err != nil {
			return err
		}
	}
	for i, ix := range t.trees {
		if err := placements[i].check(state.trees[ix.id]); err != nil {
			return damaged("index %s of %s: %v", ix.Name, t, err)
		}
	}
	return nil
}

// checkEntries finds entries beyond each row's own, and repeats of a unique key.
func checkEntries(r pebble.Reader, t *Table, ix *Index, rows int64) error {
	var entries int64
	var previous []byte
	var previousID uint64
	lo, hi := spaceBounds(ix.id)
	err := scanRange(r, lo, hi, func(entry, _ []byte) error {
		entries++
		key, id, err := splitID(entry)
		if err == nil && ix.Unique && bytes.Equal(key, previous) {
			err = checkRepeat(r, t, ix, previousID, id)
		}
		previous, previousID = append(previous[:0], key...), id
		return err
	})
	if err == nil && entries != rows {
		return damaged("index %s of %s has %d entries for %d rows", ix.Name, t, entries, rows)
	}
	return err
}

// checkRepeat allows two rows one unique key only if that has a NULL, or they are twins.
func checkRepeat(r pebble.Reader, t *Table, ix *Index, ids ...uint64) error {
	rows := make([]sql.Row, len(ids))
	for i, id := range ids {
		data, err := get(r, appendRowKey(nil, t.id, id))
		if data == nil {
			return err // an entry with no row shows in the count
		}
		if rows[i], err = t.decodeRow(id, data); err != nil {
			return err
		}
	}
	if ix.constrains(rows[1]) && !t.areTwins(ix, rows[0], rows[1]) {
		return damaged("%v", &DuplicateError{t, ix, rows[1]})
	}
	return nil
}

// check verifies that the trees are sound and hold exactly the placed rows.
func (p *placement) check(s *Spatial) error {
	if !maps.Equal(p.srids.all(), s.SRIDs) {
		return fmt.Errorf("it counts the SRIDs as %v, and the rows have %v", s.SRIDs, p.srids.all())
	}
	return cmp.Or(p.points.check(s.Points), p.shapes.check(s.Shapes), p.unplaced.check(s.Unplaced))
}

func (e entries) check(tree *index.Tree) error {
	if err := tree.Check(); err != nil {
		return err
	}
	var difference uint64
	for i, id := range e.ids {
		difference += hashEntry(id, e.coords[i*tree.Dims():][:tree.Dims()])
	}
	for scan := tree.Scan(nil); scan.Next(); {
		difference -= hashEntry(scan.ID(), scan.Point())
	}
	if difference != 0 || tree.Len() != len(e.ids) {
		return fmt.Errorf("a tree's %d entries differ from those of the %d rows that belong in it", tree.Len(), len(e.ids))
	}
	return nil
}

func hashEntry(id uint64, point []float64) uint64 {
	var buf [8 * (1 + index.MaxDims)]byte
	b := binary.LittleEndian.AppendUint64(buf[:0], id)
	for _, x := range point {
		b = appendDouble(b, x+0) // adding 0 turns -0 into 0, as the tree may
	}
	return xxhash.Sum64(b)
}
