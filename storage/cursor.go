package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cockroachdb/pebble/v2"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/tidwall/btree"
)

// A Cursor streams rows in the order of an index.
type Cursor struct {
	view *View
	// wanted is behind a pointer so that a Cursor stays comparable.
	wanted *Columns
	// One of keys and byID is set. The second has the ids that are yet to be asked for.
	keys *keyIter
	byID *idRun
	// index is nil if the keys are those of the rows themselves.
	index *Index
}

// Only makes the cursor decode just some columns.
func (c *Cursor) Only(wanted Columns) { c.wanted = &wanted }

func (c *Cursor) columns() Columns {
	if c.wanted == nil {
		return nil
	}
	return *c.wanted
}

// Scan returns the rows in a range of an ordered index. A nil index means the
// primary key or, failing that, the order of insertion.
func (v *View) Scan(ix *Index, r Range, reverse bool) (*Cursor, error) {
	t := v.def
	if ix == nil {
		ix = t.PrimaryKey()
	}
	c := &Cursor{view: v}
	if !t.rowsAreIndex(ix) {
		if !ix.Ordered() {
			return nil, fmt.Errorf("index %s of %s is a Pkd-tree and has no order", ix.Name, t)
		}
		if err := v.hasIndex(ix); err != nil {
			return nil, err
		}
		c.index = ix
	}
	lo, hi := t.keyBounds(ix, r)
	var err error
	if c.index == nil && !reverse {
		if c.byID, err = v.cachedSpan(lo, hi); c.byID != nil || err != nil {
			return c, err
		}
	}
	c.keys, err = v.txn.newKeyIter(v.reader, v.edits, lo, hi, reverse)
	return c, err
}

// Next returns the next row and its id, or io.EOF.
func (c *Cursor) Next() (uint64, sql.Row, error) {
	if c.byID != nil {
		id, data := c.byID.next()
		if data == nil {
			return 0, nil, io.EOF
		}
		row, err := c.view.Decode(id, data, c.columns())
		return id, row, err
	}
	if !c.keys.next() {
		if err := c.keys.close(); err != nil {
			return 0, nil, err
		}
		return 0, nil, io.EOF
	}
	_, id, err := splitID(c.keys.key)
	if err != nil {
		return 0, nil, err
	}
	if c.index == nil {
		row, err := c.view.Decode(id, c.keys.value, c.columns())
		return id, row, err
	}
	row, err := c.view.PartOfRow(id, c.columns())
	if row == nil && err == nil {
		err = damaged("index %s of %s refers to row %#x, which is missing", c.index.Name, c.view.def, id)
	}
	return id, row, err
}

// Skip passes over the next row without reading it, and reports whether there
// was one. If not, Close tells whether that was an error.
func (c *Cursor) Skip() bool {
	if c.byID != nil {
		_, data := c.byID.next()
		return data != nil
	}
	return c.keys.next()
}

// Close releases the cursor before its statement ends.
func (c *Cursor) Close() error {
	if c.byID != nil {
		return nil
	}
	return c.keys.close()
}

// A keyIter merges a range of stored keys with a transaction's edits.
type keyIter struct {
	// key and value are valid after next returns true, until it is called again.
	key, value []byte

	txn     *Txn
	reader  pebble.Reader
	lo, hi  []byte
	reverse bool
	err     error

	stored   *pebble.Iterator // nil once closed
	storedOK bool
	// storedUsed is set when key came from stored, which then has yet to advance.
	storedUsed bool
	edited     btree.MapIter[string, []byte]
	editedOK   bool
	started    bool
}

func (t *Txn) newKeyIter(r pebble.Reader, e *edits, lo, hi []byte, reverse bool) (*keyIter, error) {
	it := &keyIter{txn: t, reader: r, lo: lo, hi: hi, reverse: reverse}
	if bytes.Compare(lo, hi) >= 0 {
		return it, nil
	}
	var err error
	if it.stored, err = t.statement.spare.take(r, lo, hi); err != nil {
		return nil, readError(err)
	}
	put(&t.statement.open, it, struct{}{})
	if e != nil {
		it.edited = e.keys.Iter()
		switch {
		case !reverse:
			it.editedOK = it.edited.Seek(string(lo))
		case it.edited.Seek(string(hi)):
			it.editedOK = it.edited.Prev()
		default:
			it.editedOK = it.edited.Last()
		}
	}
	return it, nil
}

