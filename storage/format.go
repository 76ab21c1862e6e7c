package storage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/floattype"
)

// A format is a version of the stored format.
//
// Format 2 adds functions and the parts of triggers to the record of a database, and
// what outgrowsFormat1 lists to that of a table. A reader of format 1 would drop those without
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

// upgradeFor upgrades the format if one of some tables needs that.
func (s *Store) upgradeFor(tables ...*Table) error {
	if slices.ContainsFunc(tables, outgrowsFormat1) {
		return s.upgradeFormat()
	}
	return nil
}

// outgrowsFormat1 reports whether a program that knows only format 1 would mishandle a table.
// It would drop a key's DESC and a float's digits. It finds a row with JSON and no primary key by
// printing it again, with 1.0 as 1, and so could neither change nor delete it.
func outgrowsFormat1(def *Table) bool {
	return slices.ContainsFunc(def.Indexes, func(ix *Index) bool { return ix.Descending != nil }) ||
		slices.ContainsFunc(def.Columns, func(c Column) bool {
			return floattype.Is(c.Type) || types.IsJSON(c.Type) && def.PrimaryKey() == nil
		})
}
