package storage

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"sync"

	"github.com/cockroachdb/pebble/v2"
)

// estimates remembers what [Txn.Matches] has found of a table. All versions share it.
type estimates struct {
	mu    sync.Mutex
	found map[estimateKey]estimate
}

type estimateKey struct {
	index   uint32
	columns int
}

type estimate struct {
	matches float64
	// rows is how many the table had then.
	rows int64
}

// Matches guesses how many committed rows share the leading columns of an ordered index with a
// row that is drawn at random. It takes a new sample once the table has doubled or halved.
func (t *Txn) Matches(def *Table, ix *Index, columns int) (float64, error) {
	v, err := t.viewOf(t.statement.version, def, nil)
	if err != nil || v.hasIndex(ix) != nil || def.rowsAreIndex(ix) {
		return 1, err
	}
	known, key := &v.state.counters.estimates, estimateKey{ix.id, columns}
	known.mu.Lock()
	defer known.mu.Unlock()
	if e, ok := known.found[key]; ok && v.Len() <= 2*e.rows && e.rows <= 2*v.Len() {
		return e.matches, nil
	}
	matches, err := v.sampleMatches(ix, columns)
	if err == nil {
		put(&known.found, key, estimate{matches, v.Len()})
	}
	return matches, err
}

// sampleMatches goes by how often the rows of a sample are alike. Where that is too seldom to
// tell, it counts the entries beside a few of them.
func (v *View) sampleMatches(ix *Index, columns int) (float64, error) {
	const sampled, counted, longest = 64, 8, 1024
	leading := *ix
	leading.Columns = ix.Columns[:columns]
	keys, err := v.sampleKeys(&leading, sampled)
	if len(keys) < counted {
		return 1, err
	}
	var alike float64
	for i, key := range keys {
		for _, other := range keys[:i] {
			if bytes.Equal(key, other) {
				alike++
			}
		}
	}
	if pairs := float64(len(keys) * (len(keys) - 1) / 2); alike >= counted {
		return alike / pairs * float64(v.Len()), nil
	}
	var entries int
	for i := 0; i < counted && err == nil; i++ {
		stop := entries + longest
		err = v.idsWithKey(keys[i*len(keys)/counted], func(uint64) (bool, error) { entries++; return entries < stop, nil })
	}
	return max(float64(entries)/counted, 1), err
}

// sampleKeys returns those of some rows from all over the ids.
func (v *View) sampleKeys(ix *Index, n int) (keys [][]byte, _ error) {
	ids, err := idsOf(v.reader, v.def)
	if err != nil {
		return nil, err
	}
	lo, hi := spaceBounds(v.def.id)
	it, err := v.reader.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi})
	if err != nil {
		return nil, readError(err)
	}
	// Even steps could fall in with a pattern in the rows. The seed is fixed so that plans are.
	r := rand.New(rand.NewPCG(0, 0))
	for _, part := range ids.split(n) {
		if !it.SeekGE(appendRowKey(nil, v.def.id, part.first+r.Uint64N(max(part.last-part.first, 1)))) {
			break
		}
		var id uint64
		var row image
		if _, id, err = splitID(it.Key()); err == nil && id <= part.last {
			if row, err = v.image(id); row.data != nil {
				keys = append(keys, v.def.appendKey(nil, ix, row))
			}
		}
		if err != nil {
			break
		}
	}
	return keys, cmp.Or(err, readError(it.Close()))
}
