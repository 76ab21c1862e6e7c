package storage

// Within runs work as a statement inside the running one, as a trigger's or a stored
// function's are. current is as in [Statement].
//
// The inner statement sees what the outer one has written so far, and the outer one's
// views stay as they were. If work fails, only its own writes are undone. If it turns
// out stale, so is the outer statement, which is the one to be run again.
func (t *Txn) Within(current bool, work func() error) (err error) {
	start := t.Savepoint()
	outer := t.statement
	t.statement = statement{Statement: outer.Statement, version: outer.version, start: start, locksBefore: len(t.locker.held)}
	inner := &t.statement
	// Writes are valid only over versions from the time of their locks on.
	if inner.Current = current || outer.Current || outer.wroteWithin; inner.Current {
		inner.version = t.store.acquire()
	} else {
		inner.version.refs.Add(1)
	}
	defer func() {
		if t.endReads(); err != nil {
			t.RollbackTo(start)
		}
		outer.stale = outer.stale || inner.stale
		outer.wroteWithin = outer.wroteWithin || inner.Current || inner.wroteWithin
		t.statement = outer
	}()
	return work()
}
