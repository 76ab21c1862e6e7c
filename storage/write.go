package storage

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// Insert adds a row. It returns a [*DuplicateError], having changed nothing and
// locked the existing row, if a unique key is taken.
func (t *Txn) Insert(ctx context.Context, def *Table, row sql.Row) error {
	if _, err := t.lockContents(ctx, def, byWriters); err != nil {
		return err
	}
	after, err := def.imageOf(ctx, row)
	if err != nil {
		return err
	}
	return t.write(ctx, def, 0, image{}, after)
}

// Update replaces a row that the statement has read.
func (t *Txn) Update(ctx context.Context, def *Table, old, row sql.Row) error {
	return unlessMissing(t.Replace(ctx, def, old, row))
}

// Delete removes a row that the statement has read, if it is still there.
func (t *Txn) Delete(ctx context.Context, def *Table, old sql.Row) error {
	return unlessMissing(t.Replace(ctx, def, old, nil))
}

// ErrNoSuchRow is the error of [Txn.Replace] for a row that is not there.
var ErrNoSuchRow = errors.New("the row is missing")

// Replace is [Txn.Update], or [Txn.Delete] if row is nil, for an old row that has not been read here.
func (t *Txn) Replace(ctx context.Context, def *Table, old, row sql.Row) (err error) {
	var after image
	if row != nil {
		if after, err = def.imageOf(ctx, row); err != nil {
			return err
		}
	}
	id, before, err := t.claimToWrite(ctx, def, old)
	if before.data == nil {
		return cmp.Or(err, ErrNoSuchRow)
	}
	return t.write(ctx, def, id, before, after)
}

func unlessMissing(err error) error {
	if errors.Is(err, ErrNoSuchRow) {
		return nil
	}
	return err
}

// Lock locks a row that the statement has read.
func (t *Txn) Lock(ctx context.Context, def *Table, row sql.Row, mode LockMode) error {
	if def.idColumn >= 0 {
		// If nobody has changed the table, there is no need to read the row again.
		id, _ := ordinal(row[def.idColumn])
		if err := t.lockRow(ctx, def, id, mode); err != nil || !t.tableMoved(def) {
			return err
		}
	}
	_, _, err := t.claim(ctx, def, row, mode)
	return err
}

// Contended reports whether locking a row would mean waiting.
func (t *Txn) Contended(def *Table, id uint64, mode LockMode) bool {
	return t.store.locks.contended(t.locker, lockKey{def.id, id}, mode)
}

// AwaitKey waits for any transaction that is writing the row with the given
// unique key, even one that is inserting it, and if there was one marks the
// statement stale.
func (t *Txn) AwaitKey(ctx context.Context, def *Table, ix *Index, key sql.Row, mode LockMode) error {
	if slices.Contains(key, nil) {
		return nil
	}
	encoded, _ := def.appendBound(ix, key)
	target := keyLock(ix, encoded)
	if def.rowsAreIndex(ix) {
		id, _ := ordinal(key[0])
		target = lockKey{def.id, id}
	}
	if !t.store.locks.contended(t.locker, target, mode) {
		return nil
	}
	if err := t.UseTable(ctx, def); err != nil {
		return err
	}
	if err := t.lock(ctx, target, mode, t.statement.RowWait); err != nil || !t.tableMoved(def) {
		return err
	}
	t.statement.stale = true
	return ErrStale
}

// Restart marks the statement stale and releases the locks that it has taken,
// for a statement that would sooner choose other rows than wait for these.
func (t *Txn) Restart() {
	t.statement.stale = true
	t.RollbackTo(t.statement.start)
	t.store.locks.releaseFrom(t.locker, t.statement.locksBefore)
	clear(t.usedTables)
}

// Stale reports whether the statement is bound to end in [ErrStale].
func (t *Txn) Stale() bool { return t.statement.stale }

func (t *Table) imageOf(ctx context.Context, row sql.Row) (image, error) {
	values, err := t.normalize(ctx, row)
	if err != nil {
		return image{}, err
	}
	data, err := t.encodeRow(ctx, make([]byte, 0, 64), values)
	return image{values, data}, err
}

func (t *Txn) lockRow(ctx context.Context, def *Table, id uint64, mode LockMode) error {
	if err := t.UseTable(ctx, def); err != nil {
		return err
	}
	return t.lock(ctx, lockKey{def.id, id}, mode, t.statement.RowWait)
}

// tableMoved reports whether a commit has changed the table since the statement
// began.
func (t *Txn) tableMoved(def *Table) bool {
	return t.stateOf(t.store.current.Load(), def) != t.stateOf(t.statement.version, def)
}

func (t *Txn) claimToWrite(ctx context.Context, def *Table, row sql.Row) (uint64, image, error) {
	if _, err := t.lockContents(ctx, def, byWriters); err != nil {
		return 0, image{}, err
	}
	return t.claim(ctx, def, row, Exclusive)
}

