package storage

import (
	"errors"
	"maps"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

var errFailed = errors.New("the statement failed")

func TestRandomTransactionsMatchAModel(t *testing.T) {
	for i, k := range keyings {
		t.Run(string(k), func(t *testing.T) {
			r, files := newRand(t, uint64(i)), vfs.NewMem()
			s, def := openStore(t, files), placesTable("t", k)
			must(t, createTables(s, def))
			committed := model{}
			for round := range 120 {
				txn, err := s.Begin(r.IntN(2) == 0)
				must(t, err)
				m := maps.Clone(committed)
				savepoint, saved := txn.Savepoint(), maps.Clone(m)
				for range r.IntN(6) {
					next := maps.Clone(m)
					err := inStatement(txn, writing, func() error {
						for range 1 + r.IntN(8) {
							must(t, mutate(r, txn, def, next, 60))
						}
						if r.IntN(5) == 0 {
							return errFailed
						}
						return nil
					})
					if err == nil {
						m = next
					} else if !errors.Is(err, errFailed) {
						t.Fatal(err)
					}
					switch r.IntN(6) {
					case 0:
						savepoint, saved = txn.Savepoint(), maps.Clone(m)
					case 1:
						txn.RollbackTo(savepoint)
						m = maps.Clone(saved)
					}
					if r.IntN(2) == 0 {
						expectRows(t, txn, reading, def, m)
					}
				}
				other, err := s.Begin(false)
				must(t, err)
				expectRows(t, other, reading, def, committed)
				if r.IntN(4) > 0 {
					must(t, txn.Commit())
					committed = m
				}
				txn.Rollback()
				expectRows(t, other, reading, def, committed)
				other.Rollback()
				expectIdle(t, s)
				if round%40 == 39 {
					must(t, s.Close())
					s = openStore(t, files)
					def = s.Catalog().Table("DB", "T")
					must(t, s.Check(t.Context(), nil))
				}
			}
		})
	}
}

// The snapshot's rows are older than those that the transaction writes over.
func TestSnapshotShowsOwnWritesOverOldRows(t *testing.T) {
	for i, k := range keyings[:2] {
		t.Run(string(k), func(t *testing.T) {
			r := newRand(t, uint64(i))
			s, def := openStore(t, vfs.NewMem()), placesTable("t", k)
			must(t, createTables(s, def))
			newest := model{}
			commitSome := func() {
				must(t, autocommit(s, writing, func(txn *Txn) (err error) {
					for range 15 {
						err = errors.Join(err, mutate(r, txn, def, newest, 20))
					}
					return err
				}))
			}
			for range 60 {
				txn, err := s.Begin(true)
				must(t, err)
				txn.TakeSnapshot()
				seen := maps.Clone(newest)
				commitSome()
				expectRows(t, txn, reading, def, seen)
				for range 6 {
					before := maps.Clone(newest)
					must(t, inStatement(txn, writing, func() error { return mutate(r, txn, def, newest, 20) }))
					follow(seen, before, newest)
					expectRows(t, txn, reading, def, seen)
					expectRows(t, txn, writing, def, newest)
				}
				must(t, txn.Commit())
			}
			expectIdle(t, s)
		})
	}
}

// follow gives seen the rows, by primary key, in which after differs from before.
func follow(seen, before, after model) {
	forget := func(key any) { maps.DeleteFunc(seen, func(_ string, row modelRow) bool { return row.Row[0] == key }) }
	for text, row := range before {
		if after[text].copies == 0 {
			forget(row.Row[0])
		}
	}
	for text, row := range after {
		if before[text].copies == 0 {
			forget(row.Row[0])
			seen[text] = row
		}
	}
}

func TestStatementIsStaleWhenItsRowHasChanged(t *testing.T) {
	for _, k := range keyings {
		for _, interference := range []string{"update", "delete"} {
			t.Run(string(k)+"/"+interference, func(t *testing.T) {
				ctx, s, def := t.Context(), openStore(t, vfs.NewMem()), placesTable("t", k)
				must(t, createTables(s, def))
				row := func(tag string) sql.Row { return sql.Row{"1", nil, tag, types.Point{}} }
				must(t, autocommit(s, writing, func(txn *Txn) error { return txn.Insert(ctx, def, row("first")) }))

				txn, err := s.Begin(true)
				must(t, err)
				defer txn.Rollback()
				err = inStatement(txn, writing, func() error {
					must(t, autocommit(s, writing, func(other *Txn) error {
						if interference == "delete" {
							return other.Delete(ctx, def, row("first"))
						}
						return other.Update(ctx, def, row("first"), row("theirs"))
					}))
					return txn.Update(ctx, def, row("first"), row("ours"))
				})
				if !errors.Is(err, ErrStale) || len(txn.writes) > 0 {
					t.Fatalf("got %v, with writes to %d tables", err, len(txn.writes))
				}
			})
		}
	}
}

func TestTransactionSizeIsLimited(t *testing.T) {
	s, err := Open("", Options{InMemory: true, MaxTransactionBytes: 10 << 10})
	must(t, err)
	defer func() { must(t, s.Close()) }()
	def := placesTable("t", "integer")
	must(t, createTables(s, def))
	txn, err := s.Begin(false)
	must(t, err)
	var rows int64
	for ; err == nil; rows++ {
		err = inStatement(txn, writing, func() error { return txn.Insert(t.Context(), def, sql.Row{rows, nil, "tag", nil}) })
	}
	if !errors.Is(err, ErrTooLarge) {
		t.Fatal(err)
	}
	must(t, txn.Commit())
	if got := s.RowCount(def); got != rows-1 || got == 0 {
		t.Errorf("%d rows were kept of the %d before the refusal", got, rows-1)
	}
}
