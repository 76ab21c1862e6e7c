package storage

import (
	"slices"

	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A format is a version of the stored format.
//
// The formats differ only in the record of a database, to which format 2 adds
// functions and the parts of triggers. A reader of format 1 would drop those without
// a word. A directory stays in format 1 until such a record is about to be written.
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

// upgradeFormat marks the directory as of the current format. The caller holds the catalog lock.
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

// upgradeFor upgrades the format if a table has JSON and no primary key. A program that
// knows only format 1 finds such a row by printing it again, with 1.0 as 1, and so could
// neither change nor delete it.
func (s *Store) upgradeFor(tables ...*Table) error {
	for _, def := range tables {
		if def.PrimaryKey() == nil && slices.ContainsFunc(def.Columns, func(c Column) bool { return types.IsJSON(c.Type) }) {
			return s.upgradeFormat()
		}
	}
	return nil
}
