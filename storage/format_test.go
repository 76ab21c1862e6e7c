package storage

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/cespare/xxhash/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/floattype"
)

// inFormat1 opens a store of that format, and returns a check of the one that is on its disk.
func inFormat1(t *testing.T) (*Store, func(format)) {
	stream, want := exported(t)
	old := append([]byte(oldestFormat.line()), stream[len(currentFormat.line()):len(stream)-8]...)
	old = binary.BigEndian.AppendUint64(old, xxhash.Sum64(old))
	files := vfs.NewCrashableMem()
	must(t, restoreOn(files, "data", bytes.NewReader(old)))
	expect := func(want format) {
		t.Helper()
		if got, err := readFormat(files.CrashClone(vfs.CrashCloneCfg{}), "data"); got != want {
			t.Fatalf("the format is %d (%v), and not %d", got, err, want)
		}
	}
	must(t, recovers(files, []world{want}))
	s := openStore(t, files)
	expect(oldestFormat)
	return s, expect
}

func TestFormat1EndsWithATableThatItsReaderWouldMishandle(t *testing.T) {
	for name, def := range map[string]*Table{
		"JSON and no key": {Columns: []Column{{Name: "j", Type: types.JSON}}},
		"DOUBLE(M,D)":     {Columns: []Column{{Name: "x", Type: floattype.New(types.Float64, 8, 2)}}},
		"a DESC key": {
			Columns: []Column{{Name: "n", Type: types.Int64}},
			Indexes: []*Index{{Name: "n", Columns: []int{0}, Descending: []bool{true}}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s, expect := inFormat1(t)
			def.Database, def.Name = s.Catalog().Databases()[0].Name, "bag"
			must(t, s.Define(t.Context(), func(txn *Txn) error {
				defer expect(currentFormat)
				return txn.CreateTable(t.Context(), def)
			}))
		})
	}
}

func TestFormat1IsKeptUntilADatabaseIsRevised(t *testing.T) {
	s, expect := inFormat1(t)
	must(t, s.Define(t.Context(), func(txn *Txn) error {
		defer expect(currentFormat) // before the record can be
		return txn.PutDatabase(&Database{Name: "new", Functions: []Object{{Name: "f"}}})
	}))
}