// claim locks the row that the statement read as row, and returns its id and
// present image, which is zero if the row is gone. If another transaction has
// changed the row in between, the statement becomes stale.
func (t *Txn) claim(ctx context.Context, def *Table, row sql.Row, mode LockMode) (uint64, image, error) {
	if err := t.UseTable(ctx, def); err != nil {
		return 0, image{}, err
	}
	read, err := def.imageOf(ctx, row)
	if err != nil {
		return 0, image{}, err
	}
	live, err := t.live(def)
	if err != nil {
		return 0, image{}, err
	}
	id, found, err := live.find(ctx, read)
	if err != nil {
		return 0, image{}, err
	}
	if !found {
		return 0, image{}, t.noteVanished(def, read)
	}
	if live, err = t.lockedLive(ctx, def, lockKey{def.id, id}, mode); err != nil {
		return 0, image{}, err
	}
	now, err := live.image(id)
	if err != nil || now.data != nil && (def.sameRow(now.data, read.data) || def.spells(ctx, now.values, read)) {
		return id, now, err
	}
	// A join can present a row again after the statement itself has changed it.
	if !t.wrote(def, id) && t.tableMoved(def) {
		t.statement.stale = true
	}
	return id, now, nil
}

// noteVanished marks the statement stale, unless it is the statement itself
// that removed a row it had read.
func (t *Txn) noteVanished(def *Table, read image) error {
	if !t.tableMoved(def) {
		return nil
	}
	atStart, err := t.View(def)
	if err != nil {
		return err
	}
	id, found, err := atStart.identify(read)
	if !found || !t.wrote(def, id) {
		t.statement.stale = true
	}
	return err
}

func (t *Txn) wrote(def *Table, id uint64) bool {
	e := t.writes[def.id]
	if e == nil {
		return false
	}
	_, ok := e.keys.Get(string(appendRowKey(nil, def.id, id)))
	return ok
}

// lockedLive takes a lock and then looks at the table, in that order.
func (t *Txn) lockedLive(ctx context.Context, def *Table, key lockKey, mode LockMode) (*View, error) {
	if err := t.lock(ctx, key, mode, t.statement.RowWait); err != nil {
		return nil, err
	}
	return t.live(def)
}

// write turns the locked row id from before into after. All checks come first,
// so that a refused row leaves no trace.
func (t *Txn) write(ctx context.Context, def *Table, id uint64, before, after image) error {
	if err := t.store.disk.failure(); err != nil {
		return err
	}
	newID := id
	if after.data != nil {
		var err error
		if newID, err = t.reserveID(ctx, def, id, before, after); err != nil {
			return err
		}
	}
	for _, ix := range def.keyed {
		if ix.Unique {
			if err := t.reserveKey(ctx, def, ix, before, after); err != nil {
				return err
			}
		}
	}
	e := t.editsFor(def)
	if before.data != nil && newID != id {
		e.replace(id, before, image{})
		before = image{}
	}
	e.replace(newID, before, after)
	if after.data != nil {
		t.stateOf(t.statement.version, def).counters.observe(def, after.values)
	}
	return t.checkSize()
}

// reserveID returns the id that after will have, locked and free.
func (t *Txn) reserveID(ctx context.Context, def *Table, id uint64, before, after image) (uint64, error) {
	if def.idColumn < 0 {
		// A new primary key makes a new row, as it does where the key is the id.
		if before.data == nil || !def.identity.fingerprints() && def.ComparePrimaryKeys(before.values, after.values) != 0 {
			// Nobody else can name a new hidden id, so it needs no lock.
			id = t.stateOf(t.statement.version, def).counters.lastHiddenID.Add(1)
		}
		return id, nil
	}
	newID, _ := ordinal(after.values[def.idColumn])
	if before.data != nil && newID == id {
		return id, nil
	}
	return newID, t.refuseIfPresent(ctx, def, def.identity, newID)
}

// reserveKey locks the unique keys that a write gives up and takes, and checks
// that the one it takes is free.
func (t *Txn) reserveKey(ctx context.Context, def *Table, ix *Index, before, after image) error {
	var gone, taken []byte
	if before.data != nil && ix.constrains(before.values) {
		gone = def.appendKey(nil, ix, before)
	}
	if after.data != nil && ix.constrains(after.values) {
		taken = def.appendKey(nil, ix, after)
	}
	if bytes.Equal(gone, taken) {
		return nil
	}
	if gone != nil {
		if err := t.lock(ctx, keyLock(ix, gone), Exclusive, t.statement.RowWait); err != nil {
			return err
		}
	}
	if taken == nil {
		return nil
	}
	live, err := t.lockedLive(ctx, def, keyLock(ix, taken), Exclusive)
	if err != nil {
		return err
	}
	owner, found, err := live.owner(taken)
	if !found {
		return err
	}
	// The owner cannot give the key up while its lock is held here.
	return t.refuseIfPresent(ctx, def, ix, owner)
}

func (t *Txn) refuseIfPresent(ctx context.Context, def *Table, ix *Index, id uint64) error {
	live, err := t.lockedLive(ctx, def, lockKey{def.id, id}, Exclusive)
	if err != nil {
		return err
	}
	existing, err := live.Row(id)
	if existing == nil {
		return err
	}
	return &DuplicateError{def, ix, existing}
}
