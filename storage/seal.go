package storage

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"

	"github.com/cockroachdb/pebble/v2"
)

// Pebble takes damage at the end of its log or manifest for a write that a
// crash cut short, opens an earlier state, and deletes the files of the later
// one. After a clean shutdown we know better. Close stores a random token as its
// last write, and then in the SEAL file. If the two differ on opening, commits
// are missing.

var sealKey = []byte{prefixSeal}

// seal closes Pebble, once nothing else uses it.
func (s *Store) seal() error {
	token := []byte(rand.Text())
	err := s.db.Set(sealKey, token, pebble.Sync)
	if err == nil {
		err = s.db.Flush()
	}
	if err := cmp.Or(err, s.closePebble(), s.disk.failure()); err != nil {
		return err
	}
	files := s.disk.FS
	draft := files.PathJoin(s.dir, scratchDir, sealFile)
	if err := writeFile(files, draft, token); err != nil {
		return err
	}
	return cmp.Or(files.Rename(draft, files.PathJoin(s.dir, sealFile)), syncDirectory(files, s.dir))
}

// unseal checks and removes the seal, if there is one. It changes nothing else.
func (s *Store) unseal() error {
	files := s.disk.FS
	path := files.PathJoin(s.dir, sealFile)
	token, err := readSmallFile(files, path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if err := s.openPebble(func(o *pebble.Options) { o.ReadOnly = true }); err != nil {
		return err
	}
	stored, err := get(s.db, sealKey)
	if err := cmp.Or(err, s.closePebble()); err != nil {
		return err
	}
	if !bytes.Equal(stored, token) {
		return damaged("it was closed cleanly, and yet its last writes are missing; restore it from a backup, or delete %s to open what is left", path)
	}
	return cmp.Or(files.Remove(path), syncDirectory(files, s.dir))
}
