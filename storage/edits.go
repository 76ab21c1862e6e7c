package storage

import (
	"bytes"
	"slices"

	"github.com/tidwall/btree"
)

// A change replaces one encoded row. A nil side means that there is no row.
type change struct {
	id            uint64
	before, after []byte
}

// netChanges merges the changes to each row into one.
func netChanges(changes []change) []change {
	// A row that is changed twice has a before image one of those times.
	if len(changes) < 2 || !slices.ContainsFunc(changes, func(c change) bool { return c.before != nil }) {
		return changes
	}
	net := make([]change, 0, len(changes))
	position := make(map[uint64]int, len(changes))
	for _, c := range changes {
		if i, ok := position[c.id]; ok {
			net[i].after = c.after
		} else {
			position[c.id] = len(net)
			net = append(net, c)
		}
	}
	return net
}

// edits are a transaction's writes to one table. They can be frozen in constant
// time, which is how statements and savepoints are undone and how a scan avoids
// meeting the rows that its own statement writes.
type edits struct {
	def *Table
	// keys maps Pebble keys to their new values, and deleted keys to nil.
	keys *btree.Map[string, []byte]
	// log lists the same writes row by row, for the trees. It is append-only.
	log   []change
	rows  int64 // the net number added
	maxID uint64
	bytes int64
}

// noValue is the value of an index entry; nil would delete it.
var noValue = []byte{}

func newEdits(def *Table) *edits { return &edits{def: def, keys: new(btree.Map[string, []byte])} }

// fork returns a copy that can be written to without affecting e. Only one
// fork of e may be in use at a time, as forks share the spare room of the log.
func (e *edits) fork() *edits {
	f := *e
	f.keys = e.keys.Copy()
	return &f
}

// replace records that row id goes from before to after, either of which may be
// the zero image.
func (e *edits) replace(id uint64, before, after image) {
	t := e.def
	var bufA, bufB [64]byte
	e.set(appendRowKey(bufA[:0], t.id, id), after.data)
	for _, ix := range t.keyed {
		var gone, added []byte
		if before.data != nil {
			gone = t.appendEntry(bufA[:0], ix, before, id)
		}
		if after.data != nil {
			added = t.appendEntry(bufB[:0], ix, after, id)
		}
		if bytes.Equal(gone, added) {
			continue
		}
		if gone != nil {
			e.set(gone, nil)
		}
		if added != nil {
			e.set(added, noValue)
		}
	}
	e.log = append(e.log, change{id, before.data, after.data})
	e.bytes += int64(len(before.data))
	e.maxID = max(e.maxID, id)
	if before.data != nil {
		e.rows--
	}
	if after.data != nil {
		e.rows++
	}
}

// keyOverhead is roughly the memory that buffering and locking a key takes
// beyond its own bytes.
const keyOverhead = 128

func (e *edits) set(key, value []byte) {
	e.keys.Set(string(key), value)
	e.bytes += int64(len(key) + len(value) + keyOverhead)
}
