package storage

import (
	"fmt"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A format is a version of the stored format. Opening a directory brings it to the current one.
//
// Format 2 has other keys for some texts (reweigh.go), and more in the catalog's records, which
// a reader of format 1 would drop without a word.
type format int

const (
	oldestFormat  format = 1
	currentFormat format = 2
)

// line returns the content of the FORMAT file, which is as long for every format.
func (f format) line() string { return fmt.Sprintf("pkdb format %d\n", f) }

func parseFormat(line string) (format, error) {
	for f := oldestFormat; f <= currentFormat; f++ {
		if line == f.line() {
			return f, nil
		}
	}
	return 0, fmt.Errorf("it has an unknown format, %q, and this version of pkdb reads formats %d to %d; use the version that wrote it, or a later one",
		strings.TrimSpace(line), oldestFormat, currentFormat)
}

func readFormat(files vfs.FS, dir string) (format, error) {
	line, err := readSmallFile(files, files.PathJoin(dir, formatFile))
	if err != nil {
		return 0, err
	}
	return parseFormat(string(line))
}

// upgradeFormat marks the directory as of the current format.
func (s *Store) upgradeFormat() error {
	if s.format == currentFormat {
		return nil
	}
	files := s.disk.FS
	err := writeFile(files, files.PathJoin(s.dir, unfinishedFile), []byte(currentFormat.line()))
	if err == nil {
		err = finishDirectory(files, s.dir)
	}
	if err != nil {
		return fmt.Errorf("%w: cannot move to format %d: %w", ErrDisk, currentFormat, err)
	}
	s.format = currentFormat
	return nil
}
