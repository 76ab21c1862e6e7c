package storage

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/cockroachdb/pebble/v2"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/collation"
)

// In format 1, the key of a text had one weight for each character, so that 'a ' was never
// 'a', nor 'ß' 'ss'. Opening moves the entries that now have other keys:
//
//  1. FORMAT is changed first, so that no earlier program opens the directory again.
//  2. Moving an entry twice does no harm, so a crash leaves nothing to undo.
//  3. The setting settingReweighed is written last.
//
// A unique index may then have twins: rows whose keys were different, and are now the same.
// They are all kept, and no row can join them.

const settingReweighed = "reweighed"

func (s *Store) reweigh(catalog *Catalog) error {
	if catalog.settings[settingReweighed] != nil {
		return nil
	}
	for def := range catalog.AllTables() {
		if err := s.reweighTable(def); err != nil {
			return err
		}
	}
	catalog.settings[settingReweighed] = []byte{1}
	return s.db.Set(namedKey(recordSetting, settingReweighed), catalog.settings[settingReweighed], pebble.Sync)
}

func (s *Store) reweighTable(def *Table) error {
	const batchBytes = 4 << 20
	indexes := slices.DeleteFunc(slices.Clone(def.keyed), func(ix *Index) bool { return !def.hasText(ix) })
	if len(indexes) == 0 {
		return nil
	}
	b := s.db.NewBatch()
	var old, now []byte
	err := scanRows(s.db, def, func(id uint64, data []byte) error {
		values, err := def.decodeRow(id, data)
		for i := 0; i < len(indexes) && err == nil; i++ {
			old = binary.BigEndian.AppendUint64(def.appendFormat1Key(old[:0], indexes[i], values), id)
			if now = def.appendEntry(now[:0], indexes[i], image{values, data}, id); !bytes.Equal(old, now) {
				err = cmp.Or(b.Delete(old, nil), b.Set(now, nil, nil))
			}
		}
		if err == nil && b.Len() > batchBytes {
			err, b = cmp.Or(b.Commit(pebble.NoSync), s.disk.failure()), s.db.NewBatch()
		}
		return err
	})
	if err != nil {
		return err
	}
	return b.Commit(pebble.NoSync)
}

func (t *Table) hasText(ix *Index) bool {
	return !ix.fingerprints() && slices.ContainsFunc(ix.Columns, func(c int) bool { return types.IsTextOnly(t.Columns[c].Type) })
}

func (t *Table) appendFormat1Key(dst []byte, ix *Index, row sql.Row) []byte {
	dst = appendSpace(dst, ix.id)
	for i, c := range ix.Columns {
		text, isText := row[c].(string)
		if !isText {
			dst = appendKeyValue(dst, t.Columns[c].Type, row[c], ix.prefix(i))
			continue
		}
		id := t.Columns[c].Type.(sql.TypeWithCollation).Collation()
		weigh, encoder := id.Sorter(), id.CharacterSet().Encoder()
		dst = append(dst, 1)
		for left := cmp.Or(ix.prefix(i), len(text)); text != "" && left > 0; left-- {
			r, width := encoder.NextRune(text)
			if width <= 0 || width > len(text) {
				r, width = utf8.RuneError, 1
			}
			dst, text = collation.AppendWeight(dst, weigh(r)), text[width:]
		}
		dst = append(dst, 0)
	}
	return dst
}

// areTwins reports whether two rows with one key in an index had two in format 1.
func (t *Table) areTwins(ix *Index, a, b sql.Row) bool {
	return !bytes.Equal(t.appendFormat1Key(nil, ix, a), t.appendFormat1Key(nil, ix, b))
}

// Identity returns a string that no other row of the table has. It needs a primary key.
func (t *Table) Identity(row sql.Row) string { return string(t.appendFormat1Key(nil, t.identity, row)) }

// ownerAmongTwins is owner for the primary key of a row that has been read.
func (v *View) ownerAmongTwins(key []byte, row sql.Row) (uint64, bool, error) {
	var ids []uint64
	err := v.idsWithKey(key, func(id uint64) (bool, error) {
		ids = append(ids, id)
		return true, nil
	})
	for i := 0; i < len(ids) && err == nil; i++ {
		if i == len(ids)-1 {
			return ids[i], true, nil
		}
		var stored sql.Row
		if stored, err = v.Row(ids[i]); stored != nil && !v.def.areTwins(v.def.identity, stored, row) {
			return ids[i], true, nil
		}
	}
	return 0, false, err
}
