package storage

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"
	"github.com/dolthub/go-mysql-server/sql"
)

// A View reads one table: a version of it, with the transaction's writes on
// top. Its contents never change, and it is valid until the statement ends.
type View struct {
	txn    *Txn
	def    *Table
	reader pebble.Reader
	// version is the one that reader shows, or nil if the table is a draft.
	version *version
	state   *tableState
	edits   *edits // nil if there are none
	// rebased is set if edits are the ones restated for the snapshot.
	rebased bool
	// seeker serves lookups by id after the first, which are cheaper than
	// separate gets and cheaper still in id order.
	seeker  *keyIter
	lookups int
	// reads counts the rows asked of the row cache.
	reads int
	// whole is kept by Whole.
	whole *Stretch
}

type viewKey struct {
	table uint32
	live  bool
}

// View returns the table as the statement found it: without the statement's
// own writes, which it therefore cannot chase.
func (t *Txn) View(def *Table) (*View, error) {
	key := viewKey{def.id, false}
	if v := t.statement.views[key]; v != nil && v.def == def {
		return v, nil
	}
	v, err := t.viewOf(t.statement.version, def, t.statement.start.writes[def.id])
	if err == nil && t.repeatable && !t.statement.Current && !def.Temporary {
		v, err = t.atSnapshot(v)
	}
	if err != nil {
		return nil, err
	}
	put(&t.statement.views, key, v)
	return v, nil
}

// LiveView returns the table as it is now: the newest version, and every write
// of the transaction so far. Constraints and triggers read this.
func (t *Txn) LiveView(def *Table) (*View, error) {
	v, err := t.live(def)
	if err != nil {
		return nil, err
	}
	delete(t.statement.private, def.id) // freezes the edits
	frozen := *v
	frozen.seeker, frozen.lookups = nil, 0
	return &frozen, nil
}

// live is LiveView for use between two writes, which saves freezing the edits.
func (t *Txn) live(def *Table) (*View, error) {
	s := &t.statement
	key := viewKey{def.id, true}
	v := s.views[key]
	if v == nil || v.def != def || v.state != t.stateOf(t.store.current.Load(), def) {
		if v != nil && v.seeker != nil {
			_ = v.seeker.close() // its reader has been given any error
		}
		newest := t.store.acquire()
		s.held = append(s.held, newest)
		var err error
		if v, err = t.viewOf(newest, def, nil); err != nil {
			return nil, err
		}
		put(&s.views, key, v)
	}
	v.edits = t.writes[def.id]
	return v, nil
}

func (t *Txn) stateOf(v *version, def *Table) *tableState {
	if t.draft != nil && t.draft.tables[def.id] != nil {
		return t.draft.tables[def.id]
	}
	return v.tables[def.id]
}

func (t *Txn) viewOf(base *version, def *Table, e *edits) (*View, error) {
	v := &View{txn: t, def: def, reader: base.snapshot, version: base, state: t.stateOf(base, def), edits: e}
	if v.state == nil {
		return nil, fmt.Errorf("%w: %s", ErrDefinitionChanged, def)
	}
	if v.state != base.tables[def.id] {
		// A drafted table's keys may be in no snapshot yet. The transaction has
		// the table to itself, so it needs none.
		v.reader, v.version = t.store.db, nil
	}
	return v, nil
}

// Len returns the number of rows.
func (v *View) Len() int64 {
	if v.edits != nil {
		return v.state.rows + v.edits.rows
	}
	return v.state.rows
}

// Row returns the row with the given id, or nil.
func (v *View) Row(id uint64) (sql.Row, error) { return v.PartOfRow(id, nil) }

// PartOfRow is [View.Row] with NULL in the columns that are not wanted.
func (v *View) PartOfRow(id uint64, wanted Columns) (sql.Row, error) {
	data, err := v.data(id)
	if data == nil {
		return nil, err
	}
	return v.Decode(id, data, wanted)
}

// Cells returns a row as it is stored, or nil. It is valid until the next lookup, and must not be changed.
func (v *View) Cells(id uint64) ([]byte, error) { return v.data(id) }

// PrefetchRows is how many ids [View.Prefetch] looks at.
const PrefetchRows = 32

// Prefetch says that the rows with these ids are about to be read. It changes no answer.
func (v *View) Prefetch(ids []uint64) {
	v.txn.store.rows.touch(v.def.id, ids[:min(len(ids), PrefetchRows)])
}

// image returns the row with the given id, or the zero image.
func (v *View) image(id uint64) (image, error) {
	data, err := v.data(id)
	if data == nil {
		return image{}, err
	}
	values, err := v.def.decodeRow(id, data)
	return image{values, slices.Clone(data)}, err
}

