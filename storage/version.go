package storage

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
)

// A version is the whole database after some commit. It is immutable, and lives
// for as long as it is the newest or a transaction refers to it.
type version struct {
	// number counts from 0 at each opening.
	number   uint64
	catalog  *Catalog
	snapshot *pebble.Snapshot
	tables   map[uint32]*tableState
	refs     atomic.Int32
}

// A tableState is what a version knows of a table beyond its stored keys.
// Versions share it until a commit touches the table, so equal pointers mean
// equal contents.
type tableState struct {
	def  *Table
	rows int64
	// maxID is at least the greatest row id in use, which spares appends a lookup.
	maxID uint64
	// trees is keyed by index id.
	trees    map[uint32]*Spatial
	counters *counters
}

// counters hand out numbers outside of transactions, as InnoDB's do: a rollback
// leaves a gap. All versions of a table share them.
type counters struct {
	nextAutoIncrement atomic.Uint64
	lastHiddenID      atomic.Uint64
	estimates         estimates
	summaries         summaries
}

func newCounters(nextAutoIncrement, lastHiddenID uint64) *counters {
	c := new(counters)
	c.nextAutoIncrement.Store(nextAutoIncrement)
	c.lastHiddenID.Store(lastHiddenID)
	return c
}

func (s *tableState) tally() []byte {
	return binary.AppendUvarint(binary.AppendUvarint(nil, uint64(s.rows)), s.counters.nextAutoIncrement.Load())
}

func parseTally(b []byte) (rows int64, nextAutoIncrement uint64, ok bool) {
	n, width := binary.Uvarint(b)
	if width <= 0 {
		return 0, 0, false
	}
	next, rest := binary.Uvarint(b[width:])
	return int64(n), next, rest > 0 && width+rest == len(b)
}

// acquire returns the newest version, which the caller must release.
func (s *Store) acquire() *version {
	for {
		v := s.current.Load()
		// A count of zero means that a newer version has just replaced v.
		if n := v.refs.Load(); n > 0 && v.refs.CompareAndSwap(n, n+1) {
			return v
		}
	}
}

func (s *Store) release(v *version) {
	if v != nil && v.refs.Add(-1) == 0 {
		_ = v.snapshot.Close() // fails only if closed twice
		s.liveVersions.Add(-1)
	}
}

// publish makes a new version of what Pebble now holds.
func (s *Store) publish(catalog *Catalog, tables map[uint32]*tableState) {
	v := &version{catalog: catalog, snapshot: s.db.NewSnapshot(), tables: tables}
	if previous := s.current.Load(); previous != nil {
		v.number = previous.number + 1
	}
	v.refs.Store(1)
	s.liveVersions.Add(1)
	s.release(s.current.Swap(v))
}
