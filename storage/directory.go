package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A data directory holds:
//
//	FORMAT     the line "pkdb format 2" (format.go)
//	LOCK       locked by the process that has the directory open
//	SEAL       present only after a clean shutdown (seal.go)
//	pebble/    the keys (keyspace.go)
//	scratch/   files on their way into Pebble, deleted on opening
//
// FORMAT is read before anything else is touched. It is first written as
// FORMAT.new, and renamed once the rest is whole, so a directory with only
// FORMAT.new has never held a commit and may be started afresh.
const (
	formatFile     = "FORMAT"
	unfinishedFile = "FORMAT.new"
	lockFile       = "LOCK"
	sealFile       = "SEAL"
	pebbleDir      = "pebble"
	scratchDir     = "scratch"

	privateDir = 0o700
)

// inspect reports whether dir holds a store, and fails unless it does or may.
func inspect(files vfs.FS, dir string) (exists bool, err error) {
	names, err := files.List(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if slices.Contains(names, formatFile) {
		_, err := readFormat(files, dir)
		return true, err
	}
	others := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == lockFile || name == "lost+found" })
	if len(others) > 0 && !slices.Contains(names, unfinishedFile) {
		return false, fmt.Errorf("it is not a pkdb data directory: it holds %s but no %s file; name an empty or new directory",
			slices.Min(others), formatFile)
	}
	return false, nil
}

// lockDirectory makes dir if need be, and takes it for this process.
func lockDirectory(files vfs.FS, dir string) (io.Closer, error) {
	// Each directory that is made must be synced into its parent.
	var parents []string
	for path := dir; files.PathDir(path) != path; path = files.PathDir(path) {
		if _, err := files.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		parents = append(parents, files.PathDir(path))
	}
	if err := files.MkdirAll(dir, privateDir); err != nil {
		return nil, err
	}
	for _, parent := range parents {
		if err := syncDirectory(files, parent); err != nil {
			return nil, err
		}
	}
	lock, err := files.Lock(files.PathJoin(dir, lockFile))
	if pathErr := (*fs.PathError)(nil); err != nil && !errors.As(err, &pathErr) {
		return nil, fmt.Errorf("it is in use by another pkdb (%w); stop that one, or connect to it as a client", err)
	}
	return lock, err
}

// startDirectory clears the way for a new store, which finishDirectory seals.
func startDirectory(files vfs.FS, dir string) error {
	err := writeFile(files, files.PathJoin(dir, unfinishedFile), []byte(currentFormat.line()))
	if err := cmp.Or(err, syncDirectory(files, dir)); err != nil {
		return err
	}
	return files.RemoveAll(files.PathJoin(dir, pebbleDir))
}

func finishDirectory(files vfs.FS, dir string) error {
	if err := syncDirectory(files, dir); err != nil {
		return err
	}
	if err := files.Rename(files.PathJoin(dir, unfinishedFile), files.PathJoin(dir, formatFile)); err != nil {
		return err
	}
	return syncDirectory(files, dir)
}

func syncDirectory(files vfs.FS, dir string) error {
	f, err := files.OpenDir(dir)
	if err != nil {
		return err
	}
	return cmp.Or(f.Sync(), f.Close())
}

func readSmallFile(files vfs.FS, path string) ([]byte, error) {
	f, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(f, 64))
	return content, cmp.Or(err, f.Close())
}

func writeFile(files vfs.FS, path string, content []byte) error {
	f, err := files.Create(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = f.Write(slices.Clone(content)) // a vfs.File may scribble on it
	return cmp.Or(err, f.Sync(), f.Close())
}
