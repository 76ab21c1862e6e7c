package storage

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/index"
)

var seedFlag = flag.Uint64("seed", 1, "the seed of the random tests")

func newRand(t *testing.T, stream uint64) *rand.Rand {
	t.Logf("-seed %d", *seedFlag)
	return rand.New(rand.NewPCG(*seedFlag, stream))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// smallOptions make flushes, compactions and rebalancing happen within a test.
var smallOptions = Options{CacheBytes: 256 << 10, Tree: []index.Option{index.WithLeafSize(8)}}

func openStore(t testing.TB, files vfs.FS) *Store {
	t.Helper()
	s, err := openOn(files, "data", smallOptions)
	must(t, err)
	t.Cleanup(func() {
		if !t.Failed() { // Close would wait for the failed test's transactions
			_ = s.Close()
		}
	})
	return s
}

// A keying is one of the ways in which a table can identify its rows.
type keying string

var keyings = []keying{"integer", "text", "none"}

// placesTable has the columns key, code, tag and at, with one index of each kind.
func placesTable(name string, k keying) *Table {
	text := types.MustCreateString(sqltypes.VarChar, 4000, sql.Collation_utf8mb4_0900_ai_ci)
	t := &Table{
		Database: "db", Name: name,
		Columns: []Column{
			{Name: "key", Type: text}, {Name: "code", Type: types.Int32, Nullable: true},
			{Name: "tag", Type: text}, {Name: "at", Type: types.GeometryType{}, Nullable: true},
		},
		Indexes: []*Index{
			{Name: "code", Columns: []int{1}, Unique: true},
			{Name: "tag", Columns: []int{2}, Prefixes: []int{4}},
			{Name: "at", Columns: []int{3}, Tree: true},
		},
	}
	if k == "integer" {
		t.Columns[0].Type = types.Int64
	}
	if k != "none" {
		t.Indexes = append(t.Indexes, &Index{Name: "PRIMARY", Columns: []int{0}, Primary: true, Unique: true})
	}
	return t
}

func createTables(s *Store, tables ...*Table) error {
	return s.Define(context.Background(), func(txn *Txn) error {
		err := txn.PutDatabase(&Database{Name: "db"})
		for _, def := range tables {
			err = errors.Join(err, txn.CreateTable(context.Background(), def))
		}
		return err
	})
}

func randomPlace(r *rand.Rand, def *Table, keys int) sql.Row {
	n := r.IntN(keys)
	row := sql.Row{fmt.Sprintf("k%04d", n), nil, strings.Repeat("tag", r.IntN(4)) + fmt.Sprint(r.IntN(5)), nil}
	if def.idColumn == 0 {
		row[0] = int64(n - keys/2)
	}
	if r.IntN(2) == 0 {
		row[1] = int32(r.IntN(2 * keys))
	}
	p := types.Point{X: float64(r.IntN(8)), Y: float64(r.IntN(8))}
	switch r.IntN(8) {
	case 0:
	case 1:
		row[3] = types.LineString{Points: []types.Point{p, {X: 9, Y: 9}}}
	default:
		row[3] = p
	}
	return row
}

// A model is a table's rows, by their text, each with its number of copies.
type model map[string]modelRow

type modelRow struct {
	sql.Row
	copies int
}

func (m model) add(row sql.Row, copies int) {
	text := fmt.Sprint(row)
	if m[text] = (modelRow{row, m[text].copies + copies}); m[text].copies == 0 {
		delete(m, text)
	}
}

func (m model) lines() (lines []string) {
	for text, row := range m {
		lines = append(lines, slices.Repeat([]string{text}, row.copies)...)
	}
	slices.Sort(lines)
	return lines
}

func (m model) pick(r *rand.Rand) sql.Row {
	if len(m) == 0 {
		return nil
	}
	return m[slices.Sorted(maps.Keys(m))[r.IntN(len(m))]].Row
}

func (m model) collides(def *Table, row sql.Row) bool {
	for _, other := range m {
		if def.PrimaryKey() != nil && other.Row[0] == row[0] || row[1] != nil && other.Row[1] == row[1] {
			return true
		}
	}
	return false
}

// mutate makes one random write to both the table and the model.
func mutate(r *rand.Rand, txn *Txn, def *Table, m model, keys int) error {
	ctx, old, row := context.Background(), m.pick(r), randomPlace(r, def, keys)
	var err error
	switch op := r.IntN(4); {
	case old == nil || op < 2:
		old, err = nil, txn.Insert(ctx, def, row)
	case op == 2:
		if r.IntN(2) == 0 {
			row[0] = old[0]
		}
		if fmt.Sprint(row) == fmt.Sprint(old) {
			return nil
		}
		err = txn.Update(ctx, def, old, row)
	default:
		row, err = nil, txn.Delete(ctx, def, old)
	}
	var duplicate *DuplicateError
	if err != nil && !errors.As(err, &duplicate) {
		return err
	}
	if old != nil {
		m.add(old, -1)
	}
	if collides := row != nil && m.collides(def, row); collides != (err != nil) {
		return fmt.Errorf("writing %v over %v gave %w, and the model says that a collision is %v", row, old, err, collides)
	}
	if err != nil {
		row = old
	}
	if row != nil {
		m.add(row, 1)
	}
	return nil
}

var (
	writing = Statement{Current: true, RowWait: time.Minute, TableWait: time.Minute}
	reading = Statement{TableWait: time.Minute}
)

func inStatement(txn *Txn, s Statement, work func() error) error {
	txn.BeginStatement(s)
	return txn.EndStatement(work())
}

// autocommit runs work as a transaction of one statement.
func autocommit(s *Store, statement Statement, work func(*Txn) error) error {
	txn, err := s.Begin(false)
	if err != nil {
		return err
	}
	defer txn.Rollback()
	if err := inStatement(txn, statement, func() error { return work(txn) }); err != nil {
		return err
	}
	return txn.Commit()
}

func collect(v *View, ix *Index, r Range, reverse bool) (rows []sql.Row, err error) {
	cursor, err := v.Scan(ix, r, reverse)
	for err == nil {
		var row sql.Row
		if _, row, err = cursor.Next(); err == nil {
			rows = append(rows, row)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return rows, err
}

func sortedLines(rows []sql.Row) []string {
	m := model{}
	for _, row := range rows {
		m.add(row, 1)
	}
	return m.lines()
}

// contents returns the rows that a view shows, having checked that every index
// and tree shows the same ones.
func contents(txn *Txn, def *Table) ([]string, error) {
	v, err := txn.View(def)
	if err != nil {
		return nil, err
	}
	rows, err := collect(v, nil, Range{}, false)
	if err != nil {
		return nil, err
	}
	if v.Len() != int64(len(rows)) {
		return nil, fmt.Errorf("Len is %d with %d rows", v.Len(), len(rows))
	}
	want := sortedLines(rows)
	for i, ix := range def.Indexes {
		if ix.Tree {
			rows, err = treeRows(v, ix)
		} else {
			rows, err = collect(v, ix, Range{}, i%2 == 0)
		}
		if err != nil {
			return nil, err
		}
		if got := sortedLines(rows); !slices.Equal(got, want) {
			return nil, fmt.Errorf("index %s shows %v, and the table %v", ix.Name, got, want)
		}
	}
	return want, nil
}

func treeRows(v *View, ix *Index) (rows []sql.Row, err error) {
	trees, err := v.Spatial(ix)
	if err != nil {
		return nil, err
	}
	var placed placement
	for _, tree := range []*index.Tree{trees.Points, trees.Shapes, trees.Unplaced} {
		for scan := tree.Scan(nil); scan.Next(); {
			row, err := v.image(scan.ID())
			if err == nil {
				err = placed.add(v.def, ix, scan.ID(), row.data)
			}
			if err != nil {
				return nil, err
			}
			rows = append(rows, row.values)
		}
	}
	return rows, placed.check(trees)
}

func expectRows(t *testing.T, txn *Txn, s Statement, def *Table, want model) {
	t.Helper()
	must(t, inStatement(txn, s, func() error {
		got, err := contents(txn, def)
		if err == nil && !slices.Equal(got, want.lines()) {
			err = fmt.Errorf("the table has %v, and the model %v", got, want.lines())
		}
		return err
	}))
}

func expectIdle(t *testing.T, s *Store) {
	t.Helper()
	stats, err := s.Stats()
	must(t, err)
	if stats.Versions != 1 || stats.Locks != 0 {
		t.Errorf("with no transaction open, there are %d versions and %d locks", stats.Versions, stats.Locks)
	}
}
