package storage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2"
)

// Transactions commit in groups. Each puts a record in the queue. The first to
// find no leader becomes one, takes every waiting record, and:
//
//  1. writes all their keys to Pebble as one batch, and starts its sync;
//  2. meanwhile sieves their combined deletes and inserts into each tree;
//  3. waits for the sync;
//  4. publishes the next version;
//  5. acknowledges the group, and hands the lead to the next waiter.
//
// Records gather while the leader works, so load makes batches larger, which is
// where both the log and the Pkd-tree are cheapest per row.
//
// Invariants:
//
//	I1. Only the leader writes to spaces that a published catalog names, so the
//	    snapshot of step 4 holds exactly the groups so far.
//	I2. Pebble shows a batch before it is synced, but readers only see
//	    snapshots, so nobody reads what a crash could take back.
//	I3. The records of a group hold their locks until step 5. They therefore
//	    touch different rows, and different definitions, and their order does
//	    not matter.
//	I4. If a step fails, nothing is published, and no later group is accepted:
//	    Pebble may hold the batch, and a later snapshot would reveal it.

// A record is all that a commit does. Applying the same records to the same
// version gives the same next version.
type record struct {
	writes map[uint32]*edits
	draft  *draft // nil unless definitions change
	mark   *[]byte
	bytes  int64

	// wake tells a waiting committer either that err is set, or to lead.
	wake chan bool
	err  error
}

// maxGroupBytes keeps a group of large transactions within one Pebble batch.
const maxGroupBytes = 256 << 20

type commitQueue struct {
	mu      sync.Mutex
	waiting []*record
	led     bool
}

func (s *Store) commit(r *record) error {
	if !s.queue.join(r) {
		return r.err
	}
	group := s.queue.take()
	err := s.commitGroup(group)
	for _, follower := range group[1:] {
		follower.err = err
		follower.wake <- false
	}
	s.queue.handOver()
	return err
}

// join queues r and waits until it is committed or is to lead.
func (q *commitQueue) join(r *record) (lead bool) {
	q.mu.Lock()
	q.waiting = append(q.waiting, r)
	if !q.led {
		q.led = true
		q.mu.Unlock()
		return true
	}
	r.wake = make(chan bool, 1)
	q.mu.Unlock()
	return <-r.wake
}

// take removes the next group, which starts with the leader's own record.
func (q *commitQueue) take() []*record {
	q.mu.Lock()
	defer q.mu.Unlock()
	n, bytes := 1, q.waiting[0].bytes
	for ; n < len(q.waiting) && bytes+q.waiting[n].bytes <= maxGroupBytes; n++ {
		bytes += q.waiting[n].bytes
	}
	group := q.waiting[:n]
	q.waiting = slices.Clone(q.waiting[n:])
	return group
}

func (q *commitQueue) handOver() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.led = len(q.waiting) > 0; q.led {
		q.waiting[0].wake <- true
	}
}

func (s *Store) commitGroup(group []*record) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = s.disk.fail(fmt.Errorf("commit: %v", p)) // I4
		}
	}()
	if err := s.disk.failure(); err != nil {
		return err
	}
	base := s.current.Load()
	next := &successor{base.catalog, maps.Clone(base.tables), map[uint32][]change{}, s.db.NewBatch()}
	if err := next.stage(group); err != nil {
		return err
	}
	if err := s.db.ApplyNoSyncWait(next.batch, pebble.Sync); err != nil {
		return s.disk.fail(err)
	}
	treeErr := next.updateTrees()
	for table, changes := range next.changed {
		s.rows.stamp(table, changes, base.number+1)
		s.rows.keep(table, changes, base.number+1)
		state := next.tables[table]
		state.counters.summaries.commit(state, changes, base.number+1)
	}
	if err := cmp.Or(next.batch.SyncWait(), treeErr, s.disk.failure()); err != nil {
		return s.disk.fail(err)
	}
	_ = next.batch.Close() // only recycles it
	s.publish(next.catalog, next.tables)
	if s.opts.OnCommit != nil {
		s.opts.OnCommit(len(group), next.rowsChanged())
	}
	return nil
}

// A successor is the next version while it is being made.
type successor struct {
	catalog *Catalog
	tables  map[uint32]*tableState
	// changed has an entry for each table that the group touches, whose state
	// is then private to the successor.
	changed map[uint32][]change
	batch   *pebble.Batch
}

// stage fills the batch and does all but the trees.
func (n *successor) stage(group []*record) error {
	for _, r := range group {
		if r.draft != nil {
			if err := n.stageDraft(r.draft); err != nil {
				return err
			}
		}
	}
	for _, r := range group {
		if r.mark != nil {
			if err := n.batch.Set(markKey, *r.mark, nil); err != nil {
				return err
			}
		}
		for id, e := range r.writes {
			if n.tables[id] == nil {
				continue // the transaction dropped the table after writing to it
			}
			if err := n.stageEdits(id, e); err != nil {
				return err
			}
		}
	}
	for id := range n.changed {
		if err := n.batch.Set(tallyKey(id), n.tables[id].tally(), nil); err != nil {
			return err
		}
	}
	// An empty batch is never synced, and waiting for it would not end.
	return n.batch.LogData(nil, nil)
}

func (n *successor) own(id uint32) *tableState {
	if _, ok := n.changed[id]; !ok {
		state := *n.tables[id]
		n.tables[id], n.changed[id] = &state, nil
	}
	return n.tables[id]
}

func (n *successor) stageEdits(id uint32, e *edits) (err error) {
	state := n.own(id)
	state.rows += e.rows
	state.maxID = max(state.maxID, e.maxID)
	if n.changed[id] == nil {
		n.changed[id] = slices.Clip(e.log)
	} else {
		n.changed[id] = append(n.changed[id], e.log...)
	}
	var key []byte
	e.keys.Scan(func(k string, value []byte) bool {
		if key = append(key[:0], k...); value == nil {
			err = n.batch.Delete(key, nil)
		} else {
			err = n.batch.Set(key, value, nil)
		}
		return err == nil
	})
	return err
}

func (n *successor) stageDraft(d *draft) error {
	old := n.catalog
	if n.catalog = old.with(d); !d.temporary {
		n.catalog.generation++
	}
	if err := n.catalog.writeChanges(n.batch, old); err != nil {
		return err
	}
	kept := n.catalog.spaces()
	for id, state := range d.tables {
		if kept[id] {
			n.tables[id] = state
			n.own(id)
		}
	}
	for _, space := range slices.AppendSeq(slices.Clone(d.spaces), maps.Keys(old.spaces())) {
		if !kept[space] {
			delete(n.tables, space)
			if err := deleteSpace(n.batch, space); err != nil {
				return err
			}
		}
	}
	return nil
}

func deleteSpace(b *pebble.Batch, space uint32) error {
	lo, hi := spaceBounds(space)
	return cmp.Or(b.DeleteRange(lo, hi, nil), b.Delete(tallyKey(space), nil))
}

func (n *successor) updateTrees() error {
	for id, changes := range n.changed {
		state := n.tables[id]
		if len(changes) == 0 || len(state.trees) == 0 {
			continue
		}
		state.trees = maps.Clone(state.trees)
		for _, ix := range state.def.trees {
			var err error
			if state.trees[ix.id], err = state.trees[ix.id].apply(state.def, ix, changes); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *successor) rowsChanged() (rows int) {
	for _, changes := range n.changed {
		rows += len(changes)
	}
	return rows
}