// data returns an encoded row, or nil. It is valid until the next lookup.
func (v *View) data(id uint64) ([]byte, error) {
	if v.edits != nil && id <= v.edits.maxID {
		var buf [spacePrefixLen + idLen]byte
		if data, ok := v.edits.keys.Get(string(appendRowKey(buf[:0], v.def.id, id))); ok {
			return data, nil
		}
	}
	if id > v.state.maxID || v.state.rows == 0 {
		return nil, nil
	}
	if v.version != nil {
		// A statement that writes would only spoil the page that it had read, and one that
		// reads many scattered rows would pay for a page with each.
		const fillingReads = 64
		v.reads++
		fill := !v.txn.statement.Current && v.reads <= fillingReads
		if data, found, err := v.txn.store.rows.row(v.version, v.def.id, id, fill); found || err != nil {
			return data, err
		}
		if v.cachesShapes() {
			return v.fetchShaped(id)
		}
	}
	return v.fetch(id)
}

// fetch is data for a row that must come from Pebble.
func (v *View) fetch(id uint64) ([]byte, error) {
	key := appendRowKey(make([]byte, 0, spacePrefixLen+idLen), v.def.id, id)
	if v.lookups++; v.lookups == 1 {
		return get(v.reader, key)
	}
	if v.seeker == nil {
		lo, hi := spaceBounds(v.def.id)
		var err error
		if v.seeker, err = v.txn.newKeyIter(v.reader, nil, lo, hi, false); err != nil {
			return nil, err
		}
	}
	return v.seeker.seek(key)
}

// idsWithKey returns the rows whose entry in an index starts with key.
func (v *View) idsWithKey(key []byte, visit func(id uint64) (more bool, err error)) error {
	it, err := v.txn.newKeyIter(v.reader, v.edits, key, pastPrefix(key), false)
	if err != nil {
		return err
	}
	for more := true; more && err == nil && it.next(); {
		var id uint64
		if _, id, err = splitID(it.key); err == nil {
			more, err = visit(id)
		}
	}
	if closeErr := it.close(); err == nil {
		err = closeErr
	}
	return err
}

// owner returns the row that has a unique key.
func (v *View) owner(key []byte) (id uint64, found bool, err error) {
	err = v.idsWithKey(key, func(match uint64) (bool, error) {
		id, found = match, true
		return false, nil
	})
	return id, found, err
}

// identify returns the id of the row that has the same primary key as row, or,
// if the table has none, the same values.
func (v *View) identify(row image) (id uint64, found bool, err error) {
	t := v.def
	if t.idColumn >= 0 {
		id, found = ordinal(row.values[t.idColumn])
		return id, found, nil
	}
	key := t.appendKey(nil, t.identity, row)
	if t.hasText(t.identity) {
		return v.ownerAmongTwins(key, row.values)
	} else if !t.identity.fingerprints() {
		return v.owner(key)
	}
	err = v.idsWithKey(key, func(candidate uint64) (bool, error) {
		data, err := v.data(candidate)
		id, found = candidate, data != nil && t.sameRow(data, row.data)
		return !found, err
	})
	return id, found, err
}

func (t *Table) sameRow(a, b []byte) bool { return bytes.Equal(t.essence(a), t.essence(b)) }

// hasIndex fails if the index was built after the view's version.
func (v *View) hasIndex(ix *Index) error {
	if v.state.def != v.def && !v.state.def.hasIndex(ix.id) {
		return fmt.Errorf("%w: index %s of %s", ErrDefinitionChanged, ix.Name, v.def)
	}
	return nil
}

// An overlay is a Pkd index with a prefix of the transaction's changes applied.
// It is kept between statements, so each change is sieved in once.
type overlay struct {
	base, result *Spatial
	applied      int
}

type overlayKey struct {
	table, index uint32
	rebased      bool
}

// Spatial returns the trees of one of the table's Pkd indexes.
func (v *View) Spatial(ix *Index) (*Spatial, error) {
	base := v.state.trees[ix.id]
	if base == nil {
		return nil, fmt.Errorf("%w: index %s of %s", ErrDefinitionChanged, ix.Name, v.def)
	}
	if v.edits == nil {
		return base, nil
	}
	key, log := overlayKey{v.def.id, ix.id, v.rebased}, v.edits.log
	o := v.txn.overlays[key]
	if o == nil || o.base != base || o.applied > len(log) {
		o = &overlay{base: base, result: base}
		put(&v.txn.overlays, key, o)
	}
	if o.applied < len(log) {
		result, err := o.result.apply(v.def, ix, log[o.applied:])
		if err != nil {
			return nil, err
		}
		o.result, o.applied = result, len(log)
	}
	return o.result, nil
}
