package storage

import "encoding/binary"

// An idRun is a few consecutive ids, and the pages that have their rows.
type idRun struct {
	at, end uint64
	pages   []*page
}

// cachedSpan returns the rows between two keys, if they are few, unchanged by the transaction, and in the row cache.
func (v *View) cachedSpan(lo, hi []byte) (*idRun, error) {
	const keyLen, most = spacePrefixLen + idLen, 8 * pageRows
	if v.edits != nil || v.version == nil || len(lo) != keyLen || len(hi) != keyLen {
		return nil, nil
	}
	run := &idRun{at: binary.BigEndian.Uint64(lo[spacePrefixLen:]), end: binary.BigEndian.Uint64(hi[spacePrefixLen:])}
	if run.at >= run.end || run.end-run.at > most {
		return nil, nil
	}
	cache := v.txn.store.rows
	for n := run.at / pageRows; n <= (run.end-1)/pageRows; n++ {
		key := pageKey{v.def.id, n * pageRows}
		p, vacant := cache.find(v.version, key)
		if vacant && !v.txn.statement.Current {
			var err error
			if p, err = readPage(v.version, key); err != nil {
				return nil, err
			}
			cache.put(cache.slot(key), p)
		}
		if p == nil || p.tooLong {
			return nil, nil
		}
		run.pages = append(run.pages, p)
	}
	return run, nil
}

// next returns no data after the last row.
func (r *idRun) next() (id uint64, data []byte) {
	for ; data == nil && r.at < r.end; r.at++ {
		id, data = r.at, r.pages[(r.at-r.pages[0].key.first)/pageRows].row(r.at)
	}
	return id, data
}
