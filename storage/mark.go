package storage

// The mark is a few bytes that change with a commit, at no more cost than a row. A replica
// keeps in it how far it has come, so that no crash can part that from the rows.

var markKey = []byte{prefixTally}

// SetMark makes the commit replace the mark.
func (t *Txn) SetMark(mark []byte) { t.mark = &mark }

// Mark returns that of the newest version, which is empty if none was ever set.
func (s *Store) Mark() ([]byte, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	defer s.leave()
	v := s.acquire()
	defer s.release(v)
	return get(v.snapshot, markKey)
}