// next advances. When it returns false, close tells whether that was an error.
func (it *keyIter) next() bool {
	for it.stored != nil {
		it.advanceStored()
		if it.err != nil {
			return false
		}
		if it.editedOK {
			key := it.edited.Key()
			it.editedOK = key >= string(it.lo) && key < string(it.hi)
		}
		order := it.compareHeads()
		if order < 0 {
			if !it.storedOK {
				return false
			}
			it.key, it.storedUsed = it.stored.Key(), true
			it.value, it.err = it.stored.ValueAndErr()
			return it.err == nil
		}
		it.key, it.value, it.storedUsed = []byte(it.edited.Key()), it.edited.Value(), order == 0
		if it.reverse {
			it.editedOK = it.edited.Prev()
		} else {
			it.editedOK = it.edited.Next()
		}
		if it.value != nil {
			return true
		}
	}
	return false
}

func (it *keyIter) advanceStored() {
	switch {
	case !it.started && it.reverse:
		it.storedOK = it.stored.Last()
	case !it.started:
		it.storedOK = it.stored.First()
	case it.storedUsed && it.reverse:
		it.storedOK = it.stored.Prev()
	case it.storedUsed:
		it.storedOK = step(it.stored)
	}
	it.started, it.storedUsed = true, false
	if !it.storedOK {
		it.err = it.stored.Error()
	}
}

// step moves to the next key. Pebble's Next would visit each old version of this one, of which a
// moving point leaves thousands.
func step(it *pebble.Iterator) bool { return it.NextPrefix() }

// compareHeads is negative if the stored key comes first or no edit is left.
func (it *keyIter) compareHeads() int {
	switch {
	case !it.editedOK:
		return -1
	case !it.storedOK:
		return 1
	case it.reverse:
		return bytes.Compare([]byte(it.edited.Key()), it.stored.Key())
	}
	return bytes.Compare(it.stored.Key(), []byte(it.edited.Key()))
}

// seek returns the stored value of one key, or nil. It ignores edits.
func (it *keyIter) seek(key []byte) ([]byte, error) {
	if !it.stored.SeekGE(key) || !bytes.Equal(it.stored.Key(), key) {
		return nil, readError(it.stored.Error())
	}
	value, err := it.stored.ValueAndErr()
	return value, readError(err)
}

func (it *keyIter) close() error {
	if it.stored != nil {
		if wasted := wastedSteps(it.stored); wasted > fewSteps {
			lo, hi := it.covered()
			it.txn.store.noteWaste(wasted, lo, hi)
		}
		if err := it.txn.statement.spare.put(it.reader, it.stored, it.lo); it.err == nil {
			it.err = err
		}
		it.stored = nil
		delete(it.txn.statement.open, it)
	}
	return readError(it.err)
}

// covered returns the keys that it has been through.
func (it *keyIter) covered() (lo, hi []byte) {
	switch {
	case !it.stored.Valid() || !it.started:
		return it.lo, it.hi
	case it.reverse:
		return it.stored.Key(), it.hi
	}
	return it.lo, it.stored.Key()
}

// get returns a copy of a stored value, or nil.
func get(r pebble.Reader, key []byte) ([]byte, error) {
	value, closer, err := r.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, readError(err)
	}
	value = append([]byte{}, value...)
	return value, closer.Close()
}

// scanRange visits the stored keys from lo up to hi. Keys and values are valid
// only during the call.
func scanRange(r pebble.Reader, lo, hi []byte, visit func(key, value []byte) error) error {
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: lo, UpperBound: hi})
	if err != nil {
		return readError(err)
	}
	for ok := it.First(); ok && err == nil; ok = step(it) {
		var value []byte
		if value, err = it.ValueAndErr(); err == nil {
			err = visit(it.Key(), value)
		}
	}
	if closeErr := it.Close(); err == nil {
		err = closeErr
	}
	return readError(err)
}

// scanRows visits a table's encoded rows in id order.
func scanRows(r pebble.Reader, t *Table, visit func(id uint64, data []byte) error) error {
	return scanSpan(r, t.id, idSpan{0, math.MaxUint64}, visit)
}

// scanSpan is scanRows for some of the ids.
func scanSpan(r pebble.Reader, table uint32, ids idSpan, visit func(id uint64, data []byte) error) error {
	lo, hi := ids.bounds(table)
	return scanRange(r, lo, hi, func(key, data []byte) error {
		_, id, err := splitID(key)
		if err != nil {
			return err
		}
		return visit(id, data)
	})
}

// readError marks Pebble's reports of corruption as [ErrDamaged].
func readError(err error) error {
	if err != nil && !errors.Is(err, ErrDamaged) && pebble.IsCorruptionError(err) {
		return damaged("%v", err)
	}
	return err
}
