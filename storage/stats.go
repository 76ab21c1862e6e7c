package storage

// Stats describes a store at one moment.
type Stats struct {
	// Versions counts those in memory: the newest, and the older ones in use.
	Versions int
	// Locks counts the rows, keys and tables that are locked, and Waiters the
	// transactions that wait for one.
	Locks, Waiters int
	DiskBytes      uint64
	Indexes        []IndexStats
}

// IndexStats describes the newest version of one Pkd index.
type IndexStats struct {
	Table *Table
	Index *Index
	*Spatial
}

// Stats returns the store's present figures.
func (s *Store) Stats() (Stats, error) {
	if err := s.enter(); err != nil {
		return Stats{}, err
	}
	defer s.leave()
	stats := Stats{Versions: int(s.liveVersions.Load()), DiskBytes: s.db.Metrics().DiskSpaceUsage()}
	stats.Locks, stats.Waiters = s.locks.count()
	v := s.current.Load()
	for _, db := range v.catalog.Databases() {
		for _, t := range v.catalog.Tables(db.Name) {
			for _, ix := range t.trees {
				if !t.Temporary {
					stats.Indexes = append(stats.Indexes, IndexStats{t, ix, v.tables[t.id].trees[ix.id]})
				}
			}
		}
	}
	return stats, nil
}

// RowCount returns the number of committed rows in a table.
func (s *Store) RowCount(def *Table) int64 {
	if state := s.current.Load().tables[def.id]; state != nil {
		return state.rows
	}
	return 0
}

// DiskUsage estimates the bytes that a table's rows take in Pebble's files.
func (s *Store) DiskUsage(def *Table) (uint64, error) { return s.spaceUsage(def.id) }

// IndexDiskUsage is DiskUsage for the entries of an index. A tree has none.
func (s *Store) IndexDiskUsage(ix *Index) (uint64, error) { return s.spaceUsage(ix.id) }

func (s *Store) spaceUsage(space uint32) (uint64, error) {
	if err := s.enter(); err != nil {
		return 0, err
	}
	defer s.leave()
	return s.db.EstimateDiskUsage(spaceBounds(space))
}
