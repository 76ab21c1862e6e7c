package storage

// A transaction's writes replace rows of the newest version. Its snapshot may
// hold older values of those rows, with other index entries and other places in
// the trees, so the writes cannot simply be laid over it. They are restated:
// "row 7 becomes this" is replayed against the snapshot's row 7.
//
// That is done only when a plain read follows a write to a table that others
// have changed since the snapshot, and only once for each write.

type rebased struct {
	edits *edits
	// replayed is how much of the log of the real edits has been restated.
	replayed int
}

// atSnapshot returns the snapshot's counterpart of a view of the statement's
// version.
func (t *Txn) atSnapshot(current *View) (*View, error) {
	if t.snapshot == nil {
		t.snapshot = t.statement.version
		t.snapshot.refs.Add(1)
	}
	def := current.def
	if t.stateOf(t.snapshot, def) == current.state {
		return current, nil
	}
	v, err := t.viewOf(t.snapshot, def, nil)
	if err != nil || current.edits == nil {
		return v, err
	}
	r := t.rebased[def.id]
	if r == nil {
		r = &rebased{edits: newEdits(def)}
		put(&t.rebased, def.id, r)
	}
	v.edits, v.rebased = r.edits, true
	for _, c := range current.edits.log[r.replayed:] {
		if err := v.restate(c); err != nil {
			return nil, err
		}
		r.replayed++
	}
	return v, nil
}

func (v *View) restate(c change) error {
	t := v.def
	// Where ids are hidden, a primary key can have belonged to another id in the
	// snapshot. To SQL that is the same row, so it is replaced too.
	for _, data := range [][]byte{c.before, c.after} {
		if data == nil || t.idColumn >= 0 || t.identity.fingerprints() {
			continue
		}
		values, err := t.decodeRow(c.id, data)
		if err != nil {
			return err
		}
		other, found, err := v.identify(image{values, data})
		if err == nil && found && other != c.id {
			err = v.overwrite(other, nil)
		}
		if err != nil {
			return err
		}
	}
	return v.overwrite(c.id, c.after)
}

func (v *View) overwrite(id uint64, data []byte) error {
	before, err := v.image(id)
	after := image{data: data}
	if err == nil && data != nil {
		after.values, err = v.def.decodeRow(id, data)
	}
	if err == nil {
		v.edits.replace(id, before, after)
	}
	return err
}
