package storage

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// Pebble takes damage near the end of its manifest for a write that a crash cut
// short, opens an earlier state, and deletes the files of the later one. After a
// clean shutdown we know better. Close empties Pebble's log into its tables, and
// then writes a checksum of the manifest to the SEAL file.

// seal closes Pebble, once nothing else uses it.
func (s *Store) seal() error {
	if err := cmp.Or(s.db.Flush(), s.closePebble(), s.disk.failure()); err != nil {
		return err
	}
	sum, err := s.manifestSum()
	if err != nil {
		return err
	}
	files := s.disk.FS
	draft := files.PathJoin(s.dir, scratchDir, sealFile)
	if err := writeFile(files, draft, sum); err != nil {
		return err
	}
	return cmp.Or(files.Rename(draft, files.PathJoin(s.dir, sealFile)), syncDirectory(files, s.dir))
}

// unseal checks and removes the seal, if there is one. It changes nothing else.
func (s *Store) unseal() error {
	files := s.disk.FS
	path := files.PathJoin(s.dir, sealFile)
	sealed, err := readSmallFile(files, path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	sum, err := s.manifestSum()
	if err != nil {
		return err
	}
	if !bytes.Equal(sum, sealed) {
		return damaged("its manifest is not as it was when it was closed; restore it from a backup, or delete %s to open what is left", path)
	}
	return cmp.Or(files.Remove(path), syncDirectory(files, s.dir))
}

// manifestSum returns the XXH64, in hexadecimal, of the manifest that Pebble would read.
func (s *Store) manifestSum() ([]byte, error) {
	files := s.disk.FS
	found, err := pebble.Peek(files.PathJoin(s.dir, pebbleDir), files)
	var manifest vfs.File
	if err == nil && !found.Exists {
		err = fs.ErrNotExist
	}
	if err == nil {
		manifest, err = files.Open(found.ManifestFilename)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, damaged("its manifest is missing")
	} else if err != nil {
		return nil, err
	}
	sum := xxhash.New()
	_, err = io.Copy(sum, manifest)
	return hex.AppendEncode(nil, sum.Sum(nil)), cmp.Or(err, manifest.Close())
}
